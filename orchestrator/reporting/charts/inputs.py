"""What went in, and what it did to the answer: records, variables and measures."""

import numpy as np

from orchestrator import motions
from orchestrator.fragility.curve import PERCENTILES
from orchestrator.reporting import looks, wording
from orchestrator.reporting.chart import (
    Axis,
    Band,
    Bars,
    Chart,
    Mark,
    Note,
    Rule,
    Series,
    bundle,
    categories,
)
from orchestrator.reporting.study import Study
from orchestrator.sampling.sensitivity import range_of_chance

_PERIODS, _MOST_SPECTRA = 44, 120
_MOST_VARIABLES, _MOST_BARS = 30, 12


def spectra_chart(study: Study) -> Chart | None:
    if study.analysis.is_static:
        return None
    records, first = study.plan.records, study.survey.modes.periods[0]
    drawn = [
        records[int(k)] for k in np.linspace(0, len(records) - 1, min(len(records), _MOST_SPECTRA))
    ]
    periods = np.union1d(np.geomspace(min(0.05, first / 2), max(5, 2 * first), _PERIODS), [first])
    spectra = np.array([motions.spectrum(record, periods) for record in drawn])
    low, median, high = np.quantile(spectra, PERCENTILES, axis=0)
    lines = [(record.name, periods, sa) for record, sa in zip(drawn, spectra, strict=True)]
    outer = [("16th percentile", periods, low), ("84th percentile", periods, high)]
    which = wording.counted(len(records), "record")
    if len(drawn) < len(records):
        which = f"{len(drawn)} of the {which}, evenly spread through the list"
    caption = f"Elastic spectra at 5 % damping of {which}, before the campaign scales them."
    return Chart(
        "Record spectra",
        caption + " The component is that of the first direction." * (study.survey.directions > 1),
        Axis("Period (s)", periods[0], periods[-1], log=True),
        Axis("Spectral acceleration (g)", log=True),
        [
            bundle("Records", lines, looks.FAINT),
            Rule(f"T1 = {wording.figures(first)} s", looks.line(0, linewidth=0.8), x=first),
            Series("Median", periods, median, looks.MEDIAN),
            bundle("16th and 84th percentiles", outer, looks.FRACTILE),
        ],
    )


def variables_chart(study: Study) -> Chart | None:
    """Each on a scale of its own, since their units differ."""
    sampled: dict[str, list[float]] = {}
    for model in study.plan.realizations:
        for name, value in {**model.values, **model.factors}.items():
            plain = name if name in study.summary.variables else name.rpartition("@")[0]
            sampled.setdefault(plain, []).append(value)
    if not sampled:
        return None
    names = [name for name in study.summary.variables if name in sampled][:_MOST_VARIABLES]
    marks: list[Mark] = []
    notes = []
    for place, name in enumerate(names):
        values = np.array(sampled[name])
        along = (values - values.min()) / np.ptp(values) if np.ptp(values) else values * 0 + 0.5
        look = looks.points(looks.BLUE, "|", markersize=7, markeredgewidth=0.6, alpha=0.75)
        marks.append(Series(name, along, [place] * len(values), look, sampled[name], False))
        notes.append(Note(-0.01, place, wording.figures(values.min()), "left"))
        notes.append(Note(1.01, place, wording.figures(values.max())))
    caption = (
        f"A tick for each value in the {wording.counted(len(study.plan.realizations), 'model')}"
    )
    caption += ", between the least and the greatest, which are written at the ends."
    if len(names) < len(sampled):
        caption += f" These are the first {len(names)} of {len(sampled)} variables."
    x = Axis("Place in the sampled range", -0.25, 1.25, ticks={0: "least", 1: "greatest"})
    return Chart("Sampled variables", caption, x, categories("Variable", names), marks, notes)


