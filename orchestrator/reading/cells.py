"""Tables with a heading row, as spreadsheets export them."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass

from orchestrator.errors import InputError

_TITLE_LINES = 100


@dataclass(frozen=True)
class Cells:
    headings: list[str]
    rows: dict[int, list[str]]  # by line number; an empty row is an empty list


def find_table(text: str, is_key_heading: Callable[[str], bool]) -> Cells | None:
    """The table whose headings include a known one, below any title and with any delimiter."""
    lines = text.split("\n", _TITLE_LINES)
    for index, line in enumerate(lines[:_TITLE_LINES]):
        for delimiter in sorted(",;\t", key=line.count, reverse=True):
            if any(is_key_heading(_trimmed(cell)) for cell in line[:2000].split(delimiter)):
                return _table("\n".join(lines[index:]), delimiter, index)
    return None


def _table(text: str, delimiter: str, lines_above: int) -> Cells:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        headings = _filled(next(reader))
        rows = [(lines_above + reader.line_num, _filled(row)) for row in reader]
        return Cells(headings, dict(rows))
    except csv.Error:
        raise InputError(
            f"line {lines_above + reader.line_num} is not valid CSV. "
            "Look for a quote that is never closed."
        ) from None


def _filled(row: list[str]) -> list[str]:
    cells = [_trimmed(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _trimmed(cell: str) -> str:
    return cell.strip().strip('"').strip()
