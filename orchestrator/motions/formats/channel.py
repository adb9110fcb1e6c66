"""What a reader returns, and what all readers share.

Readers' errors name the line and the cause. The caller adds the file.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from orchestrator.errors import InputError
from orchestrator.reading.numbers import Line, is_data, parse_number, parse_rows

NUMBER = r"[-+]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eEdD][-+]?\d+)?"
GET_AGAIN = "Get the file again."

_VERTICAL = r"up?|d(?:own|wn|n)|u-?d\d?|v(?:er|rt|ert|ertical)?|z|[bcdehs][ghln]z"
_HORIZONTAL = (
    r"n-?s\d?|e-?w\d?|s-?n|w-?e|[nsewxylt]|f[np]|h[12]|[bcdehs][ghln][ne12]"
    r"|north|south|east|west|long|trans?"
)


class NotAccelerationError(InputError):
    """A sound file of another quantity. A folder may hold these."""

    def __init__(self, quantity: str) -> None:
        super().__init__(
            f"holds {quantity.lower()}, not acceleration. Use the record's acceleration file."
        )


class NotARecordError(InputError):
    """Not an accelerogram in any format that is read. A folder may hold these."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One component as its file states it. None is what the file leaves unsaid."""

    samples: NDArray[np.float64]
    dt: float | None
    unit: str | None
    component: str = ""
    is_vertical: bool = False
    recording: str = ""  # the same for the components of one instrument in one earthquake
    metadata: Mapping[str, float | str | None] = field(default_factory=dict)
    stated_peak: float | None = None  # in `unit`
    usual_unit: str | None = None  # the format's custom, taken with a warning
    warnings: tuple[str, ...] = ()


class Header:
    """Lines of text, searched without regard to case."""

    def __init__(self, lines: Sequence[Line]) -> None:
        tidied = (line.text[:400].replace('"', "").strip().rstrip(",;\t") for line in lines)
        self.lines = [re.sub(r"\s+", " ", text) for text in tidied]
        self._text = "\n".join(self.lines)

    def has(self, pattern: str) -> bool:
        return bool(re.search(pattern, self._text, re.I | re.M))

    def text(self, pattern: str) -> str:
        """The first group of the first match, or nothing."""
        found = re.search(pattern, self._text, re.I | re.M)
        return found[1].strip() if found else ""

    def field(self, key: str) -> str:
        """The value on a line "key: value"."""
        return self.text(rf"^#? ?{key}[^:\n]*:(.*)")

    def number(self, before: str, after: str = "") -> float | None:
        # A comma before the value is a spreadsheet's, unless it is the value's decimal mark.
        between = r"[ :=;]*(?:,(?= |[-+]?\d*\.) ?)?"
        return parse_number(self.text(rf"{before}{between}({NUMBER}){after}"))

    def positive(self, what: str, before: str, after: str = "") -> float:
        value = self.number(before, after)
        if value is None or not 0 < value < 1e9:
            raise InputError(f"its header gives no usable {what}. {GET_AGAIN}")
        return value


def is_vertical_label(component: str) -> bool:
    return bool(re.fullmatch(_VERTICAL, component.strip(" -+_"), re.I))


def is_component_label(text: str) -> bool:
    return bool(re.fullmatch(f"{_VERTICAL}|{_HORIZONTAL}", text, re.I))


def split_header(lines: Sequence[Line], after: int = 0) -> tuple[Header, Sequence[Line]]:
    """The text above the first line of samples, and the lines from there on."""
    rest = range(after, len(lines))
    start = next((index for index in rest if is_data(lines[index].text)), len(lines))
    return Header(lines[:start]), lines[start:]


def lines_matching(lines: Sequence[Line], pattern: str) -> list[int]:
    search = re.compile(pattern, re.I).search
    return [index for index, line in enumerate(lines) if search(line.text[:200])]


def sections(lines: Sequence[Line], opening: str) -> list[Sequence[Line]]:
    """The parts of a file with several channels, each from the line that opens it."""
    starts = lines_matching(lines, opening)
    return [lines[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False)]


def counted(
    lines: Sequence[Line], count: float, field_width: int | None = None
) -> NDArray[np.float64]:
    samples = parse_rows(lines, field_width).values
    require_count(len(samples), count, lines)
    return samples


def require_count(found: int, declared: float, lines: Sequence[Line]) -> None:
    end = f" at line {lines[-1].number}" if lines else ""
    if found < round(declared):
        raise InputError(
            f"cut short{end}: it holds {found} of the {declared:.0f} samples "
            f"that its header declares. {GET_AGAIN}"
        )
    if found > round(declared):
        raise InputError(
            f"holds {found} samples, ending{end}, but its header declares {declared:.0f}. "
            "Correct the header, or get the file again."
        )
