"""A column whose flexure, bar slip and shear act in series, after Setzler and Sezen (2008).

Deformations are drifts: displacements over the clear height.
"""

import math
from dataclasses import dataclass

import numpy as np

from orchestrator.structures.frame import KPA_PER_MPA, Member
from orchestrator.structures.moment_curvature import Bending, bar_stress, bending_of

SHEAR_PARAMETERS = ("shear_strength", "shear_drift", "axial_drift")
NEAR_COLLAPSE_STRENGTH_LOSS = 0.2

_CRACK_SLOPE = math.tan(math.radians(65))  # Elwood and Moehle (2005)
_LEAST_AXIAL_RATIO = 0.05  # the shear displacement at the peak is unbounded without load
# A spring in series feels only force, so it can fail only if it is weaker than the flexure.
_MOST_OF_FLEXURE = 0.95
_SHORTEST_FALL = 0.25  # of the drift at which it starts; a sheer drop would snap back


@dataclass(frozen=True)
class Failure:
    """The shear spring holds `force` for a while, and then falls to nothing."""

    force: float
    spring_drifts: tuple[float, float]  # at the start and the end of the fall
    drifts: tuple[float, float]  # of the whole column, likewise
    axial_drift: float

    @property
    def near_collapse(self) -> float:
        start, end = self.drifts
        return min(start + NEAR_COLLAPSE_STRENGTH_LOSS * (end - start), self.axial_drift)


@dataclass(frozen=True)
class ShearColumn:
    category: str
    vn: float  # shear strength
    vy: float  # shear at first yield
    vp: float  # shear at the flexural strength
    shear_stiffness: float  # force over drift
    slip: tuple[tuple[float, float], ...]  # moment and rotation at first yield, and at the peak
    failure: Failure | None


def shear_strength(column: Member) -> float:
    """Sezen and Moehle (2004), before any loss with ductility."""
    section = column.section
    cracking = 0.5 * math.sqrt(section.concrete.fc)
    compression = column.axial_ratio * section.concrete.fc
    hoops = section.hoops.ratio * section.hoop_fy * section.width * 0.8 * section.depth
    concrete = cracking / _aspect(column) * math.sqrt(1 + compression / cracking)
    return KPA_PER_MPA * (hoops + 0.8 * section.area * concrete)


def shear_column_of(column: Member) -> ShearColumn:
    bending = bending_of(column.section, "column", column.carried_load)
    vn = column.parameter("shear_strength", shear_strength(column))
    vy, vp = bending.first_yield / column.shear_span, bending.peak / column.shear_span
    bounds = {"I": vy, "II": 0.95 * vp, "III": 1.05 * vp, "IV": 1.4 * vp, "V": math.inf}
    category = next(name for name, bound in bounds.items() if vn < bound)
    stiffness = vn / column.parameter("shear_drift", _peak_shear_drift(column, vn))
    failure = None if category == "V" else _failure(column, bending, category, vn, stiffness)
    return ShearColumn(category, vn, vy, vp, stiffness, _slip_curve(column, bending), failure)


def _slip_curve(column: Member, bending: Bending) -> tuple[tuple[float, float], ...]:
    """The second point is kept beyond the first, for a section that peaks before it yields."""
    moment, rotation = bending.first_yield, _slip(column, bending, bending.first_yield)
    peak = max(bending.peak, 1.01 * moment)
    at_peak = max(_slip(column, bending, bending.peak), 1.01 * rotation * peak / moment)
    return (moment, rotation), (peak, at_peak)


def _failure(
    column: Member, bending: Bending, category: str, vn: float, stiffness: float
) -> Failure:
    section, vp = column.section, bending.peak / column.shear_span
    force = vn if category == "I" else min(vn, _MOST_OF_FLEXURE * vp)
    stress = vn / (section.width * 0.8 * section.depth) / KPA_PER_MPA
    plateau = vn / stiffness * max(4 - 12 * stress / section.concrete.fc, 1.05)
    bent = _bent(column, bending, force)
    start = bent + plateau
    if category in ("III", "IV"):
        delayed = max(_delayed_drift(column, min(vn, vp)), start)
        at_peak = _bent(column, bending, min(vn, vp)) + plateau
        start = delayed if category == "IV" else min(delayed, at_peak)
    axial = max(column.parameter("axial_drift", _axial_drift(column)), start)
    end = max(axial, (1 + _SHORTEST_FALL) * start)
    # Flexure and slip give back their elastic part as the force falls; the spring makes it up.
    vy = bending.first_yield / column.shear_span
    kept = max(bent - _bent(column, bending, vy) * force / vy, 0.0) if force > vy else 0.0
    return Failure(force, (start - bent, end - kept), (start, end), axial)


def _aspect(column: Member) -> float:
    return min(max(column.shear_span / (0.8 * column.section.depth), 2.0), 4.0)


def _peak_shear_drift(column: Member, vn: float) -> float:
    section = column.section
    load = math.sqrt(max(column.axial_ratio, _LEAST_AXIAL_RATIO))
    steel = section.steel.fy * section.bar_area / section.area
    uncracked = vn / (0.4 * section.concrete.modulus * KPA_PER_MPA * 0.8 * section.area)
    return max(steel / (5000 * _aspect(column) * load) - 0.0004, uncracked)


def _delayed_drift(column: Member, shear: float) -> float:
    """At shear failure after flexural yield (Elwood and Moehle 2005)."""
    section = column.section
    stress = shear / (section.width * 0.8 * section.depth) / KPA_PER_MPA
    demand = stress / math.sqrt(section.concrete.fc) + column.axial_ratio
    return max(0.03 + 4 * section.hoops.ratio - demand / 40, 0.01)


def _axial_drift(column: Member) -> float:
    section = column.section
    core_depth = section.depth - 2 * section.hoop_cover
    clamping = section.hoops.ratio * section.width * section.hoop_fy * KPA_PER_MPA * core_depth
    slope = _CRACK_SLOPE
    return 0.04 * (1 + slope**2) / (slope + column.carried_load / (clamping * slope))


def _bent(column: Member, bending: Bending, shear: float) -> float:
    """The drift by flexure and slip, with a plastic hinge half a section deep."""
    moment = shear * column.shear_span
    curvature = bending.curvature(moment)
    elastic = min(bending.curvature(bending.first_yield) * moment / bending.first_yield, curvature)
    plastic = (curvature - elastic) * column.section.depth / 2
    return elastic * column.shear_span / 3 + plastic + _slip(column, bending, moment)


def _slip(column: Member, bending: Bending, moment: float) -> float:
    """The rotation of an end as its bars pull out, against a bond that halves where they yield."""
    section, steel = column.section, column.section.steel
    yield_strain = steel.fy / steel.modulus
    # A spring needs some flexibility, even where the axial load keeps the bars out of tension.
    strain = max(bending.bar_strain(moment), 0.01 * yield_strain)
    stress = float(bar_stress(section, np.array(strain)))
    elastic = min(strain, yield_strain) * min(stress, steel.fy)
    plastic = 2 * (strain + yield_strain) * max(stress - steel.fy, 0.0)
    slip = (elastic + plastic) * section.bar_diameter / (8 * math.sqrt(section.concrete.fc))
    return slip * bending.curvature(moment) / strain
