"""A section as strips of concrete and rows of bars. Levels run upward from its mid-depth."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from orchestrator.structures.confinement import confined_core, unconfined_peak_strain
from orchestrator.structures.frame import Kind, Section

Array = NDArray[np.float64]

_CORE_LAYERS = 16
_COVER_LAYERS = 2
_RING_ROWS = 8
_RESIDUAL = 0.2  # of the peak stress, after Kent and Park (1971)


@dataclass(frozen=True)
class KentParkCurve:
    """Concrete in compression: a parabola to its peak, then a straight line to a residual."""

    strength: float
    peak_strain: float
    residual: float
    last_strain: float

    def stress(self, strain: Array) -> Array:
        rising = np.clip(strain / self.peak_strain, 0, 1)
        falling = np.clip((strain - self.peak_strain) / (self.last_strain - self.peak_strain), 0, 1)
        return self.strength * rising * (2 - rising) - (self.strength - self.residual) * falling


@dataclass(frozen=True)
class ManderCurve:
    """The curve of Mander et al. (1988), up to a strain at which the concrete is lost."""

    strength: float
    peak_strain: float
    last_strain: float
    modulus: float

    def stress(self, strain: Array) -> Array:
        x = np.where(strain < self.last_strain, np.maximum(strain, 0), 0.0) / self.peak_strain
        power = self.modulus / (self.modulus - self.strength / self.peak_strain)
        return np.asarray(self.strength * x * power / (power - 1 + x**power))


@dataclass(frozen=True)
class Patch:
    confined: bool
    strips: int
    bottom: float
    top: float
    width: float


@dataclass(frozen=True)
class Fibers:
    cover: KentParkCurve | ManderCurve
    core: ManderCurve | None
    patches: tuple[Patch, ...]
    bars: tuple[tuple[float, float], ...]  # level, area

    @cached_property
    def strips(self) -> dict[bool, Array]:
        """Levels and areas of the concrete, by whether it is confined."""
        found: dict[bool, list[tuple[float, float]]] = {}
        for patch in self.patches:
            thickness = (patch.top - patch.bottom) / patch.strips
            found.setdefault(patch.confined, []).extend(
                (patch.bottom + (strip + 0.5) * thickness, thickness * patch.width)
                for strip in range(patch.strips)
            )
        return {confined: np.array(pairs).T for confined, pairs in found.items()}


def fibers_of(section: Section, kind: Kind) -> Fibers:
    concrete, core = section.concrete, confined_core(section, kind)
    fc, spalling = concrete.fc, concrete.spalling_strain
    cover: KentParkCurve | ManderCurve
    if concrete.unconfined:
        cover = KentParkCurve(fc, concrete.peak_strain, _RESIDUAL * fc, spalling)
    else:
        cover = ManderCurve(fc, unconfined_peak_strain(concrete), spalling, concrete.modulus)
    inner = ManderCurve(core.strength, core.peak_strain, core.crushing_strain, concrete.modulus)
    face, edge = section.depth / 2, core.depth / 2
    if section.circular:
        patches = _circle(face, 0.0 if concrete.unconfined else edge)
    elif concrete.unconfined:
        patches = [Patch(False, _CORE_LAYERS + 2 * _COVER_LAYERS, -face, face, section.width)]
    else:
        patches = [
            Patch(True, _CORE_LAYERS, -edge, edge, core.width),
            Patch(False, _CORE_LAYERS // 2, -edge, edge, section.width - core.width),
            Patch(False, _COVER_LAYERS, edge, face, section.width),
            Patch(False, _COVER_LAYERS, -face, -edge, section.width),
        ]
    return Fibers(cover, None if concrete.unconfined else inner, tuple(patches), _bars(section))


def _bars(section: Section) -> tuple[tuple[float, float], ...]:
    arm = section.depth / 2 - section.cover
    if section.circular:
        angles = (math.pi * (row + 0.5) / _RING_ROWS for row in range(_RING_ROWS))
        return tuple((arm * math.cos(angle), section.bar_area / _RING_ROWS) for angle in angles)
    web = [(level, section.web_steel / 2) for level in (-arm / 3, arm / 3) if section.web_steel]
    return (arm, section.top_steel + section.slab_steel), (-arm, section.bottom_steel), *web


def _circle(radius: float, core_radius: float) -> list[Patch]:
    """Strips of the true area, thinner near the faces."""

    def area(of: float, bottom: float, top: float) -> float:
        def up_to(level: float) -> float:
            sine = min(max(level / of, -1.0), 1.0)
            return of**2 * (math.asin(sine) + sine * math.sqrt(1 - sine**2))

        return up_to(top) - up_to(bottom) if of else 0.0

    count = _CORE_LAYERS + 2 * _COVER_LAYERS
    levels = [-radius * math.cos(math.pi * step / count) for step in range(count + 1)]
    patches = []
    for bottom, top in pairwise(levels):
        inside = area(core_radius, bottom, top)
        for confined, part in ((True, inside), (False, area(radius, bottom, top) - inside)):
            if part > 0:
                patches.append(Patch(confined, 1, bottom, top, part / (top - bottom)))
    return patches
