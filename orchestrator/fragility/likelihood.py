"""Maximum likelihood for normal data that may be known only within bounds, and for odds."""

from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from orchestrator.fragility.curve import Array, NoEstimateError

_GRADIENT_TOLERANCE = 1e-6
_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def censored_normal(
    lower: Array, upper: Array, weights: Array | None = None, regressor: Array | None = None
) -> tuple[float, float, float]:
    """Intercept, slope and standard deviation. Equal bounds mark a value known exactly."""
    weights = np.ones(len(lower)) if weights is None else weights
    weights = weights / weights.sum()
    # Standardised, so that neither the start nor the tolerance depends on the units.
    bounds = np.concatenate([lower, upper])
    centre, spread = bounds[np.isfinite(bounds)].mean(), bounds[np.isfinite(bounds)].std()
    if spread == 0:
        raise NoEstimateError("all the data lie at one value")
    lower, upper = (lower - centre) / spread, (upper - centre) / spread
    design = np.ones((len(lower), 1))
    if regressor is not None:
        design = np.column_stack([design, (regressor - regressor.mean()) / regressor.std()])

    def cost(parameters: Array) -> tuple[float, Array]:
        # Coefficients over sigma, in which the likelihood has one peak.
        precision, shift = np.exp(parameters[0]), design @ parameters[1:]
        value, by_shift, by_precision = _log_likelihood(lower, upper, precision, shift)
        gradient = [precision * (weights @ by_precision), *((weights * by_shift) @ design)]
        return -float(weights @ value), -np.array(gradient)

    best = _minimum(cost, 1 + design.shape[1])
    sigma = spread * np.exp(-best[0])
    if regressor is None:
        return float(centre + best[1] * sigma), 0.0, float(sigma)
    slope = best[2] * sigma / regressor.std()
    return float(centre + best[1] * sigma - slope * regressor.mean()), float(slope), float(sigma)


def logistic(regressor: Array, happened: Array) -> tuple[float, float]:
    """Intercept and slope of the log-odds."""
    design = np.column_stack([regressor**0, (regressor - regressor.mean()) / regressor.std()])

    def cost(parameters: Array) -> tuple[float, Array]:
        odds = design @ parameters
        value = np.mean(np.logaddexp(0, odds) - happened * odds)
        return float(value), (special.expit(odds) - happened) @ design / len(odds)

    at_mean, per_deviation = _minimum(cost, 2)
    slope = per_deviation / regressor.std()
    return float(at_mean - slope * regressor.mean()), float(slope)


def _log_likelihood(
    lower: Array, upper: Array, precision: float, shift: Array
) -> tuple[Array, Array, Array]:
    """Of each datum, with its derivatives by the shift and by the precision."""
    low, high = precision * lower - shift, precision * upper - shift
    # Mirrored into the left tail, where the log-CDF keeps its digits.
    mirrored = low > 0
    near = special.log_ndtr(np.where(mirrored, -low, high))
    far = special.log_ndtr(np.where(mirrored, -high, low))
    mass = near + np.log(-np.expm1(far - near))
    at_low, at_high = (np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI - mass) for z in (low, high))
    finite_lower, finite_upper = (np.where(np.isfinite(y), y, 0.0) for y in (lower, upper))
    exact = lower == upper
    return (
        np.where(exact, np.log(precision) - low**2 / 2, mass),
        np.where(exact, low, at_low - at_high),
        np.where(
            exact, 1 / precision - low * lower, at_high * finite_upper - at_low * finite_lower
        ),
    )


def _minimum(cost: Callable[[Array], tuple[float, Array]], size: int) -> Array:
    with np.errstate(all="ignore"):
        found = optimize.minimize(cost, np.zeros(size), jac=True, method="BFGS", tol=1e-11)
        # Judged by the gradient: at this tolerance the optimiser reports lost precision at a peak.
        if not np.abs(cost(found.x)[1]).max() < _GRADIENT_TOLERANCE:
            raise NoEstimateError("the likelihood has no peak. Add records")
    return np.asarray(found.x)
