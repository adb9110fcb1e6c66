"""A user's own OpenSeesPy model, as a value that can travel to another machine."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class MemberLimit:
    """One response of an element or a node, and what it can bear."""

    kind: Literal["element", "node"]
    tag: int
    response: tuple[str | int | float, ...]  # the words that OpenSees knows it by
    components: tuple[int, ...]  # counted from 1
    positive: float
    negative: float  # as a magnitude
    relative_to: int | None = None  # a node whose response is subtracted


@dataclass(frozen=True)
class ScriptMechanism:
    limits: tuple[MemberLimit, ...]  # those of one element or node make one member
    needed: int | None = None  # how many members must reach a limit; by default all


Capacities = Mapping[str, tuple[ScriptMechanism, ...]]


@dataclass(frozen=True)
class Script:
    name: str  # which of `files` to run
    files: Mapping[str, bytes]  # by path, relative to the folder that holds them all
    function: str | None
    floor_nodes: tuple[int, ...]
    g: float
    output_folders: tuple[str, ...] = field(default=(), compare=False)
    # Those of `files` that it reads where they lie, by an absolute path, and not from their copy.
    in_place: Mapping[str, str] = field(default_factory=dict, compare=False)
    storey_heights: tuple[float, ...] | None = None  # for floor nodes that coincide
    capacities: Capacities | None = None
    collapse_capacity: str | None = None


@dataclass(frozen=True)
class ScriptOnDisk:
    """A script where the user keeps it, before we know which other files it needs."""

    path: Path
    function: str | None
    floor_nodes: tuple[int, ...]
    g: float
    other_files: tuple[Path, ...] = ()
    storey_heights: tuple[float, ...] | None = None
    capacities: Capacities | None = None
    collapse_capacity: str | None = None
