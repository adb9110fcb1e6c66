"""The adjustment of capacity for epsilon (Haselton et al. 2011; Nasrollahzadeh et al.)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.capacities import Capacities
from orchestrator.fragility.curve import Fragility, NoEstimateError, checked
from orchestrator.fragility.likelihood import censored_normal, least_squares
from orchestrator.fragility.sample import column


def adjust_for_epsilon(
    capacities: Capacities, epsilon: ArrayLike, target: float, target_deviation: float = 0.0
) -> Fragility:
    """For a site whose epsilon has the mean `target`. `epsilon` has one entry a capacity."""
    used = capacities.informative
    x = column(epsilon, capacities.size).astype(float)[used]
    if not (np.isfinite(x).all() and math.isfinite(target) and 0 <= target_deviation < math.inf):
        raise ValueError("every epsilon must be a number, and target_deviation zero or more")
    capacities.fit()  # what gives no fragility gives no adjusted one
    low, high, weights = capacities.log_lower[used], capacities.log_upper[used], np.ones(len(x))
    if len(np.unique(x[np.isfinite(high)])) < 3:
        raise NoEstimateError(
            "it takes three records of different epsilon that reach it. Add records"
        )
    exact = np.array_equal(low, high)
    line = least_squares(x, low, weights) if exact else censored_normal(low, high, weights, x)
    return checked(
        line.intercept + line.slope * target,
        math.hypot(line.sigma, line.slope * target_deviation),
        "adjusted for epsilon",
        {"intercept": line.intercept, "slope": line.slope, "sigma": line.sigma},
    )
