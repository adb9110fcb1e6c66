"""A pushover curve, idealised as the backbone that SPO2IDA takes."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from orchestrator.fragility.curve import Array, NoEstimateError

_FITTED_RANGES = {
    "period": (0.1, 4),
    "hardening": (0, 0.9),
    "cap": (1, 9),
    "softening": (0.02, 4),
    "residual": (0, 0.95),
}
_NEAR_THE_PEAK = 0.8
_SECANT = 0.6  # of the yield strength, as in ASCE 41


@dataclass(frozen=True)
class Backbone:
    """Slopes are over the elastic one, and `cap` and `fracture` are ductilities."""

    period: float
    hardening: float
    cap: float
    softening: float  # positive
    residual: float  # over the yield strength
    fracture: float
    yield_displacement: float = 1.0
    yield_sa: float = 1.0
    doubts: tuple[str, ...] = ()  # about the pushover behind it

    def __post_init__(self) -> None:
        sizes = (self.period, self.softening, self.yield_displacement, self.yield_sa)
        rest = (self.hardening, self.residual, self.cap - 1, self.fracture - 1)
        if not (all(size > 0 for size in sizes) and all(value >= 0 for value in rest)):
            raise ValueError("a backbone's values must be positive, and its ductilities 1 or more")

    @property
    def warnings(self) -> list[str]:
        return [*self.doubts] + [
            f"The backbone's {name} of {getattr(self, name):.3g} is outside the range that SPO2IDA "
            f"was fitted to, {least:g} to {most:g}. Check the result by IDA."
            for name, (least, most) in _FITTED_RANGES.items()
            if not least <= getattr(self, name) <= most
        ]

    def pushover(self, displacement: ArrayLike) -> Array:
        """Strength as a spectral acceleration."""
        ductility = np.asarray(displacement, dtype=float) / self.yield_displacement
        peak = 1 + self.hardening * (self.cap - 1)
        rising = np.minimum(ductility, 1 + self.hardening * (ductility - 1))
        falling = np.maximum(peak - self.softening * (ductility - self.cap), self.residual)
        strength = np.where(ductility <= self.cap, rising, falling)
        return np.asarray(self.yield_sa * strength * (ductility <= self.fracture))


def idealise(
    displacement: ArrayLike, shear: ArrayLike, period: float, effective_weight: float
) -> Backbone:
    """From roof displacement or drift, and base shear. The end of the curve counts as fracture.

    `effective_weight` is the weight times the first mode's mass ratio, in the unit of the shear.
    """
    if not (period > 0 and effective_weight > 0):
        raise ValueError("period and effective_weight must be positive")
    d, v = _from_origin(displacement, shear)
    # A rounded top has no one corner: the cap keeps the peak strength, and goes where it fits best.
    top = np.flatnonzero(v >= v.max() * (1 - 1e-6))[-1]
    last = max(np.flatnonzero(v[:-1] >= _NEAR_THE_PEAK * v.max()).max(initial=0), top)
    shapes = (_capped_at(d, v, k) for k in np.unique(np.linspace(top, last, 25).astype(int)))
    evenly = np.linspace(0, d[-1], 1000)[:-1]
    shape = min(shapes, key=lambda s: np.sum((s.pushover(evenly) - np.interp(evenly, d, v)) ** 2))
    if top == len(d) - 1 and shape.cap < 1.05:
        raise NoEstimateError("the pushover ends before the structure yields. Push it further")
    first = np.argmax(v >= 0.05 * v.max())
    softened = v[first] / d[first] * shape.yield_displacement / shape.yield_sa
    secant_period = period * math.sqrt(max(softened, 1))
    return replace(
        shape,
        period=secant_period,
        yield_sa=shape.yield_sa / effective_weight,
        doubts=_doubts(float(v[-1] / v[top]), period, secant_period),
    )


def _capped_at(d: Array, v: Array, step: int) -> Backbone:
    """Of unit period and weight."""
    stiffness, strength = _yield_point(d[: step + 1], v[: step + 1])
    ductility, peak = d * stiffness / strength, float(v.max()) / strength
    cap = max(float(ductility[step]), 1.0)
    hardening = max(peak - 1, 0) / (cap - 1) if cap > 1 + 1e-6 else 0.0
    softening, residual = _descent(ductility[step:], np.append(peak, v[step + 1 :] / strength))
    fracture = max(float(ductility[-1]), cap)
    return Backbone(
        1, hardening, cap, softening, residual, fracture, strength / stiffness, strength
    )


def _from_origin(displacement: ArrayLike, shear: ArrayLike) -> tuple[Array, Array]:
    """In the positive direction, without steps back, and no further than zero strength."""
    d, v = np.asarray(displacement, dtype=float), np.asarray(shear, dtype=float)
    if d.ndim != 1 or d.shape != v.shape or not np.isfinite([d, v]).all():
        raise ValueError("displacement and shear must be lists of numbers, of one length")
    if len(d) and v[0] == 0:
        d, v = d[1:] - d[0], v[1:]  # gravity may have swayed it
    if len(d) < 3 or d[-1] == 0 or v[0] == 0:
        raise NoEstimateError("the pushover has too few steps. Push it further, in smaller steps")
    d, v = np.append(0, d * np.sign(d[-1])), np.append(0, v * np.sign(v[0]))
    onward = np.append(True, d[1:] > np.maximum.accumulate(d)[:-1])
    d, v = d[onward], v[onward]
    for spent in np.flatnonzero(v < 0)[:1]:
        end = np.interp(0, v[[spent, spent - 1]], d[[spent, spent - 1]])
        d, v = np.append(d[:spent], end), np.append(v[:spent], 0)
    return d, v


def _yield_point(d: Array, v: Array) -> tuple[float, float]:
    """The stiffness and strength of two lines to the peak that enclose the curve's own area."""
    area, peak = np.diff(d) @ (v[1:] + v[:-1]) / 2, float(v.max())
    strength = peak
    for _ in range(50):
        reached = np.interp(_SECANT * strength, np.maximum.accumulate(v), d)
        stiffness = float(_SECANT * strength / reached)
        plastic = d[-1] - peak / stiffness
        if plastic < 0.01 * d[-1]:
            return peak / float(d[-1]), peak
        strength = float(np.clip((2 * area - peak * d[-1]) / plastic, 0.05 * peak, peak))
    return stiffness, strength


