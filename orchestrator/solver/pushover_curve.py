"""What is asked of a pushover, what comes of it, and FEMA P695's measures of that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from orchestrator.solver.run import STANDARD_GRAVITY, Model, Realization

Pattern = Literal["first-mode", "triangular", "uniform"]
# Why the push ended. A stall says nothing about the strength that remained.
Ending = Literal["strength_lost", "collapse_drift", "collapse_capacity", "stalled"]

_ULTIMATE_STRENGTH = 0.8  # of the greatest


@dataclass(frozen=True)
class Push:
    model: Model
    realization: Realization = field(default_factory=Realization)
    pattern: Pattern = "first-mode"
    collapse_drift: float = 0.1
    direction: int = 1  # 2 for the transverse direction of a 3D model


@dataclass(frozen=True)
class Pushover:
    """By step, from the state under gravity. Forces are in the model's unit."""

    ending: Ending
    roof_displacement: tuple[float, ...]  # m
    base_shear: tuple[float, ...]
    storey_drifts: tuple[tuple[float, ...], ...]  # ordered as those of a run
    capacity_ratios: Mapping[str, tuple[float, ...]]
    height: float  # m
    weight: float
    period: float  # s; this and the next two are of the first mode in the direction pushed
    mass_ratio: float
    c0: float  # roof displacement over spectral displacement


@dataclass(frozen=True)
class P695:
    """None stands for what the pushover did not establish, and `warnings` say why."""

    max_shear: float
    yield_displacement: float | None  # effective, m
    ultimate_displacement: float | None  # m
    ductility: float | None  # period-based
    overstrength: float | None
    warnings: tuple[str, ...]


def p695(
    curve: Pushover, design_shear: float | None = None, code_period: float | None = None
) -> P695:
    """`design_shear` is in the unit of the curve's shear, and `code_period` is Cu Ta."""
    shear, peak = np.array(curve.base_shear), max(curve.base_shear)
    ultimate, warnings = _ultimate_displacement(curve), []
    reached = f"a roof drift of {max(curve.roof_displacement) / curve.height:.2%}"
    if curve.ending == "stalled":
        warnings.append(f"The pushover stalled at {reached}. That is not a loss of strength.")
    if ultimate is None:
        warnings.append(
            f"The pushover ends at {reached}, before a fifth of the strength is lost, so it gives "
            "no ultimate displacement or ductility."
        )
    if (drop := -np.diff(shear, prepend=0).min()) > (1 - _ULTIMATE_STRENGTH) * peak:
        warnings.append(f"The shear falls by {drop / peak:.0%} of its peak in one step. Check why.")
    if curve.ending == "stalled" and shear[-1] >= 0.99 * peak:
        warnings.append("It had not passed its peak, so the greatest shear is only a lower bound.")
        return P695(peak, None, None, None, None, tuple(warnings))
    if curve.ending == "collapse_drift" and shear.argmax() == len(shear) - 1:
        warnings.append("The shear was still rising at the collapse drift, and is taken there.")
    period = max(curve.period, code_period or 0.0)
    effective = curve.c0 * peak / curve.weight * STANDARD_GRAVITY * (period / (2 * math.pi)) ** 2
    return P695(
        max_shear=peak,
        yield_displacement=effective,
        ultimate_displacement=ultimate,
        ductility=None if ultimate is None else ultimate / effective,
        overstrength=peak / design_shear if design_shear else None,
        warnings=tuple(warnings),
    )


def _ultimate_displacement(curve: Pushover) -> float | None:
    # The roof can move back as a storey gives way, but has been as far as it has been.
    roof, shear = np.maximum.accumulate(curve.roof_displacement), np.array(curve.base_shear)
    top, level = int(shear.argmax()), _ULTIMATE_STRENGTH * shear.max()
    for step in top + 1 + np.flatnonzero(shear[top + 1 :] <= level)[:1]:
        return float(np.interp(level, shear[[step, step - 1]], roof[[step, step - 1]]))
    # A collapse mechanism that the model does not simulate sets the limit too.
    return float(roof[-1]) if curve.ending == "collapse_capacity" else None
