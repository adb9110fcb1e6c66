"""The confined core of a rectangular section, after Mander, Priestley and Park (1988)."""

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
    hoops, fc, fy = section.hoops, section.concrete.fc, section.steel.fy
    outside = 2 * section.cover - section.bar_diameter - hoops.diameter
    depth, width = section.depth - outside, section.width - outside
    # A column has as many legs each way; across a beam there is only the closed hoop.
    cross_legs = hoops.legs if kind == "column" else 2

    def squared_gaps(side: float, legs: int) -> float:
        gap = (side - 2 * section.cover) / (legs - 1) - section.bar_diameter
        return 2 * (legs - 1) * max(gap, 0.0) ** 2

    gaps = squared_gaps(section.width, hoops.legs) + squared_gaps(section.depth, cross_legs)
    clear_spacing = hoops.spacing - hoops.diameter
    effectiveness = (
        max(1 - gaps / (6 * width * depth), 0.0)
        * max(1 - clear_spacing / (2 * width), 0.0)
        * max(1 - clear_spacing / (2 * depth), 0.0)
        / (1 - section.bar_area / (width * depth))
    )
    leg_area_per_length = hoops.ratio * section.width / hoops.legs
    volumetric_ratio = leg_area_per_length * (hoops.legs / width + cross_legs / depth)
    pressure = 0.5 * effectiveness * volumetric_ratio * fy / fc
    gain = -1.254 + 2.254 * math.sqrt(1 + 7.94 * pressure) - 2 * pressure
    crushing = 0.004 + 1.4 * volumetric_ratio * fy * HOOP_FRACTURE_STRAIN / (gain * fc)
    return Core(
        depth=depth,
        width=width,
        strength=gain * fc,
        peak_strain=unconfined_peak_strain(section.concrete) * (1 + 5 * (gain - 1)),
        crushing_strain=crushing * section.concrete.spalling_strain / USUAL_SPALLING_STRAIN,
    )
