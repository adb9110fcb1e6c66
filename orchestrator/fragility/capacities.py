"""The intensities at which records first reach a limit state, as IDA finds them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.curve import (
    Array,
    Flags,
    Fragility,
    NoEstimateError,
    checked,
    tabulated,
)
from orchestrator.fragility.likelihood import censored_normal, mean_and_deviation
from orchestrator.fragility.sample import Sample, column
from orchestrator.fragility.stripes import Stripes, fit_counts, require_overlap

_LEVELS = 400  # at which capacities are counted, for the estimators that take counts


class Capacities(Sample):
    """Each lies between `lower` and `upper`, which are equal where it is known.

    A record that never reached the limit state has an infinite `upper`, and one that reached it
    in every run has a `lower` of zero. One with both tells nothing, and is passed over.
    """

    ESTIMATORS = ("moments", *Stripes.ESTIMATORS)

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike | None = None,
        *,
        record: ArrayLike | None = None,
        realization: ArrayLike | None = None,
    ) -> None:
        least = np.asarray(lower, dtype=float)
        super().__init__(len(least), record, realization)
        most = least if upper is None else column(upper, self.size).astype(float)
        if not np.all((least >= 0) & np.isfinite(least) & (most >= least) & (most > 0)):
            raise ValueError("capacities must be positive, and no upper bound under its lower one")
        self.lower, self.upper = least, most
        self.informative: Flags = (least > 0) | np.isfinite(most)
        self.censored: Flags = (least > 0) & np.isinf(most)
        with np.errstate(divide="ignore"):
            self.log_lower, self.log_upper = np.log(least), np.log(most)

    @property
    def intensities(self) -> Array:
        bounds = np.concatenate([self.lower, self.upper])
        return np.asarray(bounds[(bounds > 0) & np.isfinite(bounds)])

    def _fit(self, repeats: Array, estimator: str) -> Fragility:
        used = self.informative & (repeats > 0)
        low, high, weights = self.log_lower[used], self.log_upper[used], repeats[used]
        _require_scatter(low, high)
        if estimator == "empirical":
            return _kaplan_meier(self.lower[used], self.upper[used], weights)
        if estimator not in ("moments", "maximum-likelihood"):
            return _by_counts(low, high, weights, estimator)
        if not np.array_equal(low, high):
            mean, _, beta = censored_normal(low, high, weights)
            return checked(mean, beta, "censored maximum likelihood")
        mean, beta = mean_and_deviation(low, weights)
        if estimator == "maximum-likelihood":
            return checked(mean, beta, "maximum likelihood")
        return checked(mean, beta * math.sqrt(weights.sum() / (weights.sum() - 1)), "moments")


def _require_scatter(low: Array, high: Array) -> None:
    reached = np.isfinite(high)
    if not reached.any():
        raise NoEstimateError("no record reached it. Allow stronger shaking")
    if len(low) < 2:
        raise NoEstimateError("one record cannot give a dispersion. Add records")
    if not (np.isfinite(low) & reached).any():
        require_overlap(np.where(reached, high, low), reached * 1.0, ~reached * 1.0)
    if low.max() <= high.min() + 1e-9:
        raise NoEstimateError(
            "one capacity fits all the records, which leaves no dispersion. Add records, or take "
            "finer steps"
        )


def _kaplan_meier(lower: Array, upper: Array, weights: Array) -> Fragility:
    """The share of records that have reached it, allowing for those whose runs stopped short."""
    reached = np.isfinite(upper)
    if np.any(lower[reached] < upper[reached]):
        raise NoEstimateError(
            "some capacities are known only within bounds. Take finer steps, or use maximum "
            "likelihood"
        )
    levels, level = np.unique(lower, return_inverse=True)
    at_risk = np.cumsum(np.bincount(level, weights)[::-1])[::-1]
    after = 1 - np.cumprod(1 - np.bincount(level, weights * reached) / at_risk)
    steps = np.concatenate([[0.0], np.repeat(after, 2)[:-1]])
    return tabulated(np.repeat(levels, 2), steps, "empirical")


def _by_counts(low: Array, high: Array, weights: Array, estimator: str) -> Fragility:
    """As stripes, at levels so close and so far-ranging that their choice does not matter."""
    if not np.array_equal(low, high):
        raise NoEstimateError(
            f"{estimator} needs every capacity, and some are known only within bounds. Allow "
            "stronger shaking and finer steps, or use maximum likelihood"
        )
    x = np.linspace(low.min() - np.ptp(low), low.max() + np.ptp(low), _LEVELS)
    above = np.cumsum(np.bincount(np.searchsorted(x, low), weights, _LEVELS), dtype=float)
    return fit_counts(np.exp(x), above, above[-1] - above, estimator)
