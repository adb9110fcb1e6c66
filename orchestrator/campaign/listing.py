"""Records as the rows of a table."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from orchestrator import motions
from orchestrator.errors import InputError
from orchestrator.motions import Measure, Modes, Record

Row = dict[str, str | float | None]


def listing(
    records: Sequence[Record],
    measures: Mapping[str, Measure],
    periods: Sequence[float],
    epsilon_period: float | None,
    warn: Callable[[str], None],
) -> list[Row]:
    if not all(0 < period < 100 for period in (*periods, *filter(None, [epsilon_period]))):
        raise InputError("a period should be above 0 and below 100 s.")
    for text, measure in measures.items():
        if measure.needs_modes and not periods:
            raise InputError(f'"{text}" depends on a structure. Give its periods with --periods.')
    modes = Modes(tuple(periods), (), ()) if periods else None
    columns = {text: partial(measure.of, modes=modes) for text, measure in measures.items()}
    if epsilon_period is not None:
        columns["epsilon"] = partial(motions.epsilon, period=epsilon_period)
    rows: list[Row] = [{"name": r.name, "npts": len(r.acceleration), "dt": r.dt} for r in records]
    for name, measured in columns.items():
        causes = []
        for row, record in zip(rows, records, strict=True):
            try:
                row[name] = float(measured(record))
            except InputError as cause:
                row[name] = None
                causes.append(str(cause))
        if causes:
            warn(f"{name} is left blank for {len(causes)} of {len(rows)} components. {causes[0]}")
    details = dict.fromkeys(key for record in records for key in record.metadata)
    for row, record in zip(rows, records, strict=True):
        row["direction"] = "vertical" if record.is_vertical else "horizontal"
        row.update({key: record.metadata.get(key) for key in details if key not in row})
    return rows
