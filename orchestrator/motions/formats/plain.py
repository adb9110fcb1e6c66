"""Plain text and CSV: any title lines, then samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import (
    GET_AGAIN,
    NUMBER,
    Channel,
    Header,
    NotAccelerationError,
    NotARecordError,
    is_component_label,
    is_vertical_label,
    lines_matching,
    require_count,
    split_header,
)
from orchestrator.motions.formats.clock import runs_one_way
from orchestrator.motions.formats.columns import Column, read_columns
from orchestrator.motions.units import units_mentioned
from orchestrator.reading.numbers import Line, Rows, is_data, parse_number, parse_rows

_COUNT = r"\b(?:npts|number of (?:points|samples|data(?: points)?))[ :=,;]*(\d+)"
_STEP = r"\b(?:dt|delta[ _]?t|time[ _]?(?:step|interval|increment)|sampling (?:interval|period))"
_NUMBERS_FIRST = rf"^(\d+)[ ,;]+({NUMBER})[ ,;]+NPTS\W+DT"


@dataclass(frozen=True)
class _Declared:
    count: int | None = None
    dt: float | None = None


def read(lines: Sequence[Line]) -> list[Channel]:
    header, body = split_titles(lines)
    _refuse_other_quantities(header)
    declared, body = _declared_in_words(header), _without_footer(body)
    if declared.count is None:
        _require_numbers(lines)
        declared, body = _declared_in_numbers(body, declared)
    if not body:
        raise InputError(f"cut short: no samples follow its header. {GET_AGAIN}")
    titles = [x for x in lines[:200] if x.number < body[0].number and not is_data(x.text)]
    columns, dt, warnings = _series(parse_rows(body), titles, declared)
    if titles and declared == _Declared() and re.search(r"\.\d{3}", titles[-1].text):
        warnings += (f"line {titles[-1].number} is taken as a title. Check that it is no sample.",)
    channels = []
    for column in columns:
        label = column.component if len(columns) > 1 else _lone_label(column.component)
        unit = _unit(column.heading, Header(titles))
        channels.append(
            Channel(column.samples, dt, unit, label, is_vertical_label(label), warnings=warnings)
        )
    return channels


def split_titles(lines: Sequence[Line]) -> tuple[Header, Sequence[Line]]:
    """All above a line with NPTS is title, even where event and station are only numbers."""
    return split_header(lines, after=max(lines_matching(lines[:40], "NPTS")[:1], default=0))


def _require_numbers(lines: Sequence[Line]) -> None:
    last = lines[-200:]
    if 2 * sum(is_data(line.text) for line in last) < len(last):
        raise NotARecordError("holds no series of numbers. Use a record in a listed format.")


def _lone_label(heading: str) -> str:
    """A lone column's heading is seldom a direction: "y" or "u" is just the plotted value."""
    return heading if len(heading) > 1 and is_component_label(heading) else ""


def _refuse_other_quantities(header: Header) -> None:
    quantity = header.text(r"\b(velocity|displacement) time")
    if not quantity and not header.has(r"\bacc") and not any(map(units_mentioned, header.lines)):
        quantity = header.text(r"^(?!.*(?:peak|max|shear|wave)).*\b(velocity|displacement)")
    if quantity:
        raise NotAccelerationError(quantity)


def _declared_in_words(header: Header) -> _Declared:
    for line in header.lines:
        if both := re.search(_NUMBERS_FIRST, line, re.I):
            return _Declared(int(both[1]), parse_number(both[2]))
    count = header.text(_COUNT)
    dt = header.number(rf"{_STEP}(?: ?[(\[]s(?:ec)?[)\]])?")
    if dt and header.has(rf"{_STEP}[ :=]*{NUMBER} ?(?:ms|millis)"):
        dt /= 1000
    return _Declared(int(count) if count else None, dt)


def _without_footer(body: Sequence[Line]) -> Sequence[Line]:
    end = len(body)
    while end and re.match(r"[^\w]*(end|eof)\b|[#%] ", body[end - 1].text[:200], re.I):
        end -= 1
    return body[:end]


def _declared_in_numbers(
    body: Sequence[Line], declared: _Declared
) -> tuple[_Declared, Sequence[Line]]:
    """A count, and perhaps a time step, written above the samples with no words."""
    opening = [parse_rows([line]).values.tolist() for line in body[:2] if is_data(line.text)]
    for taken in range(len(opening), 0, -1):
        numbers = sorted(value for row in opening[:taken] for value in row)
        *step, count = numbers
        if len(step) > 1 or count < 2 or count % 1 or not all(0 < dt <= 1 for dt in step):
            continue
        rest = split_header(body, taken)[1]
        rows = parse_rows(rest)
        matches = count in (len(rows.values), len(rest))
        # A count that disagrees must still be seen as one, or a file cut short would pass.
        stands_out = count >= 100 and count > abs(rows.values[:10]).max(initial=0) * 10
        if matches or stands_out:
            return _Declared(int(count), step[0] if step else declared.dt), rest
    return declared, body


def _series(
    rows: Rows, titles: Sequence[Line], declared: _Declared
) -> tuple[list[Column], float | None, tuple[str, ...]]:
    count, found = declared.count, len(rows.values)
    # Half a table of times and accelerations also holds as many numbers as were declared.
    is_timed = len(rows.lines) > 20 and runs_one_way(rows.values[:: rows.widths[0]])
    if count and 0 <= found - count < rows.widths[-1] and len(rows.lines) < count and not is_timed:
        filler = f"the last line has {found - count} value(s) past the declared {count}: left out."
        return [Column(rows.values[:count])], declared.dt, (filler,) if found > count else ()
    if count and found < count and rows.widths[0] > 2:
        require_count(found, count, rows.lines)
    columns, dt = read_columns(rows, titles)
    if count is not None:
        require_count(len(columns[0].samples), count, rows.lines)
    if dt and declared.dt and abs(dt - declared.dt) > 1e-3 * dt:
        raise InputError(
            f"its header gives a time step of {declared.dt:g} s, but its times step by {dt:g} s. "
            "Correct the one that is wrong."
        )
    return columns, dt or declared.dt, ()


def _unit(heading: str, titles: Header) -> str | None:
    """From the most direct statement there is. Two different ones state nothing."""
    about_units = [line for line in titles.lines if "unit" in line.lower()]
    for texts in ([heading], about_units, titles.lines):
        units = {unit for text in texts for unit in units_mentioned(text)}
        if units:
            return units.pop() if len(units) == 1 else None
    return None
