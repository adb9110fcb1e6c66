"""One component of a ground motion, and the modes that some of its measures depend on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Record:
    name: str
    dt: float
    acceleration: NDArray[np.float64]  # g
    is_vertical: bool = False
    vertical: "Record | None" = None  # of the same station, at the same time step
    partner: "Record | None" = None  # the other horizontal component
    metadata: Mapping[str, float | str] = field(default_factory=dict)
    stripes: tuple[float, ...] = ()  # the levels it was selected for; none means all


@dataclass(frozen=True)
class Modes:
    """Sway modes, the longest first."""

    periods: tuple[float, ...]
    mass_ratios: tuple[float, ...]
    participations: tuple[float, ...]  # roof displacement for a unit spectral displacement
