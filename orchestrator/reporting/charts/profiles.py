"""Peak response over the height, and where in the structure a limit state is reached."""

from collections import Counter

import numpy as np

from orchestrator.campaign.findings.evidence import Indices
from orchestrator.fragility.curve import PERCENTILES
from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reporting import looks, wording
from orchestrator.reporting.chart import Axis, Band, Bars, Chart, Mark, Series, bundle, categories
from orchestrator.reporting.charts.demand import DRIFT
from orchestrator.reporting.study import Study
from orchestrator.solver.run import Array

_MOST_STRIPES, _MOST_SINGLE_RUNS, _MOST_SHADED, _MOST_NAMED = 6, 150, 3, 10
_MOST_TICKS = 13

Group = tuple[str, int, Indices]  # its label, the number of its look, and its rows


def drift_profile(study: Study, direction: int) -> Chart | None:
    storeys = np.arange(1, study.survey.storeys + 1)
    y = Axis("Storey", 0.6, storeys[-1] + 0.4, ticks=_numbered(storeys))
    return _profile(study, "Storey drifts", 100 * study.drifts, direction, DRIFT, storeys, y)


def acceleration_profile(study: Study, direction: int) -> Chart | None:
    floors = np.arange(study.survey.storeys + 1)
    blank = (np.nan,) * len(floors) * study.survey.directions
    peaks = np.array([row.result.floor_accelerations or blank for row in study.rows])
    y = Axis("Floor (0 is the ground)", -0.1, floors[-1] + 0.1, ticks=_numbered(floors))
    label = "Peak floor acceleration (g)"
    return _profile(study, "Floor accelerations", peaks, direction, label, floors, y)


def governing_storey(study: Study) -> Chart | None:
    columns = study.drifts.shape[1]
    measured = np.isfinite(study.drifts[:, 0])
    groups = [
        (name, study.number_of(name), rows[measured[rows]])
        for name in study.plan.limit_states
        if measured[rows := _reaching(study, name)].any()
    ]
    caption = f"The storey of greatest drift in {_reaching_in_words(study)} each limit state."
    if not groups and len(rows := study.runs[measured[study.runs]]):
        groups = [("All runs", 0, rows)]
        caption = "The storey of greatest drift in each run. None reached a limit state."
    if columns == 1 or not groups:
        return None
    width = 0.76 / len(groups)
    marks = [
        Bars(
            f"{name} ({wording.counted(len(rows), 'run')})",
            np.arange(columns)[::-1],
            100 * np.bincount(study.drifts[rows].argmax(axis=1), minlength=columns) / len(rows),
            looks.bars(number),
            thickness=width,
            beside=width * (place - (len(groups) - 1) / 2),
        )
        for place, (name, number, rows) in enumerate(groups)
    ]
    names = [study.storey_name(column).capitalize() for column in reversed(range(columns))]
    x = Axis("Share of the runs (%)", 0)
    return Chart(
        "Governing storey", caption + study.whose_runs, x, categories("Storey", names), marks
    )


def governing_member(study: Study, limit_state: str | None) -> Chart | None:
    name, survey = limit_state or COLLAPSE, study.survey
    capacity = study.plan.limit_states[name].capacity
    if name == COLLAPSE:
        capacity = survey.collapse_capacity or ("near_collapse" if study.frame else None)
    found = (study.rows[row].result.governing.get(capacity or "") for row in _reaching(study, name))
    counts = Counter(filter(None, found))
    if not counts or (study.frame and len(study.frame.members) == 1):
        return None
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    if len(ranked) > _MOST_NAMED + 1:
        rest = ranked[_MOST_NAMED:]
        ranked[_MOST_NAMED:] = [(f"{len(rest)} others", sum(count for _, count in rest))]
    shares = [100 * count / counts.total() for _, count in ranked]
    caption = f"The member that sets the ratio of the capacity {wording.quoted(str(capacity))} by "
    caption += f"the end of {_reaching_in_words(study)} the limit state."
    if study.frame:
        caption += " Members are numbered by storey, then from the left."
    label = f"{name} ({wording.counted(counts.total(), 'run')})"
    return Chart(
        f"Governing member for {wording.quoted(name)}",
        caption + study.whose_runs,
        Axis("Share of the runs (%)", 0),
        categories("Member", [member for member, _ in ranked]),
        [Bars(label, np.arange(len(ranked)), shares, looks.bars(study.number_of(name)))],
    )


