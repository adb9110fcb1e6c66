"""One fragility from two models of a structure (Chatzidaki and Vamvatsikos).

The fibre model is trusted at low intensity, and the lumped one at high intensity and for collapse.
"""

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility import cloud
from orchestrator.fragility.curve import Array, Fragility, NoEstimateError, tabulated
from orchestrator.fragility.likelihood import Line, mean_and_deviation
from orchestrator.fragility.sample import Sample, column, numbered


class Mixed(Sample):
    """Stripes of both models in one measure. `fiber` is true for the runs of the fibre model.

    In the regression each of them weighs `fiber_weight`, and each lumped run the rest of one.
    Stripes in which more than the share `most_collapsed` collapse stay out of it. The spliced curve
    changes model above `splice_at`, by default the highest fibre stripe. `stripe` names each run's
    level, where they were scaled in another measure than `im`.
    """

    ESTIMATORS = ("regression", "empirical")

    def __init__(
        self,
        im: ArrayLike,
        dcr: ArrayLike,
        collapsed: ArrayLike | None,
        fiber: ArrayLike,
        *,
        fiber_weight: float = 0.5,
        most_collapsed: float = 0.16,
        splice_at: float | None = None,
        stripe: ArrayLike | None = None,
        record: ArrayLike | None = None,
        realization: ArrayLike | None = None,
    ) -> None:
        if not (0 <= fiber_weight <= 1 and 0 <= most_collapsed < 1):
            raise ValueError("fiber_weight and most_collapsed must be from 0 to 1")
        self.runs = cloud.Cloud(im, dcr, collapsed)
        super().__init__(self.runs.size, record, realization)
        self.fiber = column(fiber, self.size).astype(bool)
        self._in_own_measure = stripe is None
        level = numbered(self.runs.im if stripe is None else stripe, self.size)
        group = numbered(2 * level + self.fiber, self.size)
        share = np.bincount(group, self.runs.collapsed) / np.bincount(group)
        self.left_out = share[group] > most_collapsed  # by run
        weights = np.where(self.fiber, fiber_weight, 1 - fiber_weight)
        self.weights: Array = weights * ~(self.left_out | self.runs.collapsed)
        splice = self.runs.im[self.fiber].max(initial=0.0) if splice_at is None else splice_at
        self._spliced = self.fiber == (self.runs.im <= splice)

    @property
    def intensities(self) -> Array:
        return self.runs.im

    def _fit(self, repeats: Array, estimator: str) -> Fragility:
        if estimator == "empirical":
            return self._splice(repeats)
        line, lumped = self._demand(repeats), ~self.fiber & (repeats > 0)
        fell = self.runs.collapsed[lumped]
        if not fell.any():
            return cloud.of_demand(line, "three-parameter mixed model")
        try:
            odds = cloud.collapse_odds(self.runs.log_im[lumped], fell, repeats[lumped])
        except NoEstimateError as reason:
            raise NoEstimateError(f"for collapse of the lumped model, {reason}") from None
        return cloud.of_demand_and_collapse(line, odds, "five-parameter mixed model")

    def _demand(self, repeats: Array) -> Line:
        used = self.weights * repeats > 0
        x, y, weights = self.runs.log_im[used], self.runs.log_dcr[used], self.weights[used]
        cloud.require_demands(y)
        # Scaled to their effective number, so that only the ratio of the weights matters.
        counted = weights * repeats[used]
        counted *= counted.sum() / (counted @ weights)
        if counted.sum() < 2.5:
            raise NoEstimateError("the weights leave too few runs for a regression. Add records")
        if np.ptp(x) > 1e-6:
            return cloud.demand_line(x, y, counted)
        # One stripe has no slope. As in the paper, demand is then in proportion to intensity.
        mean, deviation = mean_and_deviation(y - x, counted)
        return Line(mean, 1.0, deviation * float(counted.sum() / (counted.sum() - 1)) ** 0.5)

    def _splice(self, repeats: Array) -> Fragility:
        if not self._in_own_measure:
            raise NoEstimateError("stripes splice only in their own measure. Use the regression")
        above, below = self.runs.exceedances.counts(repeats * self._spliced)
        seen = above + below > 0
        if not seen.any():
            raise NoEstimateError("no run is on its model's side of the splice. Add stripes")
        # A drop at the splice is ignored: each probability keeps its lowest intensity.
        rising = np.maximum.accumulate(above[seen] / (above + below)[seen])
        return tabulated(self.runs.exceedances.levels[seen], rising, "spliced empirical")
