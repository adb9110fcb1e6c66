"""The named columns of a table that a spreadsheet saved. Errors name the line."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from orchestrator.errors import InputError, suggest
from orchestrator.fragility.curve import Array, Flags
from orchestrator.reading.cells import Cells, find_table
from orchestrator.reading.numbers import parse_number

_INFINITE = re.compile(r"\+?(inf(inity)?|\u221e)|collapsed?", re.I)
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|mean|average|median):?", re.I)
_ANSWERS = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}


class Columns:
    """`renamed` gives the heading of each column that is not under its own name."""

    def __init__(
        self, text: str, needed: Sequence[str], optional: Sequence[str], renamed: Mapping[str, str]
    ) -> None:
        known = [*needed, *optional]
        for name in renamed:
            if name not in known:
                raise InputError(f'"{name}" is not a column of this kind. {suggest(name, known)}')
        wanted = {name: renamed.get(name, name) for name in known}
        cells = _find(text, [wanted[name] for name in needed])
        self._headings, self._rows = cells.headings, _full_rows(cells)
        self._places: dict[str, int] = {}
        for name, heading in wanted.items():
            if (place := self._place(heading)) is not None:
                self._places[name] = place
            elif name in needed or name in renamed:
                raise InputError(
                    f'no column is headed "{heading}". The headings are: '
                    f"{', '.join(self._headings)}. Rename one, or say which holds {name}."
                )
        # A heading that the user gave to one column does not also stand for its own name.
        taken = {self._places[name] for name in renamed}
        self._places = {
            name: place
            for name, place in self._places.items()
            if name in renamed or name in needed or place not in taken
        }
        self.unused = [
            h for k, h in enumerate(self._headings) if h and k not in self._places.values()
        ]

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def texts(self, name: str) -> list[str]:
        return [row[self._places[name]] for row in self._rows.values()]

    def labels(self, name: str) -> list[str] | None:
        if name not in self:
            return None
        self.require(name, np.array([bool(text) for text in self.texts(name)]), "a name")
        return self.texts(name)

    def numbers(self, name: str) -> Array:
        """NaN for a cell that holds none."""
        texts = self.texts(name)
        if any("." in text for text in texts):
            plain = np.array(["," not in text for text in texts])
            self.require(name, plain, "written with a decimal point and no thousands separator")
        return np.array([_number(text) for text in texts])

    def counts(self, name: str) -> Array:
        values = self.numbers(name)
        grouped = [bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)) for text in self.texts(name)]
        whole = np.isfinite(values) & (values >= 0) & (values == np.floor(values))
        self.require(name, whole & ~np.array(grouped), "a whole number, without separators")
        return values

    def flags(self, name: str) -> Flags:
        values = np.array([_ANSWERS.get(text.lower(), _number(text)) for text in self.texts(name)])
        self.require(name, (values == 0) | (values == 1), "1 or 0, or true or false")
        return np.asarray(values == 1)

    def require(self, name: str, sound: Flags, expected: str) -> None:
        for row in np.flatnonzero(~sound)[:1]:
            raise InputError(
                f"line {list(self._rows)[row]}: {self._headings[self._places[name]]} is "
                f'"{self.texts(name)[row][:40]}", but must be {expected}. Correct it, or remove '
                "the row."
            )

    def _place(self, wanted: str) -> int | None:
        spellings: tuple[Callable[[str], str], ...] = (_plain, _without_unit)
        for spelling in spellings:
            places = [
                k for k, text in enumerate(self._headings) if spelling(text) == _plain(wanted)
            ]
            if len(places) > 1:
                raise InputError(
                    f'{len(places)} columns are headed "{wanted}". Rename all but one.'
                )
            if places:
                return places[0]
        return None


def _find(text: str, headings: Sequence[str]) -> Cells:
    keys = {_plain(heading) for heading in headings}

    def is_key(cell: str) -> bool:
        return bool(keys & {_plain(cell), _without_unit(cell)})

    cells = find_table(text, is_key) or find_table(re.sub(r"(?<=\S) +", "\t", text), is_key)
    if cells is None:
        start = text.strip().partition("\n")[0][:100]
        raise InputError(
            f'no row has the headings {", ".join(headings)}. The file starts "{start}". Rename '
            "the columns, or say which is which."
        )
    return cells


def _full_rows(cells: Cells) -> dict[int, list[str]]:
    width, rows = len(cells.headings), {}
    for line, row in cells.rows.items():
        if width == 1 and re.fullmatch(r"\d+,\d+([eE][-+]?\d+)?", ",".join(row)):
            row = [",".join(row)]  # one column needs no delimiter, so this is a decimal comma
        if len(row) > width:
            raise InputError(
                f"line {line} has {len(row)} cells under {width} heading(s). With decimal commas, "
                "part the cells by semicolons."
            )
        if summary := next(filter(_SUMMARY.fullmatch, row), None):
            raise InputError(
                f'line {line}: "{summary}" marks a summary, not a run. Remove the row.'
            )
        if row and row != cells.headings:
            rows[line] = row + [""] * (width - len(row))
    if not rows:
        raise InputError("there are no rows under the headings. Check that it is the right file.")
    return rows


def _number(text: str) -> float:
    if _INFINITE.fullmatch(text):
        return math.inf
    value = parse_number(text.removesuffix("%"))
    return math.nan if value is None else value / (100 if text.endswith("%") else 1)


def _plain(heading: str) -> str:
    return " ".join(heading.lstrip("#").casefold().split())


def _without_unit(heading: str) -> str:
    return _plain(re.sub(r"[(\[][^()\[\]]*[)\]]$", "", heading))
