"""A section bent one way under a constant axial load, up to its greatest moment."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from orchestrator.structures.fibers import Array, Fibers, fibers_of
from orchestrator.structures.frame import KPA_PER_MPA, Kind, Section

_POINTS = 60
_BISECTIONS = 30
_LAST_BAR_STRAIN = 0.06
_NOMINAL_STRAINS = 0.015, 0.004  # of the bars and of the concrete, after Priestley et al. (1996)


@dataclass(frozen=True)
class Bending:
    """Points of rising moment, from the origin."""

    moments: Array
    curvatures: Array
    bar_strains: Array  # of the outermost bars in tension
    first_yield: float  # the moment at which those yield, or the concrete reaches its peak
    nominal: float

    @property
    def peak(self) -> float:
        return float(self.moments[-1])

    def curvature(self, moment: float) -> float:
        return float(np.interp(moment, self.moments, self.curvatures))

    def bar_strain(self, moment: float) -> float:
        return float(np.interp(moment, self.moments, self.bar_strains))


@lru_cache(maxsize=1024)
def bending_of(section: Section, kind: Kind, axial_load: float, sagging: bool = True) -> Bending:
    fibers, face = fibers_of(section, kind), section.depth / 2
    up = 1.0 if sagging else -1.0
    arm = face - section.cover
    yield_strain = section.steel.fy / section.steel.modulus
    crushing = max(fibers.cover.last_strain, fibers.core.last_strain if fibers.core else 0.0)
    curvatures = np.geomspace(0.1 * yield_strain, _LAST_BAR_STRAIN + crushing, _POINTS) / (
        face + arm
    )
    # Bisect on the strain of the compressed face, at all curvatures at once.
    low, high = np.zeros(_POINTS), np.minimum(2 * face * curvatures + 0.002, crushing)
    for _ in range(_BISECTIONS):
        strains = (low + high) / 2
        forces, moments = _resultants(section, fibers, up, strains - face * curvatures, curvatures)
        short = forces < axial_load
        low, high = np.where(short, strains, low), np.where(short, high, strains)
    bar_strains = curvatures * (face + arm) - strains
    sound = (np.abs(forces - axial_load) < 1e-3 * section.area * KPA_PER_MPA) & (
        bar_strains <= _LAST_BAR_STRAIN
    )
    moments = np.where(sound, moments, 0.0)
    rising = moments > np.maximum.accumulate(np.append(0.0, moments[:-1]))

    def kept(values: Array) -> Array:
        return np.append(0.0, values[rising])

    def moment_at(bar_strain: float, concrete_strain: float) -> float:
        nearness = np.maximum(bar_strains / bar_strain, strains / concrete_strain)
        return float(np.interp(1.0, np.maximum.accumulate(kept(nearness)), kept(moments)))

    return Bending(
        kept(moments),
        kept(curvatures),
        np.maximum(kept(bar_strains), 0.0),
        first_yield=moment_at(yield_strain, fibers.cover.peak_strain),
        nominal=moment_at(*_NOMINAL_STRAINS),
    )


def bar_stress(section: Section, strain: Array) -> Array:
    steel = section.steel
    elastic = steel.modulus * strain
    capped = np.clip(elastic, -steel.fy, steel.fy)
    return np.asarray(capped + steel.hardening * (elastic - capped))


def _resultants(
    section: Section, fibers: Fibers, up: float, centre_strains: Array, curvatures: Array
) -> tuple[Array, Array]:
    """Axial force and moment. Compression is positive."""

    def strains(levels: Array) -> Array:
        return np.asarray(centre_strains[:, None] + curvatures[:, None] * up * levels)

    levels, areas = np.array(fibers.bars).T
    parts = [(levels, areas * bar_stress(section, strains(levels)))]
    for curve, confined in ((fibers.cover, False), (fibers.core, True)):
        if curve is not None:
            levels, areas = fibers.strips[confined]
            parts.append((levels, areas * curve.stress(strains(levels))))
    axial = sum(forces.sum(axis=1) for _, forces in parts)
    moment = sum(forces @ (up * levels) for levels, forces in parts)
    return np.asarray(KPA_PER_MPA * axial), np.asarray(KPA_PER_MPA * moment)