def _descent(ductility: Array, force: Array) -> tuple[float, float]:
    """The slope down from the peak and the plateau after it, by least squares."""
    if len(force) < 2:
        return 1.0, 0.0  # fracture comes first, so neither is used
    beyond = np.linspace(0, ductility[-1] - ductility[0], 400)
    lost = force[0] - np.interp(ductility[0] + beyond, ductility, force)

    def misfit(line: Array) -> Array:
        return np.asarray(np.minimum(line[0] * beyond, line[1]) - lost)

    straight = np.array([beyond @ lost / (beyond @ beyond), np.inf])
    starts = [
        np.array([lost[knee] / beyond[knee], lost[knee:].mean()]) for knee in range(1, 400, 6)
    ]
    slope, drop = bent = optimize.least_squares(
        misfit, min(starts, key=lambda line: np.sum(misfit(line) ** 2))
    ).x
    # A plateau adds much capacity, so it must be plain to see: long, level and well above zero.
    tail = lost[slope * beyond >= drop]
    level = len(tail) > 0.2 * len(beyond) and tail[-1] - tail[len(tail) // 2] < 0.03 * force[0]
    better = np.sum(misfit(bent) ** 2) < np.sum(misfit(straight) ** 2) / 2
    if slope > 0 and better and level and force[0] - drop > 0.02:
        return float(slope), float(force[0] - drop)
    if slope > 0 and better and force[0] - drop <= 0.02:
        return float(slope), 0.0
    return max(float(straight[0]), 1e-6), 0.0


def _doubts(strength_left: float, period: float, secant_period: float) -> tuple[str, ...]:
    doubts = []
    if strength_left > 0.8:
        doubts.append(
            "The pushover ends before a fifth of the strength is lost, and its end is taken as "
            "collapse. Unless it is one, push further."
        )
    if secant_period > 1.1 * period:
        doubts.append(
            f"The structure softens before it yields, so the result is in terms of SA at "
            f"{secant_period:.3g} s, not {period:.3g} s."
        )
    return tuple(doubts)
