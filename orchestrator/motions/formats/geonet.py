"""GeoNet V2A: for each component 26 header lines, then acceleration, velocity and displacement."""

import math
from collections.abc import Sequence
from dataclasses import replace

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

_NUMERIC_HEADER = 10  # lines
_PER_LINE = 10


def recognises(header: Header) -> bool:
    return header.has("^(un)?corrected accelerogram") and header.has(
        r"GNS Science|^Site \w+ \d+ \d+ \d+S"
    )


def read(lines: Sequence[Line]) -> list[Channel]:
    parts = sections(lines, r"^\W*corrected\s+accelerogram")
    if not parts:
        raise NotARecordError("is an uncorrected GeoNet record. Use its V2A file.")
    channels = [_channel(part) for part in parts]
    if len(channels) < 3:
        doubt = f"holds {len(channels)} of three components. Check that it is not cut short."
        channels[0] = replace(channels[0], warnings=(doubt,))
    return channels


def _channel(lines: Sequence[Line]) -> Channel:
    last_text = lines_matching(lines[:20], r"^\W*Displacement:")
    if not last_text:
        raise InputError(f"the header from line {lines[0].number} is not whole. {GET_AGAIN}")
    header, body = Header(lines[: last_text[0]]), lines[last_text[0] + 1 + _NUMERIC_HEADER :]
    count = header.positive("number of points", "^Number of points")
    block = math.ceil(count / _PER_LINE)
    if len(body) != 3 * block:
        raise InputError(
            f"damaged or cut short at line {lines[-1].number}: a component has {len(body)} "
            f"lines of samples, not {3 * block}. {GET_AGAIN}"
        )
    component, station = header.text(r"^Component (\S+)"), header.text(r"^Site (\S+)")
    event = header.text(r"^(\d{4} \w+ .*UT)")
    return Channel(
        counted(body[:block], count, 8),
        header.positive("time step", "data at", " sec"),
        parse_unit(header.text(r"^Acceleration: peak ?\S+ (\S+)")),
        component,
        is_vertical_label(component) or header.has("^Component.*Vertical"),
        recording=header.lines[0],
        metadata={"event": event, "station": station, "magnitude": header.number(r"km Mw")},
        stated_peak=header.number("^Acceleration: peak"),
    )
