"""ITACA's first format, with ten header lines."""

from collections.abc import Sequence

from orchestrator.motions.formats.channel import (
    Channel,
    Header,
    NotAccelerationError,
    counted,
    is_vertical_label,
    split_header,
)
from orchestrator.motions.units import parse_unit
from orchestrator.reading.numbers import Line


def recognises(header: Header) -> bool:
    return header.has("^Event Date & Time") and header.has("^Station Code / Name")


def read(lines: Sequence[Line]) -> list[Channel]:
    header, body = split_header(lines)
    if quantity := header.text(r"^(velocity|displacement) time"):
        raise NotAccelerationError(quantity)
    if header.has("spectr") and not header.has("time series"):
        raise NotAccelerationError("a spectrum")
    event, station = header.field("Event Date"), header.field("Station Code")
    component = header.field("Orientation")
    channel = Channel(
        counted(body, header.positive("number of data", "^Number of Data"), 14),
        header.positive("time increment", r"^Time Increment \(s\)"),
        parse_unit(header.text(r"time series in (\S+)")),
        component,
        is_vertical_label(component),
        recording=f"{event} {station}",
        metadata={"event": event, "station": station},
        stated_peak=header.number(r"^PGA \(m/s/s\)"),
    )
    return [channel]
