"""Fractile IDA curves from a pushover backbone (Vamvatsikos and Cornell 2006).

The work is in x = ln ductility and y = ln R, where R is SA over its value at yield.
"""

import functools
import math
import tomllib
from collections.abc import Callable, Sequence
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.curve import Array, Fragility, NoEstimateError, checked
from orchestrator.fragility.pushover import Backbone

_Sum = Callable[[str, str], float]  # of a table's terms, for one hysteresis
_BEYOND_THE_FIT = "the backbone is too far outside the range that SPO2IDA was fitted to. Run an IDA"


def spo2ida_fractiles(backbone: Backbone, displacements: ArrayLike, pinching: float = 1) -> Array:
    """SA: the 16th, 50th and 84th percentiles by displacements. An infinite one is collapse.

    `pinching` is the weight of the fit to pinching hysteresis; the rest goes to Clough's.
    """
    ductility = np.atleast_1d(np.asarray(displacements, dtype=float)) / backbone.yield_displacement
    if not (0 <= pinching <= 1 and np.all(ductility >= 0)):
        raise ValueError("pinching must be from 0 to 1, and displacements zero or more")
    ductility = np.minimum(ductility, backbone.fracture)
    weights = {"pinching": pinching, "clough": 1 - pinching}
    try:
        with np.errstate(invalid="raise", over="raise"):
            curves = [_curve(backbone, name, weights, ductility) for name in ("r16", "r50", "r84")]
    except (ArithmeticError, ValueError):
        raise NoEstimateError(_BEYOND_THE_FIT) from None
    return backbone.yield_sa * np.array(curves)


def spo2ida_fragility(
    backbones: Sequence[Backbone], displacements: ArrayLike = math.inf, pinching: float = 1
) -> Fragility:
    """Of one model or a sample of them, at one displacement for all or one for each.

    The logarithms pool by total variance (Nasrollahzadeh et al., equations 17 and 18).
    """
    limits = np.broadcast_to(np.asarray(displacements, dtype=float), len(backbones))
    if not (len(backbones) and np.all(limits > 0)):
        raise ValueError("give at least one backbone, and positive displacements")
    pairs = list(zip(backbones, limits, strict=True))
    if all(limit <= backbone.yield_displacement for backbone, limit in pairs):
        raise NoEstimateError("it comes before yield, where SPO2IDA has no scatter. Run a cloud")
    low, median, high = np.log(np.hstack([spo2ida_fractiles(*pair, pinching) for pair in pairs]))
    if np.any(high < low):
        raise NoEstimateError(_BEYOND_THE_FIT)
    within, between = float(np.mean(((high - low) / 2) ** 2)), float(median.var())
    shares = {"beta_records": math.sqrt(within), "beta_models": math.sqrt(between)}
    return checked(median.mean(), math.sqrt(within + between), "SPO2IDA", shares)


def _curve(shape: Backbone, fractile: str, weights: dict[str, float], ductility: Array) -> Array:
    total = _sums(shape, fractile)
    b0 = sum(w * math.exp(total("hardening_b0", fit)) for fit, w in weights.items())
    b1 = sum(w * math.expm1(total("hardening_b1", fit)) for fit, w in weights.items())
    x = np.log(np.clip(np.append(ductility, shape.cap), 1, min(shape.cap, shape.fracture)))
    y = 2 * x / (b0 + np.sqrt(b0**2 + 4 * b1 * x))
    ratios = np.where(ductility <= 1, ductility, np.exp(y[:-1]))
    if shape.fracture <= shape.cap:
        return ratios
    slope = b0 + 2 * b1 * y[-1] if shape.cap > 1 else 1.0
    flatline = math.log(
        math.exp(y[-1]) + sum(w * _gain(shape, total, f) for f, w in weights.items())
    )
    corner = (x[-1] + slope * (flatline - y[-1]), flatline)
    points = _fillet((x[-1], y[-1]), corner, (math.log(_spent(shape)), flatline))
    past = np.interp(ductility, *points)
    plateau = max(_spent(shape) - shape.residual / shape.softening, shape.cap)
    if shape.residual > 0 and shape.fracture > plateau:
        on_plateau = _plateau(points, plateau, total, np.maximum(ductility, 1))
        past = np.where(ductility > plateau, on_plateau, past)
    return np.where(ductility > shape.cap, past, ratios)