def tornado_chart(study: Study, limit_state: str | None) -> Chart | None:
    estimate = study.summary.limit_states.get(limit_state or "")
    if not (estimate and estimate.uncertainty and (every := estimate.uncertainty.tornado)):
        return None
    bars, centre = every[:_MOST_BARS], every[0].medians[1]
    places, medians = np.arange(len(bars)), np.array([bar.medians for bar in bars])
    # Both sides can lie the same way from the centre, so neither may cover the other.
    marks: list[Mark] = [
        Bars(label, places, medians[:, side], looks.bars(number), "y", 0.36, centre, beside=shift)
        for label, side, number, shift in (
            ("Variable down", 0, 1, -0.18),
            ("Variable up", 2, 0, 0.18),
        )
    ]
    marks.append(Rule(f"Central model: {study.intensity(centre)}", looks.GUIDE, x=centre))
    caption = "The median with each variable moved down and up"
    if study.plan.design:
        caption += f" by {study.plan.design.step:g} in its normal score"
    caption += "." + _of(len(bars), len(every))
    if moved := [bar.variable for bar in bars if bar.moved_with]:
        caption += f" Correlated variables moved with {wording.listed(moved)}."
    return Chart(
        f"Tornado for {wording.quoted(str(limit_state))}",
        caption,
        Axis(f"Median {study.im_label}"),
        categories("Variable", [bar.variable for bar in bars]),
        marks,
        subject=str(limit_state),
    )


def sensitivity_chart(study: Study, limit_state: str | None) -> Chart | None:
    estimate = study.summary.limit_states.get(limit_state or "")
    found = estimate.uncertainty.correlations if estimate and estimate.uncertainty else {}
    known = {name: value for name, value in found.items() if value is not None}
    if not known:
        return None
    names = sorted(known, key=lambda name: -abs(known[name]))[:_MOST_BARS]
    values, look = [known[name] for name in names], looks.bars(study.number_of(str(limit_state)))
    marks: list[Mark] = [
        Bars(str(limit_state), np.arange(len(names)), values, look, thickness=0.55),
        Rule("No correlation", looks.GUIDE, x=0, in_legend=False),
    ]
    y = categories("Variable", names)
    caption = "Pearson's coefficient between each variable, or its logarithm if lognormal, and the "
    caption += "logarithm of the capacity, over all records. A variable also shows the effect of "
    caption += "those correlated with it." + _of(len(names), len(known))
    if study.campaign.uncertainty.is_per_record:
        pairs = int(np.isfinite(study.evidence.log_capacities(str(limit_state))).sum())
        chance = np.full(2, range_of_chance(pairs))
        ends = np.array([y.low, y.high])
        marks.append(Band("Range of chance", ends, -chance, chance, looks.SLATE, "y"))
        caption += f" With {pairs:,} models, a value in the shaded range may well be chance: it "
        caption += "spans two standard errors each way."
    notes = [
        Note(0, place, f"{value:+.2f}", "left" if value >= 0 else "right")
        for place, value in enumerate(values)
    ]
    title = f"Sensitivity of {wording.quoted(str(limit_state))}"
    return Chart(title, caption, Axis("Correlation with capacity", -1, 1), y, marks, notes)


def ranking_chart(study: Study, limit_state: str | None) -> Chart | None:
    estimate = study.summary.limit_states.get(limit_state or "")
    if not (estimate and estimate.ranking):
        return None
    names, betas = zip(*estimate.ranking, strict=True)
    look = looks.bars(study.number_of(str(limit_state)))
    squared = any(motions.parse_measure(name).exponent == 2 for name in names)
    return Chart(
        f"Intensity measures for {wording.quoted(str(limit_state))}",
        "The dispersion of the same runs fitted in each measure: the less, the more efficient."
        + " It is halved for a measure that grows as the square of the scale factor." * squared,
        Axis("Dispersion β", 0, 1.16 * max(betas)),
        categories("Measure", names),
        [Bars(str(limit_state), np.arange(len(names)), betas, look, thickness=0.55)],
        [Note(beta, place, wording.decimals(beta)) for place, beta in enumerate(betas)],
    )


def _of(shown: int, every: int) -> str:
    return f" These are the {shown} that matter most of {every} variables." * (shown < every)
