"""Regression of the demand-to-capacity ratio on intensity (Miano et al., Bayesian cloud).

ln DCR = ln_a + b ln im, with scatter sigma, for runs that stand. The log-odds of collapse are
alpha_0 + alpha_1 ln im.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from orchestrator.fragility.curve import (
    FARTHEST,
    PERCENTILES,
    Array,
    Flags,
    Fragility,
    NoEstimateError,
    checked,
    exceedance,
)
from orchestrator.fragility.likelihood import (
    Line,
    binary_regression,
    censored_normal,
    least_squares,
)
from orchestrator.fragility.sample import Sample, column, positive
from orchestrator.fragility.stripes import Stripes, require_overlap

CENSORED = "censored cloud"


class Cloud(Sample):
    """The DCR of a collapsed run is what it had reached when it stopped, or infinity."""

    ESTIMATORS = ("regression", "censored", *Stripes.ESTIMATORS)

    def __init__(
        self,
        im: ArrayLike,
        dcr: ArrayLike,
        collapsed: ArrayLike | None = None,
        *,
        record: ArrayLike | None = None,
        realization: ArrayLike | None = None,
    ) -> None:
        self.im = positive(im)
        super().__init__(len(self.im), record, realization)
        self.dcr = column(dcr, self.size).astype(float)
        self.collapsed: Flags = np.isposinf(self.dcr)
        if collapsed is not None:
            self.collapsed |= column(collapsed, self.size).astype(bool)
        if not np.all(self.dcr[~self.collapsed] >= 0):
            raise ValueError("the dcr of a run that did not collapse must be zero or more")
        self.exceedances = Stripes(self.im, self.collapsed | (self.dcr >= 1))
        self.log_im = np.log(self.im)
        # A collapse has exceeded every limit state, however early its run stopped.
        reached = np.fmax(np.where(np.isinf(self.dcr), 1.0, self.dcr), 1.0)
        with np.errstate(divide="ignore"):
            self.log_dcr = np.log(np.where(self.collapsed, reached, self.dcr))

    @property
    def intensities(self) -> Array:
        return self.im

    def _fit(self, repeats: Array, estimator: str) -> Fragility:
        if estimator in Stripes.ESTIMATORS:
            return self.exceedances.fit_repeated(repeats, estimator)
        used = repeats > 0
        x, y = self.log_im[used], self.log_dcr[used]
        fell, weights = self.collapsed[used], repeats[used]
        line = demand_line(x[~fell], y[~fell], weights[~fell])
        if estimator == "regression":
            if not fell.any():
                return of_demand(line, "three-parameter cloud")
            try:
                odds = collapse_odds(x, fell, weights)
            except NoEstimateError:
                pass  # too few for a curve of their own: each is then a demand known from below
            else:
                return of_demand_and_collapse(line, odds, "five-parameter cloud")
        return of_demand(censored_normal(y, np.where(fell, np.inf, y), weights, x), CENSORED)


def demand_percentiles(
    curve: Fragility, im: ArrayLike, probabilities: Sequence[float] = PERCENTILES
) -> Array:
    """DCRs, probabilities by intensities. Infinite where that percentile is a collapse."""
    model, x = curve.parameters, np.log(positive(im))
    if "ln_a" not in model:
        raise ValueError(f"a fit by {curve.method} has no model of demand")
    standing = special.expit(-model["alpha_0"] - model["alpha_1"] * x) if "alpha_0" in model else 1
    with np.errstate(divide="ignore"):
        among_standing = np.minimum(np.array(probabilities)[:, None] / standing, 1)
    scatter = model["sigma"] * special.ndtri(among_standing)
    return np.asarray(np.exp(model["ln_a"] + model["b"] * x + scatter))


def demand_line(x: Array, y: Array, weights: Array) -> Line:
    require_demands(y)
    if np.ptp(x) < 1e-6:
        raise NoEstimateError("all the runs have one intensity. Add records of other intensities")
    return least_squares(x, y, weights)


def require_demands(log_dcr: Array) -> None:
    if np.isinf(log_dcr).any():
        raise NoEstimateError(
            "some runs have no demand at all, which has no logarithm. Scale those records up, or "
            "leave them out"
        )
    if len(log_dcr) < 3:
        raise NoEstimateError(
            "a regression needs three runs that do not collapse. Add records, or weaker shaking"
        )


def collapse_odds(x: Array, fell: Flags, weights: Array) -> tuple[float, float]:
    require_overlap(x, weights * fell, weights * ~fell)
    return binary_regression(x, weights * fell, weights * ~fell, logit=True)


def of_demand(line: Line, method: str) -> Fragility:
    model = _rising(line)
    return checked(-line.intercept / line.slope, line.sigma / line.slope, method, model)


def of_demand_and_collapse(line: Line, odds: tuple[float, float], method: str) -> Fragility:
    model = _rising(line) | {"alpha_0": odds[0], "alpha_1": odds[1]}
    low, median, high = (_log_percentile(model, target) for target in PERCENTILES)
    return checked(median, (high - low) / 2, method, model)


def _rising(line: Line) -> dict[str, float]:
    if line.slope <= 0:
        raise NoEstimateError("demand does not rise with intensity. Widen the range of the records")
    if line.sigma < 1e-9:
        raise NoEstimateError("the runs have no scatter, which leaves no dispersion. Add records")
    return {"ln_a": line.intercept, "b": line.slope, "sigma": line.sigma}


def _log_percentile(model: Mapping[str, float], target: float) -> float:
    if not exceedance(model, -FARTHEST) < target < exceedance(model, FARTHEST):
        return math.nan
    return float(optimize.brentq(lambda x: exceedance(model, x) - target, -FARTHEST, FARTHEST))
