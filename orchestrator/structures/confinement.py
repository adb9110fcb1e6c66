"""The confined core of a section, after Mander, Priestley and Park (1988)."""

import math
from dataclasses import dataclass

from orchestrator.structures.frame import USUAL_SPALLING_STRAIN, Concrete, Kind, Section

HOOP_FRACTURE_STRAIN = 0.09


@dataclass(frozen=True)
class Core:
    """Sizes are to the centre lines of the hoops; compression is positive."""

    depth: float
    width: float
    strength: float
    peak_strain: float
    crushing_strain: float


def unconfined_peak_strain(concrete: Concrete) -> float:
    """0.002, or more for a strong concrete: the curve exists only if it is softer than elastic."""
    return max(0.002, 1.25 * concrete.fc / concrete.modulus)


def confined_core(section: Section, kind: Kind) -> Core:
    fc, fy = section.concrete.fc, section.hoop_fy
    depth, width = section.depth - 2 * section.hoop_cover, section.width - 2 * section.hoop_cover
    effectiveness, volumetric_ratio = _hoop_action(section, kind, depth, width)
    pressure = 0.5 * effectiveness * volumetric_ratio * fy / fc
    # Beyond this pressure the fitted curve turns down.
    pressure = min(pressure, 2.0)
    gain = -1.254 + 2.254 * math.sqrt(1 + 7.94 * pressure) - 2 * pressure
    crushing = 0.004 + 1.4 * volumetric_ratio * fy * HOOP_FRACTURE_STRAIN / (gain * fc)
    return Core(
        depth=depth,
        width=width,
        strength=gain * fc,
        peak_strain=unconfined_peak_strain(section.concrete) * (1 + 5 * (gain - 1)),
        crushing_strain=crushing * section.concrete.spalling_strain / USUAL_SPALLING_STRAIN,
    )


def _hoop_action(section: Section, kind: Kind, depth: float, width: float) -> tuple[float, float]:
    """The part of the core that the hoops confine, and their volume over the core's."""
    hoops = section.hoops
    clear_spacing = hoops.spacing - hoops.diameter
    between_hoops = math.prod(max(1 - clear_spacing / (2 * side), 0.0) for side in (depth, width))
    legs_per_length = hoops.ratio * section.width
    if section.circular:
        concrete_share = 1 - section.bar_area / (math.pi / 4 * depth**2)
        return between_hoops / concrete_share, 2 * legs_per_length / depth

    def squared_gaps(side: float, legs: float) -> float:
        gap = (side - 2 * section.cover) / (legs - 1) - section.bar_diameter
        return 2 * (legs - 1) * max(gap, 0.0) ** 2

    # A column has as many legs each way; across a beam there is only the closed hoop.
    cross_legs = hoops.legs if kind == "column" else 2
    gaps = squared_gaps(section.width, hoops.legs) + squared_gaps(section.depth, cross_legs)
    between_bars = max(1 - gaps / (6 * width * depth), 0.0)
    return (
        between_bars * between_hoops / (1 - section.bar_area / (width * depth)),
        legs_per_length * (1 / width + cross_legs / hoops.legs / depth),
    )
