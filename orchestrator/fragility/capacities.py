"""The intensities at which records first reach a limit state, as IDA finds them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.curve import Fragility, NoEstimateError
from orchestrator.fragility.likelihood import censored_normal
from orchestrator.fragility.stripes import GREATEST_BETA, require_overlap


def fit_capacities(lower: ArrayLike, upper: ArrayLike | None = None) -> Fragility:
    """Moments of the logarithms; maximum likelihood if any capacity is known only within bounds.

    A record that never reached the limit state has an infinite `upper`, and one that reached it
    in every run has a `lower` of zero.
    """
    least = np.asarray(lower, dtype=float)
    most = least if upper is None else np.asarray(upper, dtype=float)
    if not np.all((least >= 0) & np.isfinite(least) & (most >= least) & (most > 0)):
        raise ValueError("capacities must be positive, and no upper bound under its lower one")
    informative = (least > 0) | np.isfinite(most)
    with np.errstate(divide="ignore"):
        low, high = np.log(least[informative]), np.log(most[informative])
    if not np.isfinite(high).any():
        raise NoEstimateError("no record reached it. Allow stronger shaking")
    if len(low) < 2:
        raise NoEstimateError("one record cannot give a dispersion. Add records")
    if not (np.isfinite(low) & np.isfinite(high)).any():
        reached = np.isfinite(high)
        require_overlap(np.where(reached, high, low), reached * 1.0, ~reached * 1.0)
    if low.max() <= high.min():
        raise NoEstimateError("one capacity fits all the records, which leaves no dispersion")
    if np.array_equal(low, high):
        return Fragility(math.exp(low.mean()), float(low.std(ddof=1)), "moments")
    mean, _, beta = censored_normal(low, high)
    if beta > GREATEST_BETA:
        raise NoEstimateError("the capacities are known too loosely")
    return Fragility(math.exp(mean), beta, "censored maximum likelihood")
