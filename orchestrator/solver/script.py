"""A user's own OpenSeesPy model, as a value that can travel to another machine."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Script:
    name: str  # which of `files` to run
    files: Mapping[str, bytes]  # by path, relative to the folder that holds them all
    function: str | None
    floor_nodes: tuple[int, ...]
    g: float
    output_folders: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class ScriptOnDisk:
    """A script where the user keeps it, before we know which other files it needs."""

    path: Path
    function: str | None
    floor_nodes: tuple[int, ...]
    g: float
    other_files: tuple[Path, ...] = ()
