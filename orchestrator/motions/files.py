"""The files that a path, folder, zip or glob stands for, in a fixed order."""

import glob
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from orchestrator.errors import InputError
from orchestrator.reading.text import read_stream

File = Path | zipfile.Path

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)
READ_ERRORS = (OSError, *_ZIP_ERRORS)

_NEVER_RECORDS = re.compile(
    r".*\.(pdf|png|jpe?g|gif|svg|md|docx?|html?|xml|kml|py|ipynb|m|tcl|sh|log|h5|ini|db)", re.I
)


@dataclass(frozen=True)
class Found:
    file: File
    name: str  # its path below the source
    by_name: bool = False  # asked for by itself, so it cannot be passed over


def find_files(source: str, folder: Path, open_zips: ExitStack) -> list[Found]:
    """Nothing, if there is no such path and the source matches none as a pattern."""
    path = existing(source, folder)
    if path is None:
        return _matches(source, folder, open_zips)
    if path.is_dir():
        return _listing(_below(path), path, open_zips) or _no_files(path)
    if _is_zip(path):
        return _members(path, "", open_zips) or _no_files(path)
    return [Found(path, path.name, by_name=True)]


def existing(source: str, folder: Path) -> Path | None:
    """The path, also where it was written on a system with backslashes and no letter case."""
    if os.path.exists(path := folder / os.path.expanduser(source)):  # noqa: PTH110, PTH111
        return path
    if "\0" in source:
        return None
    alike = _glob(_any_case(glob.escape(source.replace("\\", "/"))), folder)
    return alike[0] if len(alike) == 1 else None


def read_file(file: File) -> str:
    try:
        with file.open("rb") as stream:
            return read_stream(stream)
    except READ_ERRORS as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot be read: {cause}. Check the file, or get it again.") from None


def folder_of(file: File) -> File:
    if isinstance(file, Path):
        return file.parent
    return zipfile.Path(file.root, file.at.removesuffix(file.name))


def _no_files(path: Path) -> list[Found]:
    raise InputError(f"{path}: holds no records. Check the path.")


def _matches(source: str, folder: Path, open_zips: ExitStack) -> list[Found]:
    pattern = PurePosixPath(os.path.expanduser(source.replace("\\", "/")))  # noqa: PTH111
    if not re.search(r"[*?[]", source) or "\0" in source:
        return []
    # The folders that exist are no part of the pattern, whatever brackets their names hold.
    root, parts = folder, list(pattern.parts)
    while len(parts) > 1 and (root / parts[0]).is_dir():
        root /= parts.pop(0)
    paths = _glob(_any_case("/".join(parts)), root)
    files = {file for path in paths for file in (_below(path) if path.is_dir() else [path])}
    return _listing(files, root, open_zips)


def _glob(pattern: str, root: Path) -> list[Path]:
    return [root / name for name in glob.glob(pattern, root_dir=root, recursive=True)]  # noqa: PTH207


def _any_case(pattern: str) -> str:
    def either(found: re.Match[str]) -> str:
        return found[0] if len(found[0]) > 1 else f"[{found[0].lower()}{found[0].upper()}]"

    return re.sub(r"\[[^\]]+\]|[a-zA-Z]", either, pattern)


def _below(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be listed: {error.strerror}. Check its rights.")

    seen = {folder.resolve()}
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        targets = {name: Path(parent, name).resolve() for name in folders}
        folders[:] = [n for n in sorted(folders) if targets[n] not in seen and not _is_hidden(n)]
        seen.update(targets.values())
        yield from (Path(parent, name) for name in names)


def _listing(paths: Iterable[Path], root: Path, open_zips: ExitStack) -> list[Found]:
    names = {path: path.relative_to(root).as_posix() for path in paths}
    # A broken link stays, to be reported. A pipe or a device would block the reader.
    wanted = [p for p in names if _may_be_record(names[p]) and (p.is_file() or not p.exists())]
    found = [Found(path, names[path]) for path in wanted if not _is_zip(path)]
    loose = {one.file.name for one in found}
    for archive in filter(_is_zip, wanted):
        members = _members(archive, f"{names[archive][:-4]}/", open_zips)
        # A download folder often holds a zip beside what was unpacked from it.
        if not all(member.file.name in loose for member in members):
            found += members
    return sorted(found, key=_natural_order)


def _members(path: Path, prefix: str, open_zips: ExitStack) -> list[Found]:
    try:
        archive = open_zips.enter_context(zipfile.ZipFile(path))
    except READ_ERRORS:
        raise InputError(f"{path}: not a whole zip file. Download it again.") from None
    names = {name for name in archive.namelist() if not name.endswith("/") and _may_be_record(name)}
    return sorted((Found(zipfile.Path(archive, n), prefix + n) for n in names), key=_natural_order)


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def _is_hidden(name: str) -> bool:
    return name not in (".", "..") and name.startswith((".", "__MACOSX", "~$"))


def _may_be_record(name: str) -> bool:
    return not any(map(_is_hidden, name.split("/"))) and not _NEVER_RECORDS.fullmatch(name)


def _natural_order(found: Found) -> tuple[str, str]:
    """RSN6 comes before RSN174, on any file system."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), found.name.casefold()), found.name
