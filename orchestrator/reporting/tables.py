"""The tables of the page, as text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orchestrator.campaign.findings.estimate import Estimate, OtherFit, Scenario
from orchestrator.reporting import wording
from orchestrator.reporting.charts.outcomes import OUTCOMES
from orchestrator.reporting.charts.structure import ENDINGS
from orchestrator.reporting.study import Study
from orchestrator.reporting.wording import NONE, decimals, figures, probability, rate, span

_MOST_MODELS, _MOST_RECORDS = 20, 200
_RATE_HEADINGS = ("Limit state", "Mean annual rate", "Probability in 50 years")


class Cell(NamedTuple):
    text: str
    note: str = ""  # in small type, underneath


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    note: str = ""
    words: Sequence[int] = (0,)  # the columns that are not numbers
    folded: bool = False  # whether a screen shows only its title, until asked

    @property
    def cells(self) -> list[list[Cell]]:
        return [
            [Cell(each) if isinstance(each, str) else each for each in row] for row in self.rows
        ]


def fits_table(study: Study) -> Table:
    estimates, rows = study.summary.limit_states, []
    for name, estimate in estimates.items():
        how = Cell(_sentence_case(estimate.method or "no fit"), estimate.basis)
        rows.append([Cell(name, study.definition_of(name)), *fit_cells(estimate), how])
    level = wording.percent(study.campaign.fit.confidence)
    intervals = any(estimate.intervals for estimate in estimates.values())
    note = f"Under each value is its {level} confidence interval."
    if study.analysis.method == "adaptive":
        note += " That is on a full IDA of these records and models, not of others like them."
    return Table(
        "Fragility",
        ["Limit state", f"Median {study.im_label}", "Dispersion β", "Fit"],
        rows,
        note * intervals,
        words=(0, 3),
    )


def fit_cells(estimate: Estimate | OtherFit) -> list[Cell]:
    found = estimate.intervals
    return [
        Cell(figures(estimate.median), span(found.median if found else None)),
        Cell(decimals(estimate.beta), span(found.beta if found else None, decimals)),
    ]


def other_fits_table(study: Study) -> Table:
    counted = study.campaign.collapse.nonconverged == "collapse"
    other_way = "Non-converged runs " + ("left out" if counted else "counted as collapse")
    rows: list[list[Cell | str]] = []
    for name, estimate in study.summary.limit_states.items():
        if robust := estimate.robust:
            median = Cell(figures(robust.median), span(robust.median_interval))
            beta = Cell(decimals(robust.beta), span(robust.beta_interval, decimals))
            rows.append(
                [name, Cell("Robust", "not converged" * (not robust.converged)), median, beta]
            )
        others = {"Adjusted for epsilon": estimate.epsilon_adjusted, other_way: estimate.other_way}
        rows += [
            [name, Cell(label, other.reason or ""), *fit_cells(other)]
            for label, other in others.items()
            if other
        ]
    level = wording.percent(study.campaign.fit.confidence)
    has_robust = any(estimate.robust for estimate in study.summary.limit_states.values())
    return Table(
        "Other estimates",
        ["Limit state", "Estimate", f"Median {study.im_label}", "Dispersion β"],
        rows,
        f"Under each robust value is its {level} credible interval." * has_robust,
        words=(0, 1),
    )


def rates_table(study: Study) -> Table:
    rows: list[list[Cell | str]] = []
    for name, estimate in study.summary.limit_states.items():
        if (risk := estimate.risk) and estimate.annual_rate is not None:
            adjusted = risk.epsilon_adjusted_rate
            note = f"{rate(adjusted)} adjusted for epsilon" * bool(adjusted)
            chance = probability(risk.probability_in_50_years)
            rows.append([name, Cell(rate(estimate.annual_rate), note), chance])
    return Table("Risk", _RATE_HEADINGS, rows, f"Hazard: {study.hazard_name}.")


def robust_rates_table(study: Study) -> Table:
    rows: list[list[Cell | str]] = [
        [
            name,
            Cell(rate(risk.robust_rate), span(risk.robust_rate_interval, rate)),
            probability(risk.robust_probability_in_50_years),
        ]
        for name, estimate in study.summary.limit_states.items()
        if (risk := estimate.risk) and risk.robust_rate is not None
    ]
    level = wording.percent(study.campaign.fit.confidence)
    note = f"Under each rate is its {level} credible interval."
    return Table("Risk by the robust curves", _RATE_HEADINGS, rows, note)


def scenarios_table(study: Study) -> Table:
    def cell(scenario: Scenario | None) -> Cell:
        if not scenario:
            return Cell(NONE)
        robust = scenario.robust_probability
        note = "" if robust is None else f"robust {probability(robust)}"
        return Cell(probability(scenario.probability), note)

    hazard = study.summary.hazard
    levels = {10: hazard and hazard.im_10_in_50, 2: hazard and hazard.im_2_in_50}
    return Table(
        "Probability of exceedance under rare shaking",
        [
            "Limit state",
            *(
                f"{chance} % in 50 years" + (f": {study.intensity(im)}" if im else "")
                for chance, im in levels.items()
            ),
            "Margin ratio",
        ],
        [
            [name, cell(risk.at_10_in_50), cell(risk.at_2_in_50), decimals(risk.margin_ratio)]
            for name, estimate in study.summary.limit_states.items()
            if (risk := estimate.risk)
        ],
        "The margin ratio is the median over the intensity of 2 % in 50 years. For collapse it is "
        "the collapse margin ratio, without any factor for spectral shape."
        + " A dash marks an intensity that the hazard curve does not reach."
        * (not all(levels.values())),
    )


def pushovers_table(study: Study) -> Table:
    every = study.summary.pushovers
    unit = "kN" if study.frame else "script's unit"
    rows: list[list[Cell | str]] = [
        [
            str(each.realization) if study.campaign.uncertainty.variables else "Base",
            Cell(figures(each.p695.max_shear), f"{figures(each.p695.max_shear / each.weight)} W"),
            figures(each.p695.yield_displacement),
            figures(each.p695.ultimate_displacement),
            figures(each.p695.ductility),
            figures(each.p695.overstrength),
            ENDINGS[each.ending],
        ]
        for each in every[:_MOST_MODELS]
    ]
    headings = ["Model", f"Peak shear ({unit})", "Yield (m)", "Ultimate (m)", "Ductility"]
    return Table(
        "Measures of FEMA P695",
        [*headings, "Overstrength", "Ended when"],
        rows,
        "Displacements are the roof's, and W is the seismic weight."
        + _first(len(rows), len(every)),
        words=(0, 6),
    )


def dispersion_table(study: Study) -> Table:
    rows: list[list[Cell | str]] = []
    for name, estimate in study.summary.limit_states.items():
        if not (found := estimate.uncertainty) or found.record_beta is None:
            continue
        total = decimals(found.combined_beta)
        error = found.surrogate_error
        tested = Cell(f"{error:.3f}", f"on {found.surrogate_tested_on} models") if error else NONE
        rows.append([name, decimals(found.record_beta), decimals(found.model_beta), total, tested])
    headings = ["Limit state", "From records", "From the model", "Combined", "Surrogate's error"]
    width = 5 if any(row[-1] != NONE for row in rows) else 4
    note = "The squares of the two parts add up to that of the combined dispersion."
    if study.campaign.uncertainty.is_random:
        note += " The reported fit pools all the runs instead, so its dispersion can differ."
    return Table("Sources of dispersion", headings[:width], [row[:width] for row in rows], note)


def variables_table(study: Study) -> Table:
    rows: list[list[Cell | str]] = []
    for name, variable in study.summary.variables.items():
        stated = study.campaign.uncertainty.variables[name]
        about = ["a factor"] * variable.factor + [f"by {stated.per}"] * (stated.per != "frame")
        stages = {stated.distribution: variable.prior, "updated": variable.posterior}
        for label, each in stages.items():
            if each:
                numbers = figures(each.median), decimals(each.cov), span((each.p05, each.p95))
                rows.append([Cell(name, ", ".join(about)), label, *numbers])
    headings = ["Variable", "Distribution", "Median", "COV", "5th to 95th percentile"]
    note = "A factor multiplies the model's own value. Other values are in the model's units."
    return Table("Uncertain variables", headings, rows, note, words=(0, 1))


def records_table(study: Study) -> Table:
    plan, rows = study.plan, []
    records = [] if study.analysis.is_static else plan.records
    known = {"event": "Event", "magnitude": "Magnitude", "rrup": "Distance (km)"}
    keys = [key for key in known if any(key in record.metadata for record in records)]
    for record, im in zip(records[:_MOST_RECORDS], plan.intensities, strict=False):
        details = (record.metadata.get(key, NONE) for key in keys)
        shown = [each if isinstance(each, str) else f"{each:g}" for each in details]
        rows.append([record.name, *shown, figures(np.abs(record.acceleration).max()), figures(im)])
    headings = ["Record", *(known[key] for key in keys), "PGA (g)"]
    headings.append(f"{plan.measure.name} ({plan.measure.unit})")
    width = len(headings) - (headings[-1] == headings[-2])
    return Table(
        f"The {wording.counted(len(records), 'record')}, before scaling",
        headings[:width],
        [row[:width] for row in rows],
        _first(len(rows), len(records)).strip(),
        words=(0, 1) if "event" in keys else (0,),
        folded=True,
    )


def outcomes_table(study: Study) -> Table:
    rows: list[list[Cell | str]] = []
    for label, seconds in _by_outcome(study):
        timed = [each for each in seconds if each]
        times = [sum(timed), float(np.median(timed))] if timed else []
        rows.append([label, f"{len(seconds):,}", *([*map(wording.duration, times)] or [NONE] * 2)])
    rescued = sum(bool(row.result.fallbacks) for row in study.rows)
    note = f"{wording.counted(rescued, 'run')} needed a fall-back to cross a step." * bool(rescued)
    if (factors := study.summary.scale_factors) and factors[0] == factors[1]:
        note = f"Every scale factor is {figures(factors[0])}. {note}"
    elif factors:
        note = f"Scale factors range from {span(factors)}, over all runs. {note}"
    headings = ["Outcome", "Runs", "Solver's time", "Median for a run"]
    return Table("Outcomes and cost", headings, rows, note.strip())


def _by_outcome(study: Study) -> Iterator[tuple[str, list[float]]]:
    """With the seconds of each run, which are zero for one that failed."""
    for outcome, label in OUTCOMES.items():
        yield label, [row.result.seconds for row in study.rows if row.result.outcome is outcome]
    yield "All", [row.result.seconds for row in study.rows]


def _first(shown: int, every: int) -> str:
    return f" These are the first {shown} of {every:,}." * (shown < every)


def _sentence_case(text: str) -> str:
    if text in ("neural-network", "response-surface"):
        text = text.replace("-", " ")
    return text.upper() if text.endswith("fosm") else text[:1].upper() + text[1:]
