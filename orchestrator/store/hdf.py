"""HDF5 files of this product.

They are opened through Python's own file objects. HDF5 then takes no locks, which network file
systems lack and notebooks hold, and never meets a failed write, from which it cannot recover.
"""

import contextlib
import io
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from orchestrator.errors import InputError
from orchestrator.store.files import replacing

FORMAT_VERSION = 1
ATTRIBUTES = ""  # the key of a group's attributes in a tree; no dataset can have this name
# What h5py raises for a file that is not what it should be.
UNREADABLE = (OSError, KeyError, RuntimeError, ValueError, OverflowError, TypeError)

Tree = Mapping[str, Any]  # of arrays, lists of text, and further trees


class Output(io.RawIOBase):
    """Passes writes on until one fails, and hides that failure from HDF5 until asked."""

    def __init__(self, file: BinaryIO) -> None:
        self._raw = io.FileIO(file.fileno(), "r+", closefd=False)
        self._failure: OSError | None = None

    def raise_any_failure(self) -> None:
        if self._failure:
            raise self._failure

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while rest and not self._failure:
                rest = rest[self._raw.write(rest) :]
        except OSError as failure:
            self._failure = failure
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return self._raw.truncate(size)
        except OSError as failure:
            self._failure = self._failure or failure
            return 0

    def readinto(self, buffer: Any) -> int | None:
        return self._raw.readinto(buffer)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._raw.seek(offset, whence)


@contextlib.contextmanager
def creating(path: Path) -> Iterator[tuple[h5py.File, Output]]:
    with replacing(path) as file:
        output = Output(file)
        try:
            with h5py.File(output, "w", libver=("v108", "v108")) as root:
                root.attrs["format_version"] = FORMAT_VERSION
                yield root, output
        finally:
            output.raise_any_failure()


def refuse_newer(root: h5py.File, path: Path) -> None:
    version = root.attrs.get("format_version", 0)
    if isinstance(version, int | np.integer) and version > FORMAT_VERSION:
        raise InputError(
            f"{path}: is in format {version}, newer than format {FORMAT_VERSION}, which this "
            "version of opensees-orchestrator reads. Upgrade it, or choose another folder. "
            "Nothing was changed."
        )


def write_tree(group: h5py.Group, tree: Tree) -> None:
    group.attrs.update(tree.get(ATTRIBUTES, {}))
    for name, value in tree.items():
        if name == ATTRIBUTES:
            continue
        link = "%2E" if name == "." else name.replace("/", "%2F")
        while link != name and (link in tree or link in group):
            link += "_"
        if isinstance(value, Mapping):
            write_tree(group.create_group(link, track_order=True), value)
        elif isinstance(value, list):
            text = [item.replace("\0", "").encode(errors="backslashreplace") for item in value]
            group.create_dataset(link, data=np.array(text, dtype=h5py.string_dtype()))
        else:
            group.create_dataset(link, data=value)
        if link != name:
            group[link].attrs["name"] = name


def read_tree(group: h5py.Group, *, without: tuple[str, ...] = ()) -> Tree:
    tree: dict[str, Any] = {ATTRIBUTES: dict(group.attrs)}
    for link, item in group.items():
        name = item.attrs.get("name", link)
        if link in without:
            continue
        if isinstance(item, h5py.Group):
            tree[name] = read_tree(item)
        else:
            is_text = h5py.check_string_dtype(item.dtype)
            tree[name] = item.asstr()[()].tolist() if is_text else item[()]
    return tree


def branches(tree: Tree) -> dict[str, Any]:
    return {name: value for name, value in tree.items() if name != ATTRIBUTES}
