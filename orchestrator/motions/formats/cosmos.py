"""COSMOS 1.20: for each channel text, integer and real headers, comments, and samples."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from orchestrator.digest import rounded
from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import (
    GET_AGAIN,
    Channel,
    Header,
    NotAccelerationError,
    counted,
    is_vertical_label,
    lines_matching,
    sections,
)
from orchestrator.motions.units import parse_unit
from orchestrator.reading.numbers import Line, parse_rows

_OPENING = r"\(Format\s+v\d+[.,]\d+\s+with\s+\d+\s+text\s+lines"
_PARTS = (r"Integer.header", r"Real.header", r"Comment\s+line.*follow", r"^[^|]*units\s*=.*Format")

# Positions in the numeric headers, from zero, and the azimuths that mean up, down and vertical.
_AZIMUTH, _MAGNITUDE, _RAW_STEP, _STEP_IN_MS = 53, 12, 33, 61
_VERTICAL = (400, 401, 402)


def recognises(header: Header) -> bool:
    return header.has(_OPENING)


def read(lines: Sequence[Line]) -> list[Channel]:
    parts = sections(lines, _OPENING)
    wanted = [part for part in parts if Header(part[:1]).has(r"acceleration(?! counts).*\(Format")]
    if not wanted:
        raise NotAccelerationError(Header(lines[:80]).text(r"^(.*?)(?: data)? ?\(Format"))
    return [_channel(part) for part in wanted]


def _channel(lines: Sequence[Line]) -> Channel:
    starts = [index for part in _PARTS for index in lines_matching(lines[:500], part)[:1]]
    if len(starts) < len(_PARTS) or starts != sorted(set(starts)):
        raise InputError(f"the header from line {lines[0].number} is not whole. {GET_AGAIN}")
    integers, reals = _block(lines[starts[0] : starts[1]]), _block(lines[starts[1] : starts[2]])
    header, opening = Header(lines[: starts[3]]), Header([lines[starts[3]]])
    body = lines[starts[3] + 1 :]
    end = next(iter(lines_matching(body, r"end.of.data|/&")), len(body))
    samples = counted(body[:end], opening.positive("count of points", "^"), _width(opening))
    component = _component(header)
    event, station = header.field("Origin"), header.text(r"Code: ?(\S+)")
    sensor = header.text("Location:(.*)") + header.text(r"<SCNL>\w+\.(\w\w)")
    return Channel(
        samples,
        _time_step(reals, len(samples), opening.number("approx")),
        parse_unit(opening.text(r"units ?=([^(,]*)")),
        component,
        integers[_AZIMUTH] in _VERTICAL or is_vertical_label(component),
        recording=f"{event} {station} {sensor}",
        metadata={
            "event": event,
            "station": station,
            "magnitude": float(reals[_MAGNITUDE]) if reals[_MAGNITUDE] > 0 else None,
        },
    )


def _width(opening: Header) -> int | None:
    return int(opening.text(r"Format ?= ?\(\d*[a-z](\d\d?)") or 0) or None


def _block(lines: Sequence[Line]) -> NDArray[np.float64]:
    opening = Header(lines[:1])
    values = parse_rows(lines[1:], _width(opening)).values
    if len(values) <= _STEP_IN_MS or len(values) != opening.number("^"):
        raise InputError(f"the header from line {lines[0].number} is not whole. {GET_AGAIN}")
    return values


def _component(header: Header) -> str:
    stated = re.sub(r"(?i) ?deg.*", "", header.text(r"^Sta Cha.*?: ?([^:(\n]*)\(R"))
    if stated.lower() in ("", "other", "othr"):
        return header.text(r"<SCNL>\w+\.(\w+)") or stated
    return stated


def _time_step(reals: NDArray[np.float64], count: int, duration: float | None) -> float:
    # The recorder's step serves where none is given for the series, unless it was resampled.
    dt = reals[_STEP_IN_MS] / 1000 if reals[_STEP_IN_MS] > 0 else reals[_RAW_STEP]
    if dt <= 0 or (duration and abs(count * dt - duration) > 1 + 0.1 * duration):
        raise InputError(f"its header gives no time step that fits its duration. {GET_AGAIN}")
    return rounded(dt)
