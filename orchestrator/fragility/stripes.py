"""Whether runs at given intensities exceeded a limit state (Baker 2015)."""

import math
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from orchestrator.fragility.curve import (
    LOGIT_OF_84,
    Array,
    Fragility,
    NoEstimateError,
    checked,
    tabulated,
)
from orchestrator.fragility.likelihood import binary_regression
from orchestrator.fragility.sample import Sample, column, positive


class Stripes(Sample):
    """One entry a run. The intensities need not repeat, so a cloud's collapses fit here too."""

    ESTIMATORS = ("maximum-likelihood", "probit", "logit", "least-squares", "empirical")

    def __init__(
        self,
        im: ArrayLike,
        exceeded: ArrayLike,
        *,
        record: ArrayLike | None = None,
        realization: ArrayLike | None = None,
    ) -> None:
        self.im = positive(im)
        super().__init__(len(self.im), record, realization)
        if not np.isin(column(exceeded, self.size), (0, 1)).all():
            raise ValueError("exceeded must be true or false. For counts, use Stripes.counted")
        self.exceeded = np.asarray(exceeded, dtype=bool)
        self.levels, self._level = np.unique(self.im, return_inverse=True)

    @classmethod
    def counted(cls, im: ArrayLike, runs: ArrayLike, exceeded: ArrayLike) -> Self:
        """Counts do not tell which runs share a record, so all are taken as independent."""
        level = positive(im)
        total, above = (np.broadcast_to(each, level.shape) for each in (runs, exceeded))
        if not np.all((above >= 0) & (above <= total) & (above % 1 == 0) & (total % 1 == 0)):
            raise ValueError(
                "runs and exceeded must be whole numbers, with exceeded from 0 to runs"
            )
        counts = np.concatenate([above, total - above]).astype(int)
        outcomes = np.repeat([True, False], len(level))
        return cls(np.repeat(np.tile(level, 2), counts), np.repeat(outcomes, counts))

    @property
    def intensities(self) -> Array:
        return self.im

    def counts(self, repeats: Array) -> tuple[Array, Array]:
        """At each of the levels, the runs that exceeded and those that did not."""
        above, below = (
            np.bincount(self._level, repeats * outcome, len(self.levels)).astype(float)
            for outcome in (self.exceeded, ~self.exceeded)
        )
        return above, below

    def _fit(self, repeats: Array, estimator: str) -> Fragility:
        return fit_counts(self.levels, *self.counts(repeats), estimator)


def fit_counts(levels: Array, above: Array, below: Array, estimator: str) -> Fragility:
    """The levels ascend."""
    seen = above + below > 0
    x, above, below = np.log(levels[seen]), above[seen], below[seen]
    require_overlap(x, above, below)
    fractions = above / (above + below)
    if estimator == "empirical":
        rising = optimize.isotonic_regression(fractions, weights=above + below).x
        return tabulated(levels[seen], rising, "empirical")
    intercept, slope = binary_regression(x, above, below, logit=estimator == "logit")
    if estimator == "logit":
        odds = {"alpha_0": intercept, "alpha_1": slope}
        return checked(-intercept / slope, LOGIT_OF_84 / slope, "logistic regression", odds)
    method = "probit regression" if estimator == "probit" else "maximum likelihood"
    likeliest = checked(-intercept / slope, 1 / slope, method)
    return _nearest(x, fractions, likeliest) if estimator == "least-squares" else likeliest


def require_overlap(log_im: Array, above: Array, below: Array) -> None:
    """The conditions for yes-or-no data to give a finite, rising curve."""
    if not above.any():
        raise NoEstimateError("no run reached it. Add stronger shaking")
    if not below.any():
        raise NoEstimateError("every run reached it. Add weaker shaking")
    if np.ptp(log_im[above + below > 0]) < 1e-6:
        raise NoEstimateError("one level cannot give both a median and a dispersion. Add levels")
    last_below, first_above = log_im[below > 0].max(), log_im[above > 0].min()
    # Levels that differ only by rounding are one level.
    if last_below < first_above + 1e-6:
        raise NoEstimateError(
            f"no run under {math.exp(first_above):.3g} reached it and every run over "
            f"{math.exp(last_below):.3g} did, which leaves the dispersion unknown. Add runs near "
            "there"
        )
    if above @ log_im / above.sum() <= below @ log_im / below.sum() + 1e-12:
        raise NoEstimateError("exceedance does not rise with intensity. Widen the range of levels")


def _nearest(x: Array, fractions: Array, start: Fragility) -> Fragility:
    """The least sum of squared differences from the observed fractions."""
    z = (x - math.log(start.median)) / start.beta
    found = optimize.least_squares(
        lambda line: special.ndtr(line[0] + line[1] * z) - fractions, [0.0, 1.0], method="lm"
    )
    shift, steepness = found.x
    # Squares can be least for a step, where the likelihood still has a peak.
    if not found.success or np.sum(np.abs(shift + steepness * z) < 3.5) < 2:
        raise NoEstimateError("least squares gives a step. Add levels, or use maximum likelihood")
    beta = start.beta / steepness
    return checked(math.log(start.median) - shift * beta, beta, "least squares")
