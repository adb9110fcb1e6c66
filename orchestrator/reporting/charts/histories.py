"""Step by step through the two runs that lie either side of a limit state."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reporting import looks, wording
from orchestrator.reporting.chart import Axis, Chart, Look, Mark, Rule, Series
from orchestrator.reporting.study import Study

_TIME = "Time (s)"
_SHORT, _PAST = (
    looks.line(0, linewidth=0.7),
    looks.line(0, color="#eeb340", linewidth=2.1, zorder=2),
)


def drift_history(study: Study, limit_state: str | None) -> Chart | None:
    name = limit_state or COLLAPSE
    rows, why = _either_side(study, name)
    marks: list[Mark] = []
    end = 0.0
    for row, history, look in _histories(study, rows):
        column = int(study.drifts[row].argmax())
        label = f"{_label(study, row)}, {study.storey_name(column)}"
        drift = 100 * history.iloc[:, 1 + column].to_numpy(float)
        marks.append(Series(label, history["time"].to_numpy(), drift, look))
        end = max(end, history["time"].max())
    if not marks:
        return None
    caption = f"The storey of greatest drift, in {why}."
    return Chart("Drift histories", caption, Axis(_TIME, 0, end), Axis("Storey drift (%)"), marks)


def dcr_history(study: Study, limit_state: str | None) -> Chart | None:
    name = limit_state or next(iter(study.plan.limit_states))
    rows, why = _either_side(study, name)
    marks: list[Mark] = []
    end = 0.0
    for row, history, look in _histories(study, rows):
        time, dcr = (history[column].to_numpy(float) for column in ("time", f"dcr/{name}"))
        marks.append(Series(_label(study, row), time, dcr, look))
        end = max(end, time[-1])
    if not marks:
        return None
    return Chart(
        f"DCR histories for {wording.quoted(name)}",
        f"In {why}. A drift's ratio is that of the instant, and a member's is its peak so far.",
        Axis(_TIME, 0, end),
        Axis("Demand-to-capacity ratio", 0),
        [*marks, Rule("Onset", looks.GUIDE, y=1.0)],
        subject=name,
    )


def _either_side(study: Study, name: str) -> tuple[tuple[int | None, int | None], str]:
    """The rows short of it and past it, and which runs those are."""
    evidence, named = study.evidence, wording.quoted(name)
    pairs = [pair for pair in study.crossings(name) if pair[0] is not None]
    if study.analysis.finds_capacities and pairs:
        pairs.sort(key=lambda pair: evidence.im[pair[1]])
        why = f"the runs either side of {named} on the curve of middle capacity"
        return pairs[(len(pairs) - 1) // 2], why
    runs = study.runs[np.isfinite(evidence.dcr[name][study.runs])]
    exceeded = study.exceeded(name)[runs]
    short = max(runs[~exceeded], key=lambda row: evidence.dcr[name][row], default=None)
    past = min(
        runs[exceeded], key=lambda row: (evidence.im[row], evidence.dcr[name][row]), default=None
    )
    said = {
        f"the run that came nearest to {named} without reaching it": short,
        f"the run of least intensity that reached {'it' if short is not None else named}": past,
    }
    return (short, past), ", and ".join(text for text, row in said.items() if row is not None)


def _histories(
    study: Study, rows: tuple[int | None, int | None]
) -> Iterator[tuple[int, pd.DataFrame, Look]]:
    for row, look in zip(rows, (_SHORT, _PAST), strict=True):
        if row is not None and (history := study.history(row)) is not None and len(history) > 1:
            yield row, history, look


def _label(study: Study, row: int) -> str:
    return f"{study.name_of(row)} at {study.intensity(study.evidence.im[row])}"
