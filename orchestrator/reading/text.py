"""Text as editors and spreadsheets save it."""

import codecs
import re
from pathlib import Path
from typing import IO

from orchestrator.errors import InputError

SIZE_LIMIT = 64_000_000  # bytes: four million samples as PEER writes them


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return read_stream(stream)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_stream(stream: IO[bytes]) -> str:
    # Counted as it arrives, since a zip or a pipe can hold more than it declares.
    raw = bytearray()
    while piece := stream.read(1 << 18):
        raw += piece
        if len(raw) > SIZE_LIMIT:
            raise InputError(
                f"larger than the limit of {SIZE_LIMIT // 10**6} MB. "
                "Check that it is the right file, or split it."
            )
    return decode(bytes(raw))


def decode(raw: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or a Windows code page."""
    # Control-Z ends files that have been through DOS.
    return re.sub(r"\r\r?\n|\r", "\n", _characters(raw)).lstrip("\ufeff").rstrip("\x1a")


def _characters(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", "replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    start = raw[:400]
    if start.count(0) > len(start) / 3:
        big_endian = start[::2].count(0) > start[1::2].count(0)
        return raw.decode("utf-16-be" if big_endian else "utf-16-le", "replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
