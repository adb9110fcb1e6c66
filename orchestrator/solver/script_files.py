"""Finding the files that a script depends on, and laying them out again elsewhere.

Every run uses such a copy. A file that was missed is then absent, and an error, where in the
user's own folder it could change a result without changing the run's identity.
"""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError
from orchestrator.solver.run import Realization
from orchestrator.solver.script import Script, ScriptOnDisk
from orchestrator.solver.script_runner import execute, is_users


def gather(on_disk: ScriptOnDisk, realization: Realization) -> Script:
    """Run the script where it lies and note what it opens."""
    read, written = _files_used(on_disk.path, on_disk.function, realization)
    inputs = read | {_absolute(path) for path in (on_disk.path, *on_disk.other_files)}
    root = Path(os.path.commonpath([path.parent for path in inputs]))
    outputs = {path.parent for path in written if path.is_relative_to(root)}
    script = Script(
        name=_absolute(on_disk.path).relative_to(root).as_posix(),
        files={path.relative_to(root).as_posix(): path.read_bytes() for path in sorted(inputs)},
        function=on_disk.function,
        floor_nodes=on_disk.floor_nodes,
        g=on_disk.g,
        output_folders=tuple(sorted(path.relative_to(root).as_posix() for path in outputs)),
        storey_heights=on_disk.storey_heights,
        capacities=on_disk.capacities,
        collapse_capacity=on_disk.collapse_capacity,
    )
    with tempfile.TemporaryDirectory() as folder:
        copy = Workspace(Path(folder, "copy")).lay_out(script)
        still_read = _files_used(copy, on_disk.function, realization)[0] & inputs
    return replace(script, in_place={p.relative_to(root).as_posix(): str(p) for p in still_read})


def _files_used(
    script: Path, function: str | None, realization: Realization
) -> tuple[set[Path], set[Path]]:
    """The user's files that it reads, and all that it writes."""
    with _opened_files() as (read, written):
        trace = execute(script, function, realization)
    # OpenSees opens the file of a time series itself, out of Python's sight.
    series = (word for call in trace.commands.get("timeSeries", []) for word in call[1:])
    named = [script.parent / word for word in series if isinstance(word, str)]
    opened = (*read, *trace.imported, *named)
    return {_absolute(path) for path in opened if is_users(path) and path.is_file()}, written


@contextlib.contextmanager
def _opened_files() -> Iterator[tuple[set[Path], set[Path]]]:
    """Those that Python reads, and those it writes."""
    read: set[Path] = set()
    written: set[Path] = set()
    listening = True  # an audit hook cannot be removed

    def note(event: str, details: tuple[Any, ...]) -> None:
        if listening and event == "open" and not isinstance(details[0], int):
            path = _absolute(os.fsdecode(details[0]))
            if details[2] & (os.O_WRONLY | os.O_CREAT):
                written.add(path)
            elif path not in written:
                read.add(path)

    sys.addaudithook(note)
    try:
        yield read, written
    finally:
        listening = False


def _absolute(path: str | Path) -> Path:
    """Without resolving links, since the script knows its files by the links' names."""
    return Path(os.path.normpath(Path.cwd() / path))


class Workspace:
    """A folder that holds a copy of the script last asked for."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: Script | None = None

    def lay_out(self, script: Script) -> Path:
        # A script that writes files could otherwise find those of the run before.
        if script != self._held or script.output_folders:
            shutil.rmtree(self._folder, ignore_errors=True)
            self._folder.mkdir(mode=0o700)
            for name in script.output_folders:
                (self._folder / name).mkdir(parents=True, exist_ok=True)
            for name, contents in script.files.items():
                (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
                (self._folder / name).write_bytes(contents)
            self._held = script
        return self._folder / script.name


def require_unchanged(script: Script) -> None:
    """Or a result would be stored under the identity of other contents."""
    for name, path in script.in_place.items():
        if not Path(path).is_file() or Path(path).read_bytes() != script.files[name]:
            raise InputError(f"{path} has changed since the campaign started. Run it again.")
