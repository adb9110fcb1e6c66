"""The DYNA format of ESM, ITACA and newer AFAD files."""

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
    return header.has("^EVENT_NAME ?:") and header.has("^(STATION_CODE|EVENT_DATE)")


def read(lines: Sequence[Line]) -> list[Channel]:
    header, body = split_header(lines)
    quantity = header.field("DATA_TYPE").lower()
    if quantity and ("acc" not in quantity or "spectr" in quantity):
        raise NotAccelerationError(quantity)
    samples = counted(body, header.positive("NDATA", "^NDATA"))
    unit = parse_unit(header.field("UNITS"))
    component = header.field("STREAM") or header.field("COMPONENT")
    event = header.field("EVENT_ID") or f"{header.field('EVENT_DATE')} {header.field('EVENT_TIME')}"
    station = header.field("STATION_CODE")
    instrument = f"{header.field('LOCATION')} {component[:-1] if len(component) == 3 else ''}"
    channel = Channel(
        samples,
        header.positive("SAMPLING_INTERVAL_S", "^SAMPLING_INTERVAL_S"),
        unit,
        component,
        is_vertical_label(component),
        recording=f"{event} {station} {instrument} {header.field('PROCESSING')}",
        metadata={
            "event": event,
            "station": station,
            "magnitude": header.number("^MAGNITUDE_W"),
            "vs30": header.number("^VS30_M/S"),
            "mechanism": header.field("FOCAL_MECHANISM"),
        },
        stated_peak=header.number(r"^PGA_CM/S\^2") if unit == "cm/s2" else None,
    )
    return [channel]
