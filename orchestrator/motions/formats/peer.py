"""PEER AT2, of every generation: a plain file whose title names the recording."""

import re
from collections.abc import Sequence
from dataclasses import replace

from orchestrator.motions.formats import plain
from orchestrator.motions.formats.channel import Channel, Header, is_vertical_label
from orchestrator.reading.numbers import Line

_TITLE = re.compile(
    r"(?P<name>[^:]*?)[, ]+(?P<date>\d+/\d+/(?P<year>\d+)(?:[, ]+\d[\d:]*)?) ?,"
    r"(?P<station>.*?), ?(?P<component>[^,( ]+)[, ]*(?:\(.*)?"
)


def recognises(header: Header) -> bool:
    return header.has(r"NPTS.*DT|^PEER .*DATABASE RECORD|^PACIFIC ENGINEERING")


def read(lines: Sequence[Line]) -> list[Channel]:
    channels = plain.read(lines)
    title = next(filter(None, map(_TITLE.fullmatch, plain.split_titles(lines)[0].lines)), None)
    if title is None or len(channels) > 1:
        return channels
    # NGA-West2, which writes the whole year, has a name for each event. Older titles do not.
    event = title["name"] if len(title["year"]) == 4 else f"{title['name']} {title['date']}"
    station = title["station"].strip()
    named = replace(
        channels[0],
        component=title["component"],
        is_vertical=is_vertical_label(title["component"]),
        recording=f"{event} {title['date']} {station}",
        metadata={"event": event, "station": station},
    )
    return [named]
