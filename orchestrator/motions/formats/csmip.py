"""CSMIP Volume 2: for each channel a header, then acceleration, velocity and displacement."""

import re
from collections.abc import Sequence

from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import (
    GET_AGAIN,
    Channel,
    Header,
    NotARecordError,
    counted,
    is_vertical_label,
    lines_matching,
    sections,
)
from orchestrator.motions.units import parse_unit
from orchestrator.reading.numbers import Line

_OPENING = r"^\W*corrected\s+accelerogram"
_BLOCK = r"points\s+of\s+\w+\s+data\s+equally|^\W*/&|end\s+of\s+data"


def recognises(header: Header) -> bool:
    return header.has(r"^(un)?corrected accelerogram|^response and fourier") and header.has(
        r"\bchan ?\d+ ?:"
    )


def read(lines: Sequence[Line]) -> list[Channel]:
    # Volume 3 quotes the header of Volume 2 below its own first line.
    parts = sections(lines, _OPENING)
    if not parts or Header(lines[:3]).has("^response and fourier"):
        raise NotARecordError("is CSMIP Volume 1 or 3. Use the corrected record, Volume 2.")
    return [_channel(part) for part in parts]


def _channel(lines: Sequence[Line]) -> Channel:
    blocks = lines_matching(lines, _BLOCK)
    if len(blocks) < 2 or not Header(lines[-1:]).has("/&|end of data"):
        raise InputError(
            f'cut short at line {lines[-1].number}: a channel has no "End of data". {GET_AGAIN}'
        )
    header, opening = Header(lines[:25]), Header([lines[blocks[0]]])
    count = opening.positive("count of acceleration points", "^", " points of accel")
    width = int(opening.text(r"\(\d+[fe]([1-9]\d?)\.") or 10)
    component = re.sub(r"(?i) ?deg.*", "", header.text(r"chan ?\d+ ?: ?(\S+)"))
    station = header.text(r"^station (?:no|id)\.? ?(\S+)")
    recording = header.text(r"accelerogram (\S+)") + header.text("location:(.*)")
    return Channel(
        counted(lines[blocks[0] + 1 : blocks[1]], count, width),
        opening.positive("time step", "spaced at"),
        parse_unit(opening.text(r"(?:units:|\bin) ([\w/]+)") or "cm/s2"),
        component,
        is_vertical_label(component),
        recording=f"{station} {recording}",
        metadata={"event": header.text(r"^corrected.*\n.*\n([^(\n]*)"), "station": station},
        stated_peak=header.number("^peak acceleration", " cm"),
    )
