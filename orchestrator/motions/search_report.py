"""The search report in a PEER download: each file's earthquake, distance and site."""

import re
from dataclasses import dataclass
from itertools import takewhile

from orchestrator.errors import InputError
from orchestrator.motions.files import READ_ERRORS, File, read_file
from orchestrator.reading.cells import find_table
from orchestrator.reading.numbers import parse_number
from orchestrator.reading.text import decode

_NUMBERS = {
    "record sequence number": "rsn",
    "magnitude": "magnitude",
    "rrup (km)": "rrup",
    "rjb (km)": "rjb",
    "vs30 (m/sec)": "vs30",
    "scale factor": "peer_scale",
}
_WORDS = {"earthquake name": "event", "station name": "station", "mechanism": "mechanism"}
_FILES = {
    "horizontal-1 acc. filename": "H1",
    "horizontal-2 acc. filename": "H2",
    "vertical acc. filename": "V",
}


@dataclass(frozen=True)
class Listing:
    role: str  # H1, H2 or V
    metadata: dict[str, float | str]


def is_search_report(text: str) -> bool:
    return "time series search report" in text[:1000].lower()


def listings_in(folder: File) -> dict[str, Listing]:
    """What the reports in a folder say, by the lower-case stem of each file name."""
    try:
        tables = [one for one in folder.iterdir() if one.name.lower().endswith(".csv")]
    except READ_ERRORS:
        return {}
    listings: dict[str, Listing] = {}
    for report in sorted(filter(_starts_as_report, tables), key=lambda one: one.name):
        try:
            listings |= _listings(read_file(report))
        except InputError as error:
            raise InputError(f"its search report {report.name}: {error}") from None
    return listings


def _starts_as_report(file: File) -> bool:
    try:
        if not file.is_file():
            return False
        with file.open("rb") as stream:
            return is_search_report(decode(stream.read(2000)))
    except READ_ERRORS:
        return False


def _listings(text: str) -> dict[str, Listing]:
    table = find_table(text, lambda heading: heading.lower() in _FILES)
    if table is None:
        raise InputError("has no table of records. Download it again, or remove it.")
    listings = {}
    for cells in takewhile(lambda row: len(row) != 1, table.rows.values()):
        row = dict(zip(map(str.lower, table.headings), cells, strict=False))
        for heading, role in _FILES.items():
            stem = re.sub(r"^.*[/\\]|\.at2$", "", row.get(heading, "").lower())
            listings[stem] = Listing(role, _metadata(row))
    return listings


def _metadata(row: dict[str, str]) -> dict[str, float | str]:
    numbers = {key: parse_number(row.get(heading, "")) for heading, key in _NUMBERS.items()}
    # PEER writes -999 for an unknown number, and "_" for a comma in a name.
    words = {key: row.get(heading, "").replace("_ ", ", ") for heading, key in _WORDS.items()}
    return {
        **{key: value for key, value in numbers.items() if value is not None and value >= 0},
        **{key: value for key, value in words.items() if value},
    }
