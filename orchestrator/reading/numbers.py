"""Rows of numbers as Fortran, spreadsheets and people write them.

Errors name the line. The caller adds the file.
"""

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orchestrator.errors import InputError

LINE_LIMIT = 4_000_000

# Typeset minus signs and spaces, as a copy from a document or a web page brings them.
_TYPESET = {0x2212: "-", 0x2013: "-", 0xA0: " ", 0x202F: " ", 0x201C: '"', 0x201D: '"'}
_SEPARATORS = str.maketrans(",;\"'", "    ")
_NOT_FINITE = re.compile(r"[-+]?(nan|inf(inity)?|1\.#\w+)|#[A-Z/0]+[!?]?|n/?a|null|\*+", re.I)

# Signs that commas do more than part values: another separator, or digits with a leading zero.
_SECOND_USE = re.compile(r'\d"?[;\t ]+"?[-+.\d]|,0\d+(,|$)', re.M)


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Rows:
    values: NDArray[np.float64]  # in reading order
    widths: NDArray[np.int64]  # how many of them each line holds
    lines: Sequence[Line]

    def table(self, columns: int) -> NDArray[np.float64]:
        self.require_width(columns, len(self.lines))
        return self.values.reshape(-1, columns)

    def require_width(self, columns: int, rows: int) -> None:
        for row in np.flatnonzero(self.widths[:rows] != columns)[:1]:
            raise InputError(
                f"line {self.lines[row].number} has {self.widths[row]} value(s), not {columns}: "
                "it is damaged or cut short. Correct it, or get the file again."
            )


def filled_lines(text: str) -> list[Line]:
    """The lines that hold anything, each with its number in the file."""
    if text.count("\n") > LINE_LIMIT:
        raise InputError(
            f"longer than the limit of {LINE_LIMIT:,} lines. "
            "Check that it is the right file, or split it."
        )
    numbered = enumerate(text.translate(_TYPESET).split("\n"), 1)
    return [Line(n, line.rstrip()) for n, line in numbered if line.strip(' \t\f\x1a,;"')]


def parse_number(text: str) -> float | None:
    """One finite number, with a decimal point or comma; None for anything else."""
    plain = text.translate(_TYPESET).strip(" \t\"'").replace(",", ".").lower().replace("d", "e")
    try:
        value = float(plain)
    except ValueError:
        return None
    return value if math.isfinite(value) and "_" not in plain else None


def is_data(text: str) -> bool:
    """Whether a line holds samples, even damaged ones, which must not pass for a title."""
    words = text[:200].translate(_SEPARATORS).split()
    if not "".join(words).strip("*"):
        return False
    numeric = [_is_numeric(word) for word in words]
    if all(numeric):
        return True
    starts_as_sample = re.fullmatch(r"[-+]?(0|\d*\.\d+([ed][-+]?\d+)?)", words[0], re.I)
    many = sum(numeric) >= 4 and not re.search("[a-zA-Z]{3}", words[0])
    return 2 * sum(numeric) >= len(words) and (bool(starts_as_sample) or many)


def _is_numeric(word: str) -> bool:
    is_date_or_name = re.search(r"\d[/:]\d|^\d+-\d+-|[a-z]{3}", word, re.I)
    return bool(
        _NOT_FINITE.fullmatch(word) or (re.match(r"[-+]?\.?\d", word) and not is_date_or_name)
    )


def parse_rows(lines: Sequence[Line], field_width: int | None = None) -> Rows:
    """`field_width` parts the numbers that touch with no sign between them."""
    values, widths = array("d"), array("q")
    for line, text in zip(lines, _with_points(lines, field_width), strict=True):
        row = _finite(text.split()) or _fortran(text, field_width)
        if not row:
            raise InputError(f"line {line.number}: {_fault(text)}")
        values.extend(row)
        widths.append(len(row))
    return Rows(np.array(values, dtype=np.float64), np.array(widths, dtype=np.int64), lines)


def _with_points(lines: Sequence[Line], field_width: int | None) -> list[str]:
    """The lines with decimal points, and spaces between values. One mark serves all lines."""
    text = "\n".join(line.text for line in lines)
    if "," in text and "." not in text:
        text = re.sub(r'"[^"\n]*"', lambda cell: cell[0].replace(",", "."), text)
        if field_width:
            text = re.sub(r"(?<!,),+$", "", text, flags=re.M)
        parts_values = re.search(r',\d*,|,[-+ "]|",|,$|[ed][-+]?\d+,', text, re.I | re.M)
        if "." not in text and (field_width or ";" in text or not parts_values):
            text = text.replace(",", ".")
    if "," in text and _SECOND_USE.search(text):
        _refuse_mixed_marks(lines, text)
    return text.translate(_SEPARATORS).split("\n") if lines else []


def _refuse_mixed_marks(lines: Sequence[Line], text: str) -> None:
    for line, row in zip(lines, text.split("\n"), strict=True):
        if re.search(r"\d,\d", row) and _SECOND_USE.search(row):
            raise InputError(
                f'line {line.number}: cannot tell what the commas in "{line.text.strip()[:60]}" '
                "mean. Use one decimal mark, no thousands separator, and another mark "
                "between values."
            )


def _finite(words: Sequence[str]) -> list[float] | None:
    try:
        row = [float(word) for word in words if "_" not in word]
    except ValueError:
        return None
    return row if len(row) == len(words) and all(map(math.isfinite, row)) else None


def _fortran(text: str, field_width: int | None) -> list[float] | None:
    """D exponents, exponents with no letter or no plus sign, and numbers that touch."""
    text = re.sub(r"(?<=[\d.])[eEdD] (?=\d\d\b)", "e+", text).replace("D", "e").replace("d", "e")
    spaced = re.sub(r"(\.\d+)([-+]\d{2,3})(?![\d.])", r"\1e\2", text)
    spaced = re.sub(r"(?<=[\d.])(?=[-+]\d*\.)", " ", spaced)
    return _finite(spaced.split()) or _fixed_fields(text.rstrip(), field_width)


def _fixed_fields(text: str, width: int | None) -> list[float] | None:
    if width is None:
        pitches = set(np.diff([point.start() for point in re.finditer(r"\.", text)]))
        width = int(pitches.pop()) if len(pitches) == 1 else 0
        if width < 7 or len(text) % width:
            return None
    # Fields are right-aligned, so counting from the right survives a trimmed indent.
    fields = [text[max(end - width, 0) : end] for end in range(len(text), 0, -width)]
    return _finite([field for field in reversed(fields) if field.strip()])


def _fault(text: str) -> str:
    word = next((word for word in text.split() if not _fortran(word, None)), text)
    if _NOT_FINITE.fullmatch(word) or re.fullmatch(r"[-+]?[\d.]+e\+?\d{3,}", word, re.I):
        return f'"{word[:40]}" is not a finite number. Correct it, or get the file again.'
    return f'"{word[:40]}" is not a number. Correct it, or get the file again.'
