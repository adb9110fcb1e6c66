"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, and samples in cm/s2."""

from collections.abc import Sequence

from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import (
    GET_AGAIN,
    Channel,
    Header,
    NotAccelerationError,
    counted,
    is_vertical_label,
    lines_matching,
)
from orchestrator.reading.numbers import Line, parse_rows

_KIND = r"^\d ((?:un)?corrected accelerogram|velocity|displacement|response spectra|fourier.*)"
_UNDEFINED = 1e38

# Positions in the numeric headers, from zero.
_ANGLE_FROM_UP, _COUNT = 12, 16
_RATE, _MAGNITUDE = 1, 5


def recognises(header: Header) -> bool:
    return header.has(_KIND) and header.has("-32768|^station ?=")


def read(lines: Sequence[Line]) -> list[Channel]:
    start = next(iter(lines_matching(lines[:80], r"^\W*(-?\d+[\s,;]+){7}-?\d+\W*$")), 0)
    header = Header(lines[: start or 80])
    kind = header.text(_KIND).lower()
    if "accelerogram" not in kind:
        raise NotAccelerationError(kind)
    numbers = parse_rows(lines[start : start + 16]).values if start else ()
    if len(numbers) != 98:
        raise InputError(f"its numeric header is not whole. {GET_AGAIN}")
    integers, reals = numbers[:48], numbers[48:]
    if not 0 < reals[_RATE] < _UNDEFINED:
        raise InputError("is sampled at uneven times. Use the corrected record.")
    body = [line for line in lines[start + 16 :] if not line.text.lstrip(' "').startswith("|")]
    event = header.text(r"^(\d{4} \d+ \d+ .*)")
    station, component = header.text("station ?=(.*?)component"), header.text("component ?=(.*)")
    magnitude = float(reals[_MAGNITUDE])
    channel = Channel(
        counted(body, integers[_COUNT], 10),
        1 / float(reals[_RATE]),
        "cm/s2",
        component,
        integers[_ANGLE_FROM_UP] in (0, 180) or is_vertical_label(component),
        recording=f"{event} {station} {kind}",
        metadata={
            "event": event,
            "station": station,
            "magnitude": magnitude if 0 < magnitude < _UNDEFINED else None,
        },
        stated_peak=header.number(r"\bpk(?: acc)?"),
    )
    return [channel]
