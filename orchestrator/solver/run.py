"""What goes into the solver, and what comes out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orchestrator.motions import Modes
from orchestrator.outcome import Outcome
from orchestrator.solver.script import Script
from orchestrator.structures.frame import Frame

# Part of every run's identity. Raise it with any change to this package or to `structures` that
# alters a result, so that no stored result outlives the mechanics that made it.
MECHANICS_REVISION = 4

STANDARD_GRAVITY = 9.80665

Model = Frame | Script
Array = NDArray[np.float64]
# One row per stored step. Columns: the step's number, storey drifts, capacity ratios by name.
# Whatever goes by storey or floor has, in 3D, all those of the first direction, then the second.
History = NDArray[np.float32]


@dataclass(frozen=True)
class Settings:
    longest_step: float  # s
    steps_per_period: int  # at least, in the first period
    merge_samples: bool  # whether a step may span several samples, or skip a quiet start
    tolerance: float  # m, on the displacement increment
    free_periods: float  # of free vibration after the record
    iterations: int = 30
    extrapolate: bool | None = None  # whether a lumped frame's steps start from its velocities
    # The force that a fibre frame's step may leave unbalanced, over its elastic base shear.
    unbalance: float | None = None


@dataclass(frozen=True)
class Realization:
    """Sampled variables: `values` replace the model's own, and `factors` multiply them."""

    values: Mapping[str, float] = field(default_factory=dict)
    factors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Motion:
    """Ground accelerations in g, at one time step."""

    dt: float
    horizontal: Array
    vertical: Array | None = None
    transverse: Array | None = None  # along the second horizontal axis of a 3D model

    def __post_init__(self) -> None:
        if self.transverse is not None and len(self.transverse) != len(self.horizontal):
            raise ValueError("the two horizontal components must be padded to one length")


@dataclass(frozen=True)
class Run:
    model: Model
    realization: Realization
    motion: Motion
    scale: float
    collapse_drift: float
    settings: Settings
    keep_every: int = 1  # steps between the rows of its history; 0 for no history

    def without_shortcuts(self) -> "Run":
        return replace(self, settings=replace(self.settings, unbalance=None))


@dataclass(frozen=True, slots=True)
class Result:
    outcome: Outcome
    message: str = ""
    seconds: float = 0.0
    dt: float = 0.0
    steps: int = 0
    fallbacks: int = 0
    repeated: bool = False  # without shortcuts, having stalled with them
    peak_drifts: tuple[float, ...] = ()
    residual_drifts: tuple[float, ...] = ()  # of a completed run only
    floor_accelerations: tuple[float, ...] = ()  # absolute, in g, the ground first
    capacity_ratios: Mapping[str, float] = field(default_factory=dict)
    governing: Mapping[str, str] = field(default_factory=dict)  # the member that sets each
    keep_every: int = 0
    pushover: Mapping[str, Any] | None = None  # of a static run: a `Pushover`, as plain data
    history: History | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Survey:
    """What building a model, once, tells about it."""

    opensees: str
    modes: Modes
    storeys: int
    drift_per_metre: float  # first mode: peak storey drift for a unit spectral displacement
    capacities: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    collapse_capacity: str | None = None  # a run also ends as collapsed when this one reaches 1
    weight: float = 0.0  # in the model's unit of force
    member_table: tuple[dict[str, Any], ...] = ()
    directions: int = 1  # of sway: two for a 3D model, whose `modes` are the first direction's
    transverse_periods: tuple[float, ...] = ()
    transverse_mass_ratios: tuple[float, ...] = ()
    failure_drift: float | None = None  # of a frame: a guess at the storey drift it can bear
    storey_heights: tuple[float, ...] = ()  # in the model's unit of length
    # For each of `modes`: the floors' sways, ground first, for a unit spectral displacement.
    mode_shapes: tuple[Sequence[float], ...] = ()
    fiber_form: "Survey | None" = None  # of the other half of a mixed model
