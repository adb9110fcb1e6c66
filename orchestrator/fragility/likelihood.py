"""Regression with weights: on values, on values known within bounds, and on yes or no."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from orchestrator.fragility.curve import Array, NoEstimateError

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_MOST_STEPS, _MOST_HALVINGS = 100, 40

_Expansion = tuple[float, Array, Array]  # value, gradient and curvature


class Line(NamedTuple):
    intercept: float
    slope: float
    sigma: float


def mean_and_deviation(values: Array, weights: Array) -> tuple[float, float]:
    """With the sum of the weights as the divisor."""
    total = weights.sum()
    mean = weights @ values / total
    return float(mean), math.sqrt(weights @ (values - mean) ** 2 / total)


def least_squares(x: Array, y: Array, weights: Array) -> Line:
    """The weights count observations, and two degrees of freedom go to the line."""
    total = weights.sum()
    x_mean, y_mean = weights @ x / total, weights @ y / total
    across, up = x - x_mean, y - y_mean
    slope = weights @ (across * up) / (weights @ across**2)
    sigma = math.sqrt(weights @ (up - slope * across) ** 2 / (total - 2))
    return Line(float(y_mean - slope * x_mean), float(slope), sigma)


def censored_normal(lower: Array, upper: Array, weights: Array, x: Array | None = None) -> Line:
    """Maximum likelihood. Equal bounds mark a value known exactly; without `x` the slope is 0."""
    # Standardised, so that neither the start nor the tolerance depends on the units.
    bounds = np.concatenate([lower, upper])
    centre, spread = bounds[np.isfinite(bounds)].mean(), bounds[np.isfinite(bounds)].std()
    if spread == 0:
        raise NoEstimateError("all the data lie at one value. Add records")
    design = [np.ones(len(lower))] if x is None else [x**0, (x - x.mean()) / x.std()]
    expand = _censored((lower - centre) / spread, (upper - centre) / spread, weights, design)
    best = _peak(expand, np.eye(1 + len(design))[0])
    sigma = float(spread / best[0])
    if x is None:
        return Line(float(centre + best[1] * sigma), 0.0, sigma)
    slope = best[2] * sigma / x.std()
    return Line(float(centre + best[1] * sigma - slope * x.mean()), float(slope), sigma)


def binary_regression(x: Array, yes: Array, no: Array, *, logit: bool) -> tuple[float, float]:
    """Intercept and slope of the probit or the log-odds, from counts at each `x`."""
    centre, spread = mean_and_deviation(x, yes + no)
    design = np.array([x**0, (x - centre) / spread])
    signed, counts = np.hstack([design, -design]), np.concatenate([yes, no])
    signed, shares = signed[:, counts > 0], counts[counts > 0] / counts.sum()

    def expand(parameters: Array) -> _Expansion:
        z = parameters @ signed
        if logit:
            value, rise = special.log_expit(z), special.expit(-z)
            bend = rise * (1 - rise)
        else:
            value = special.log_ndtr(z)
            rise = np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI - value)
            bend = rise * (rise + z)
        return float(shares @ value), signed @ (shares * rise), signed * (shares * bend) @ signed.T

    at_centre, per_spread = _peak(expand, np.array([0.0, 1.0]))
    return float(at_centre - per_spread * centre / spread), float(per_spread / spread)


def log_mass(low: Array, high: Array) -> Array:
    """The logarithm of the standard normal probability between two bounds."""
    # Mirrored into the left tail, where the log-CDF keeps its digits.
    mirrored = low > 0
    near = special.log_ndtr(np.where(mirrored, -low, high))
    far = special.log_ndtr(np.where(mirrored, -high, low))
    return np.asarray(near + np.log(-np.expm1(far - near)))


def _censored(
    lower: Array, upper: Array, weights: Array, design: list[Array]
) -> Callable[[Array], _Expansion]:
    """In one over sigma and the coefficients over sigma, where the likelihood is concave."""
    exact, shares = lower == upper, weights / weights.sum()
    to_low, to_high = (
        np.array([np.where(np.isfinite(bound), bound, 0.0), *(-column for column in design)])
        for bound in (lower, upper)
    )
    squares = to_low[:, exact] * shares[exact] @ to_low[:, exact].T
    known, first = shares[exact].sum(), np.eye(len(to_low))[0]
    to_low, to_high, shares = to_low[:, ~exact], to_high[:, ~exact], shares[~exact]
    has_low, has_high = np.isfinite(lower[~exact]), np.isfinite(upper[~exact])

    def expand(parameters: Array) -> _Expansion:
        precision, low, high = parameters[0], parameters @ to_low, parameters @ to_high
        mass = log_mass(np.where(has_low, low, -np.inf), np.where(has_high, high, np.inf))
        at_low = np.where(has_low, np.exp(-(low**2) / 2 - _LOG_ROOT_TWO_PI - mass), 0.0)
        at_high = np.where(has_high, np.exp(-(high**2) / 2 - _LOG_ROOT_TWO_PI - mass), 0.0)
        scores = at_high * to_high - at_low * to_low
        value = shares @ mass + known * np.log(precision) - parameters @ squares @ parameters / 2
        gradient = scores @ shares + known / precision * first - squares @ parameters
        curvature = (
            scores * shares @ scores.T
            + to_high * (shares * at_high * high) @ to_high.T
            - to_low * (shares * at_low * low) @ to_low.T
        )
        return float(value), gradient, curvature + squares + np.diag(known / precision**2 * first)

    return expand


def _peak(expand: Callable[[Array], _Expansion], start: Array) -> Array:
    """Newton's method. Only a step that has shrunk to nothing counts as having arrived."""
    with np.errstate(all="ignore"):
        point, (value, gradient, curvature) = start, expand(start)
        for _ in range(_MOST_STEPS):
            try:
                step = np.linalg.solve(curvature, gradient)
            except np.linalg.LinAlgError:
                break
            if np.abs(step).max() < 1e-6 * (1 + np.abs(point).max()):
                return np.asarray(point + step)
            for _ in range(_MOST_HALVINGS):
                if (ahead := expand(point + step))[0] >= value - 1e-12:
                    break
                step = step / 2
            else:
                break
            point, (value, gradient, curvature) = point + step, ahead
    raise NoEstimateError("the likelihood has no peak. Add records")