def _profile(
    study: Study, title: str, peaks: Array, direction: int, label: str, places: Indices, y: Axis
) -> Chart | None:
    groups, which = _groups(study)
    if not groups or direction > study.survey.directions:
        return None
    peaks = np.hsplit(peaks, study.survey.directions)[direction - 1]
    marks: list[Mark] = []
    for name, number, rows in groups:
        low, median, high = np.quantile(peaks[rows], PERCENTILES, axis=0)
        counted = f"{name} ({wording.counted(len(rows), 'run')})"
        marks.append(Series(counted, median, places, looks.line(number, marked=True)))
        if len(groups) <= _MOST_SHADED:
            marks.append(Band(name, places, low, high, looks.colour(number), "y", in_legend=False))
        if len(groups) == 1 and len(rows) <= _MOST_SINGLE_RUNS and len(places) > 1:
            lines = [(study.name_of(row), peaks[row], places) for row in rows]
            marks.append(
                bundle("Single runs", lines, {**looks.FAINT, "zorder": 0.9, "alpha": 0.55})
            )
    shading = ", shaded from the 16th to the 84th percentile" * (len(groups) <= _MOST_SHADED)
    subject = f"Direction {direction}" * (study.survey.directions > 1)
    return Chart(
        title + f", {subject.lower()}" * bool(subject),
        f"Medians over {which}{shading}.{study.whose_runs}",
        Axis(label, 0),
        y,
        marks,
        subject=subject,
    )


def _groups(study: Study) -> tuple[list[Group], str]:
    """Of runs that stand, since a collapse is stopped before its peaks."""
    evidence = study.evidence
    standing = study.runs[~evidence.collapsed[study.runs]]
    if study.is_striped:
        forms = evidence.fiber[evidence.case[standing]]
        stripes = sorted(set(zip(evidence.im[standing].tolist(), forms.tolist(), strict=True)))
        shown = np.linspace(0, len(stripes) - 1, min(len(stripes), _MOST_STRIPES)).round()
        groups = []
        for number, (level, fiber) in enumerate(stripes[int(place)] for place in shown):
            rows = standing[(evidence.im[standing] == level) & (forms == fiber)]
            groups.append((study.intensity(level) + ", fibre" * fiber, number, rows))
        return groups, "the runs of a stripe that did not collapse"
    if study.analysis.method in ("ida", "adaptive"):
        groups = [
            (f"Short of {name}", study.number_of(name), np.array(before))
            for name in study.plan.limit_states
            if (before := [row for row, _ in study.crossings(name) if row is not None])
        ]
        if groups:
            return groups, "the last run of each curve before it reached the limit state"
    groups = [("No collapse", 0, standing)] if len(standing) else []
    return groups, "the runs that did not collapse, at all intensities"


def _reaching(study: Study, limit_state: str) -> Indices:
    if study.analysis.finds_capacities:
        return np.array([row for _, row in study.crossings(limit_state)], dtype=np.intp)
    return study.runs[study.exceeded(limit_state)[study.runs]]


def _reaching_in_words(study: Study) -> str:
    if study.analysis.finds_capacities:
        return "the weakest run of each curve that reached"
    return "every run that reached"


def _numbered(places: Indices) -> dict[float, str]:
    return {place: str(place) for place in places[:: 1 + len(places) // _MOST_TICKS].tolist()}
