"""Files that are whole or absent, and that tell when they have been damaged."""

import contextlib
import errno
import io
import os
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from orchestrator.errors import OrchestratorError

PARTIAL = ".partial"
# HDF5 ignores what follows its own end, so the checksum can travel inside the file.
_SEAL = b"\nsealed:"
_SEAL_SIZE = len(_SEAL) + 4
_CHUNK = 1 << 22


class StorageError(OrchestratorError):
    """The disk refused."""


@contextlib.contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "The disk is full: make room" if full else "Correct that"
        raise StorageError(
            f"{path}: cannot be written: {error.strerror or error}. {remedy}, then run the same "
            "command to carry on. What is already stored is safe."
        ) from None


@contextlib.contextmanager
def replacing(path: Path, *, sealed: bool = True) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is written and on the disk."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}{PARTIAL}")
    with explained(path):
        try:
            with partial.open("w+b") as file:
                yield file
                if sealed:
                    file.write(_seal(file, file.seek(0, io.SEEK_END)))
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    _sync_folder(path.parent)


def is_sealed(file: BinaryIO) -> bool:
    """Whether the file ends as we end ours. One that was cut short, or edited, does not."""
    file.seek(max(file.seek(0, io.SEEK_END) - _SEAL_SIZE, 0))
    return file.read(len(_SEAL)) == _SEAL


def is_intact(file: BinaryIO) -> bool:
    return is_sealed(file) and _seal(file, file.seek(-_SEAL_SIZE, io.SEEK_END)) == file.read()


def _seal(file: BinaryIO, size: int) -> bytes:
    """Leaves the file at `size`."""
    file.seek(0)
    checksum = 0
    for start in range(0, size, _CHUNK):
        checksum = zlib.crc32(file.read(min(_CHUNK, size - start)), checksum)
    return _SEAL + checksum.to_bytes(4, "big")


def _sync_folder(folder: Path) -> None:
    # Some network file systems cannot sync a folder, and need not.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
