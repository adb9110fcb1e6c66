"""The keys of a frame file. Upper bounds are there to catch a wrong unit."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from orchestrator.reading.toml import Count, Positive, Table
from orchestrator.structures.frame import Form


def _between(low: float, high: float, unit: str) -> Any:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"should be from {low:g} to {high:g}, {unit}.")
        return value

    return AfterValidator(check)


Span = Annotated[float, _between(0.5, 50, "in metres")]
Size = Annotated[float, _between(0.05, 5, "in metres")]
Spacing = Annotated[float, _between(0.01, 1, "in metres")]
Diameter = Annotated[float, _between(0.002, 0.08, "in metres")]
SteelRatio = Annotated[float, _between(0.0001, 0.1, "as a fraction, not a percentage")]
Rotation = Annotated[float, _between(0.0001, 0.5, "in radians")]
ConcreteStrength = Annotated[float, _between(5, 150, "in MPa")]
SteelStrength = Annotated[float, _between(150, 1500, "in MPa")]


class Geometry(Table):
    storey_heights: list[Span] = Field(min_length=1)
    bay_widths: list[Span] = Field(min_length=1)
    rigid_offset: Annotated[float, _between(0, 2, "in metres")] = 0.0


class Loads(Table):
    floor_weights: list[Positive]


class ConcreteTable(Table):
    fc: ConcreteStrength
    modulus: Annotated[float, _between(5e3, 8e4, "in MPa")] | None = None


class SteelTable(Table):
    fy: SteelStrength
    modulus: Annotated[float, _between(1e5, 3e5, "in MPa")] = 200_000.0
    hardening: Annotated[float, _between(0, 0.2, "as a fraction of the modulus")] = 0.01


class Damping(Table):
    ratio: Annotated[float, _between(0, 0.3, "as a fraction of critical")] = 0.05
    modes: Annotated[list[Count], Field(min_length=2, max_length=2)] | None = None


class HingeTable(Table):
    my: Positive | None = None
    mc_my: Annotated[float, _between(1, 3, "as the peak moment over the yield one")] | None = None
    theta_p: Rotation | None = None
    theta_pc: Rotation | None = None
    cycles: Positive | None = Field(None, alias="lambda")
    stiffness: Annotated[float, _between(0.02, 3, "as a fraction of gross EI")] | None = None


class BeamHingeTable(HingeTable):
    my_sagging: Positive | None = None
    my_hogging: Positive | None = None


class MemberTable(Table):
    storeys: list[Count] | None = None
    depth: Size | None = None
    width: Size | None = None
    cover: Spacing | None = None
    bar_diameter: Diameter | None = None
    rho_sh: SteelRatio | None = None
    hoop_diameter: Diameter | None = None
    hoop_spacing: Spacing | None = None
    hoop_legs: Annotated[int, Field(ge=2)] | None = None
    fc: ConcreteStrength | None = None
    fy: SteelStrength | None = None


class ColumnTable(MemberTable):
    lines: list[Count] | None = None
    rho_total: SteelRatio | None = None
    bars: Annotated[int, Field(ge=4)] | None = None
    web_share: Annotated[float, _between(0, 0.8, "as a fraction of the bars")] | None = None
    axial_ratio: Annotated[float, _between(0, 0.9, "as a fraction")] | None = None
    hinge: HingeTable | None = None


class BeamTable(MemberTable):
    bays: list[Count] | None = None
    rho_top: SteelRatio | None = None
    rho_bottom: SteelRatio | None = None
    top_bars: Count | None = None
    bottom_bars: Count | None = None
    slab_steel: Annotated[float, _between(0, 0.05, "in square metres")] | None = None
    slab_stiffness: Annotated[float, _between(1, 5, "as a factor on EI")] | None = None
    hinge: BeamHingeTable | None = None


class FrameFile(Table):
    form: Form = "lumped"
    geometry: Geometry
    loads: Loads
    concrete: ConcreteTable
    steel: SteelTable
    damping: Damping = Damping()
    columns: list[ColumnTable]
    beams: list[BeamTable]