def _spent(shape: Backbone) -> float:
    """The ductility at which the descending line reaches zero."""
    return shape.cap + (1 + shape.hardening * (shape.cap - 1)) / shape.softening


def _gain(shape: Backbone, total: _Sum, fit: str) -> float:
    """In R, from the cap to the flatline of a backbone without a plateau."""
    without_hardening = shape.softening * math.exp(total("negative_capacity", fit))
    fraction = math.exp(total("capping_fraction", fit))
    peak = _spent(shape) * shape.softening / (1 + shape.softening)
    return (without_hardening - 1) * (fraction + shape.hardening * (peak - fraction))


def _plateau(descent: Array, start: float, total: _Sum, ductility: Array) -> Array:
    """From the tangent at the end of the descent, into the line x = c0 + c1 y."""
    c0, c1 = total("residual_b0", "pinching"), total("residual_b1", "pinching")
    x, y = math.log(start), math.log(np.interp(start, *descent))
    x_before, y_before = np.log(descent[:, max(int(np.searchsorted(descent[0], start)) - 1, 0)])
    y_corner = y
    if abs(y - y_before) >= 0.0005:
        slope = (x - x_before) / (y - y_before)
        if (x - slope * y - c0) / (c1 - slope) < y:
            slope = c1 + (0.05 if c1 >= slope else -0.05)
        y_corner = (x - slope * y - c0) / (c1 - slope)
    x_corner = c0 + c1 * y_corner
    points = _fillet((x, y), (x_corner, y_corner), (2 * x_corner, (2 * x_corner - c0) / c1))
    line = np.exp((np.log(ductility) - c0) / c1)
    return np.where(np.log(ductility) > 2 * x_corner, line, np.interp(ductility, *points))


def _fillet(*controls: tuple[float, float]) -> Array:
    """Ductilities and R along a quadratic spline, found by cutting corners as the original does."""
    start, corner, end = np.array(controls)
    polygon = np.array([2 * start - corner, corner, 2 * end - corner])
    for _ in range(5):
        near, far = polygon[:-1], polygon[1:]
        polygon = np.stack([3 * near + far, near + 3 * far], axis=1).reshape(-1, 2) / 4
    return np.asarray(np.exp(polygon.T))


def _sums(shape: Backbone, fractile: str) -> _Sum:
    residual = shape.residual / (1 + min(shape.hardening, 0.05) * (shape.cap - 1))
    factors = {
        "1": 1.0,
        "a": shape.hardening,
        "sqrt(a)": math.sqrt(shape.hardening),
        "ac": shape.softening,
        "ln(ac)": math.log(shape.softening),
        "ln(T)": math.log(shape.period),
        "ln(T+1)": math.log(shape.period + 1),
        "ln(meq)": math.log(_spent(shape) - 1 / shape.softening + 1e-15),
        "ln(req)": math.log(residual) if residual else math.nan,
    }

    def value(term: str) -> float:
        powers = (factor.partition("^") for factor in term.split())
        return math.prod(factors[name] ** int(power or 1) for name, _, power in powers)

    def total(table: str, fit: str) -> float:
        entry = _coefficients()[table][fit]
        return float(np.dot(entry[fractile], [value(term) for term in entry["terms"]]))

    return total


@functools.cache
def _coefficients() -> dict[str, Any]:
    return tomllib.loads((resources.files(__package__) / "spo2ida.toml").read_text("utf-8"))
