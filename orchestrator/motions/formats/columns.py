"""What the columns of a plain table hold: time, components, or one record read along the rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import (
    NotAccelerationError,
    is_component_label,
    is_vertical_label,
)
from orchestrator.motions.formats.clock import runs_one_way, time_step
from orchestrator.motions.units import units_mentioned
from orchestrator.reading.numbers import Line, Rows

_TIME = r"\W*(t|time\w*|sec(ond)?s?|t_m?s)\b"
_OTHER_QUANTITIES = {
    "velocity": r"(?<![a-z])vel(o|\b|_)|[(\[] ?([cm]?m|in|ft)/s(ec)? ?[)\]]",
    "displacement": r"(?<![a-z])disp?(l|\b|_)|[(\[] ?([cm]?m|in|ft) ?[)\]]",
    "a spectrum": r"^\W*(period|freq)",
}
_WIDEST_TABLE = 200
_NAME_THEM = 'Add a heading line that names each column, as in "time, NS, EW, UP".'


@dataclass(frozen=True, eq=False)
class Column:
    samples: NDArray[np.float64]
    heading: str = ""

    @property
    def component(self) -> str:
        name = re.sub(r"[(\[].*", "", self.heading).strip()
        labels = [word for word in re.split(r"[ _.]", name) if is_component_label(word)]
        return next(filter(is_vertical_label, labels), name)


def read_columns(rows: Rows, titles: Sequence[Line]) -> tuple[list[Column], float | None]:
    """The acceleration columns, and the time step if there is a column of times."""
    width = int(np.bincount(rows.widths).argmax()) if len(rows.widths) > 2 else int(rows.widths[0])
    whole = len(rows.widths) - int(rows.widths[-1] < width)
    rows.require_width(width, whole)
    if width > max(whole, 20) or width > _WIDEST_TABLE:
        return [_long_lines(rows)], None
    table = rows.values[: whole * width].reshape(whole, width)
    numbered = width > 1 and whole > 2 and bool(np.all(np.diff(table[:, 0]) == 1))
    headings = _headings(titles, width) or ["", *_headings(titles, width - numbered)]
    named = len(headings) == width and any(headings)
    columns = [Column(table[:, i].copy(), headings[i] if named else "") for i in range(width)]
    if numbered and not re.match(_TIME, columns[0].heading, re.I):
        del columns[0]
    clock = _clock(columns)
    if clock is None and len(columns) == width > 1 and not _side_by_side(columns, table):
        return [Column(rows.values)], None
    rows.require_width(width, len(rows.widths))
    accelerations = _accelerations([column for column in columns if column is not clock])
    return accelerations, _seconds(clock, rows.lines) if clock else None


def _long_lines(rows: Rows) -> Column:
    if 1 < len(rows.widths) < 10:
        raise InputError(
            f"its {len(rows.widths)} long rows may be times or separate components. "
            "Transpose them to columns, with a heading for each."
        )
    return Column(rows.values)


def _headings(titles: Sequence[Line], width: int) -> list[str]:
    """The last title line, and the one above where units have a row to themselves."""
    cells = [_cells(line.text[:2000], width) for line in titles[-2:]]
    if not cells or not cells[-1]:
        return []
    if len(cells) == 2 and sum(map(_is_name, cells[0])) > sum(map(_is_name, cells[1])):
        return [f"{name} ({unit.strip('()[] ')})" for name, unit in zip(*cells, strict=True)]
    return cells[-1]


def _cells(text: str, width: int) -> list[str]:
    text = text.replace('"', "").lstrip("#% ")
    for delimiter in "\t;,":
        cells = [cell.strip() for cell in text.split(delimiter) if cell.strip()]
        if len(cells) == width > 1:
            return [] if all(re.search(r"\d[.,]\d", cell) for cell in cells) else cells
    # Spaces also part the words of a title, so these cells must look like headings.
    words = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", text)
    for cells in (re.split(r" {2,}", text), words):
        if len(cells) == width and (
            re.match(_TIME, cells[0], re.I) or all(map(_is_heading, cells))
        ):
            return cells
    return []


def _is_name(text: str) -> bool:
    name = re.sub(r"[(\[].*", "", text).strip()
    # A lone "s" is seconds more often than south.
    is_component = is_component_label(name) and name != "s"
    return is_component or bool(re.match(r"t$|time|acc|a[xyz\d]?\b", name, re.I))


def _is_heading(text: str) -> bool:
    is_unit = re.fullmatch(r"\W*(m?s|sec)\W*", text, re.I) or units_mentioned(text)
    return bool(is_unit or _is_name(text) or _other_quantity(text))


def _other_quantity(heading: str) -> str | None:
    found = (name for name, sign in _OTHER_QUANTITIES.items() if re.search(sign, heading, re.I))
    return next(found, None)


def _clock(columns: Sequence[Column]) -> Column | None:
    first = columns[0]
    if len(columns) == 1:
        if len(first.samples) > 20 and runs_one_way(first.samples) and first.samples.min() >= 0:
            raise InputError("its only column rises like a time. Add the accelerations beside it.")
        return None
    if _other_quantity(first.heading) == "a spectrum":
        raise NotAccelerationError("a spectrum")
    # "T" alone may be the transverse component, so it has to behave like a time as well.
    named = (column for column in columns if re.match(r"\W*time", column.heading, re.I))
    steady = (column for column in columns if runs_one_way(column.samples))
    return next(named, None) or next(steady, None)


def _side_by_side(columns: Sequence[Column], table: NDArray[np.float64]) -> bool:
    """Whether each column is a series of its own: a sample is most like the next one in time."""
    if all(_is_heading(column.heading) for column in columns):
        return True
    if len(table) < 2:
        return False
    down, along = (np.mean(np.diff(table, axis=axis) ** 2) for axis in (0, 1))
    return bool(down < along * min(0.85, 1 - 6 / np.sqrt(table.size)))


def _accelerations(columns: Sequence[Column]) -> list[Column]:
    if len(columns) > 1 and not all(column.heading for column in columns):
        raise InputError(f"cannot tell what its {len(columns)} columns of values are. {_NAME_THEM}")
    headings = {column.heading.lower() for column in columns}
    # Beside "a", the letters "v" and "d" are velocity and displacement, not vertical and down.
    derived = {"v", "d", "u"} if "a" in headings or any("acc" in h for h in headings) else set()
    kept = [
        c for c in columns if not _other_quantity(c.heading) and c.heading.lower() not in derived
    ]
    if not kept:
        raise NotAccelerationError(_other_quantity(columns[0].heading) or "velocity")
    if any(len(column.samples) > 20 and runs_one_way(column.samples) for column in kept):
        raise InputError("has a second column that runs like a time. Keep one, in seconds.")
    return kept


def _seconds(clock: Column, lines: Sequence[Line]) -> float:
    in_milliseconds = re.search(r"(?<![a-z])(ms|msec|millisec\w*)\b", clock.heading, re.I)
    return time_step(clock.samples / (1000 if in_milliseconds else 1), lines)
