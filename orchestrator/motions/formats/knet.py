"""K-NET and KiK-net ASCII: counts about an offset."""

from collections.abc import Sequence

from orchestrator.motions.formats.channel import (
    NUMBER,
    Channel,
    Header,
    counted,
    is_vertical_label,
    split_header,
)
from orchestrator.reading.numbers import Line

# KiK-net numbers its channels. Sensor 1 is down the borehole, and sensor 2 at the surface.
_KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(header: Header) -> bool:
    return header.has("^Origin Time") and header.has(r"^Station Lat\.")


def read(lines: Sequence[Line]) -> list[Channel]:
    header, body = split_header(lines)
    rate = header.positive("sampling frequency", r"^Sampling Freq\(Hz\)")
    duration = header.positive("duration", r"^Duration Time\(s\)")
    gal = header.positive("scale factor", "^Scale Factor", r" ?\(gal\)")
    per_counts = header.positive("scale factor", rf"^Scale Factor {NUMBER} ?\(gal\) ?/")
    counts = counted(body, max(rate * duration, 1))
    direction = header.text(r"^Dir\.(.*)")
    component = _KIK_NET.get(direction, direction)
    in_borehole = component.endswith("1")
    event, station = header.text("^Origin Time(.*)"), header.text("^Station Code(.*)")
    channel = Channel(
        (counts - counts.mean()) * (gal / per_counts),
        1 / rate,
        "cm/s2",
        component,
        is_vertical_label(component),
        recording=f"{event} {station} {in_borehole}",
        metadata={"event": event, "station": station},
        stated_peak=header.number(r"^Max\. Acc\. \(gal\)"),
        warnings=("recorded down a borehole, not at the surface.",) if in_borehole else (),
    )
    return [channel]
