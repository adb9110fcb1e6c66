"""Taiwan's Central Weather Bureau: time and three components side by side."""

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
from orchestrator.motions.formats.clock import time_step
from orchestrator.motions.units import parse_unit
from orchestrator.reading.numbers import Line, parse_rows


def recognises(header: Header) -> bool:
    return header.has("^# ?StationCode") and header.has("^# ?(SampleRate|InstrumentKind)")


def read(lines: Sequence[Line]) -> list[Channel]:
    header, body = split_header(lines)
    rate = header.positive("sample rate", r"SampleRate\(Hz\)")
    count = rate * header.positive("record length", r"RecordLength\(sec\)")
    require_count(min(len(body), round(count)), count, body)
    components = re.findall(r"(\w+) ?\([-+]\)", header.field("DataSequence"))
    if not components:
        raise InputError(f"its header gives no DataSequence. {GET_AGAIN}")
    times, *columns = parse_rows(body, 10).table(1 + len(components)).T
    if abs(time_step(times, body) * rate - 1) > 1e-3:
        raise InputError(f"its times do not step at its sample rate of {rate:g} Hz. {GET_AGAIN}")
    event, station = header.field("Origin Time"), header.field("StationCode")
    return [
        Channel(
            samples,
            1 / rate,
            parse_unit(header.text(r"AmplitudeUnit ?: ?([^. \n]*)")),
            component,
            is_vertical_label(component),
            recording=f"{event} {station} {header.field('StartTime')}",
            metadata={"event": event, "station": station},
        )
        for component, samples in zip(components, columns, strict=True)
    ]
