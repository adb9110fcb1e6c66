"""AFAD's older format: three components side by side, in gal."""

import re
from collections.abc import Sequence

from orchestrator.errors import InputError
from orchestrator.motions.formats.channel import (
    GET_AGAIN,
    Channel,
    Header,
    is_vertical_label,
    require_count,
    split_header,
)
from orchestrator.reading.numbers import Line, parse_rows


def recognises(header: Header) -> bool:
    return header.has("^STRONG GROUND MOTION RECORDS OF T")


def read(lines: Sequence[Line]) -> list[Channel]:
    header, body = split_header(lines)
    require_count(len(body), header.positive("number of data", "^NUMBER OF DATA"), body)
    components = re.findall("N-S|E-W|U-D", header.lines[-1].upper())
    if not components:
        raise InputError(f"no line above its samples names the columns. {GET_AGAIN}")
    table = parse_rows(body).table(len(components))
    event, station = header.field("EARTHQUAKE DATE"), header.field("STATION ID")
    magnitude = header.number("^EARTHQUAKE MAGNITUDE", " ?Mw")
    return [
        Channel(
            samples,
            header.positive("sampling interval", r"^SAMPLING INTERVAL \(sec\)"),
            "cm/s2",
            component,
            is_vertical_label(component),
            recording=f"{event} {station}",
            metadata={"event": event, "station": station, "magnitude": magnitude},
            stated_peak=header.number(rf"\({component}\)"),
        )
        for component, samples in zip(components, table.T, strict=True)
    ]
