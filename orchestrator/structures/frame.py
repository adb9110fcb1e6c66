"""A planar moment frame and its members."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Form = Literal["lumped", "fiber"]
Kind = Literal["beam", "column"]

KPA_PER_MPA = 1000.0
USUAL_SPALLING_STRAIN = 0.006


@dataclass(frozen=True)
class Concrete:
    fc: float
    modulus_factor: float = 4700.0
    ultimate_strain: float | None = None  # unconfined; None for the usual one

    @property
    def modulus(self) -> float:
        return self.modulus_factor * float(self.fc**0.5)

    @property
    def spalling_strain(self) -> float:
        return self.ultimate_strain or USUAL_SPALLING_STRAIN


@dataclass(frozen=True)
class Steel:
    fy: float
    modulus: float = 200_000.0
    hardening: float = 0.01


@dataclass(frozen=True)
class Hoops:
    diameter: float
    spacing: float
    legs: int
    ratio: float  # area of the legs / (spacing x width)


@dataclass(frozen=True)
class Section:
    """A rectangle. Steel is in areas; a column's top and bottom are its two faces."""

    depth: float
    width: float
    cover: float  # from a face to the centres of its bars
    top_steel: float
    bottom_steel: float
    web_steel: float
    slab_steel: float
    bar_diameter: float
    hoops: Hoops
    concrete: Concrete
    steel: Steel

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def inertia(self) -> float:
        return self.width * self.depth**3 / 12

    @property
    def effective_depth(self) -> float:
        return self.depth - self.cover

    @property
    def bar_area(self) -> float:
        return self.top_steel + self.bottom_steel + self.web_steel


@dataclass(frozen=True)
class Member:
    kind: Kind
    storey: int  # from 1; a beam belongs to the storey below it
    position: int  # its bay or column line, from 1 at the left
    section: Section
    span: float  # between the centres of its joints
    offsets: tuple[float, float]  # rigid lengths at its left and right, or lower and upper, ends
    axial_load: float = 0.0
    slab_stiffness: float = 1.0
    hinge_values: Mapping[str, float] = field(default_factory=dict)  # in place of predictions
    hinge_factors: Mapping[str, float] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.kind} {self.storey}.{self.position}"

    @property
    def length(self) -> float:
        """Between the two hinges."""
        return self.span - sum(self.offsets)

    @property
    def axial_ratio(self) -> float:
        return self.axial_load / (self.section.area * self.section.concrete.fc * KPA_PER_MPA)

    @property
    def joints(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """(floor, column line) at each end; the ground is floor 0."""
        if self.kind == "beam":
            return (self.storey, self.position), (self.storey, self.position + 1)
        return (self.storey - 1, self.position), (self.storey, self.position)


@dataclass(frozen=True)
class Frame:
    form: Form
    storey_heights: tuple[float, ...]
    bay_widths: tuple[float, ...]
    floor_weights: tuple[float, ...]
    members: tuple[Member, ...]
    damping_ratio: float
    damping_modes: tuple[int, int]
    gravity_loads: tuple[float, ...] | None = None  # where they are not the floor weights

    @property
    def floor_loads(self) -> tuple[float, ...]:
        """The gravity load that the frame's own columns take from each floor."""
        return self.gravity_loads or self.floor_weights


def member_name(kind: Kind, storey: int, position: int) -> str:
    return f"the {kind} at storey {storey}, {'bay' if kind == 'beam' else 'line'} {position}"


def tributary_shares(bay_widths: tuple[float, ...]) -> list[float]:
    """The part of a floor that each column line carries."""
    edged = (0.0, *bay_widths, 0.0)
    total = 2 * sum(bay_widths)
    return [(edged[line] + edged[line + 1]) / total for line in range(len(bay_widths) + 1)]
