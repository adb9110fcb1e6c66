"""Regression of the demand-to-capacity ratio on intensity (Miano et al. 2019).

ln DCR = ln_a + b ln im, with scatter sigma, for runs that stand. The log-odds of collapse are
alpha_0 + alpha_1 ln im.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from orchestrator.fragility.curve import Array, Fragility, NoEstimateError
from orchestrator.fragility.likelihood import censored_normal, logistic
from orchestrator.fragility.stripes import GREATEST_BETA, require_overlap

_FARTHEST = 200.0  # in ln im: where to stop looking for a percentile


def fit_cloud(im: ArrayLike, dcr: ArrayLike, collapsed: ArrayLike | None = None) -> Fragility:
    """The three-parameter model, or the five-parameter one if there are collapses.

    The DCR of a collapsed run is what it had reached when it stopped, or infinity.
    """
    x, ratio = _log_intensity(im), np.asarray(dcr, dtype=float)
    fell = np.isinf(ratio) | (False if collapsed is None else np.asarray(collapsed, dtype=bool))
    if not np.all(ratio[~fell] > 0):
        raise NoEstimateError("some runs have no demand at all, which has no logarithm")
    demand = _least_squares(x[~fell], np.log(ratio[~fell]))
    if not fell.any():
        return _lognormal(demand, "three-parameter cloud")
    try:
        collapse = _collapse_odds(x, fell)
    except NoEstimateError:
        # Too few collapses for a curve of their own: let each be a demand known from below.
        lower = np.log(np.where(fell, np.fmax(np.nan_to_num(ratio, posinf=1.0), 1.0), ratio))
        ln_a, b, sigma = censored_normal(lower, np.where(fell, np.inf, lower), regressor=x)
        return _lognormal({"ln_a": ln_a, "b": b, "sigma": sigma}, "censored cloud")
    _require_rising(demand)
    return _five_parameter(demand | collapse)


def fit_cloud_collapse(im: ArrayLike, collapsed: ArrayLike) -> Fragility:
    odds = _collapse_odds(_log_intensity(im), np.asarray(collapsed, dtype=bool))
    beta = float(special.logit(special.ndtr(1))) / odds["alpha_1"]
    return _checked(-odds["alpha_0"] / odds["alpha_1"], beta, "logistic regression", odds)


def _log_intensity(im: ArrayLike) -> Array:
    intensity = np.asarray(im, dtype=float)
    if not np.all((intensity > 0) & np.isfinite(intensity)):
        raise ValueError("im must be positive")
    return np.asarray(np.log(intensity))


def _least_squares(x: Array, y: Array) -> dict[str, float]:
    if len(x) < 3:
        raise NoEstimateError("a regression needs three runs that do not collapse. Add records")
    if np.ptp(x) < 1e-9:
        raise NoEstimateError("all the runs have one intensity. Add records of other intensities")
    b, ln_a = np.polyfit(x, y, 1)
    sigma = math.sqrt(np.sum((y - ln_a - b * x) ** 2) / (len(x) - 2))
    return {"ln_a": float(ln_a), "b": float(b), "sigma": sigma}


def _collapse_odds(x: Array, fell: NDArray[np.bool_]) -> dict[str, float]:
    happened = fell.astype(float)
    require_overlap(x, happened, 1 - happened)
    return dict(zip(("alpha_0", "alpha_1"), logistic(x, happened), strict=True))


def _require_rising(demand: dict[str, float]) -> None:
    if demand["b"] <= 0:
        raise NoEstimateError("demand does not rise with intensity. Widen the range of the records")


def _lognormal(demand: dict[str, float], method: str) -> Fragility:
    _require_rising(demand)
    return _checked(-demand["ln_a"] / demand["b"], demand["sigma"] / demand["b"], method, demand)


def _five_parameter(model: dict[str, float]) -> Fragility:
    def survival(x: float) -> float:
        below = special.ndtr(-(model["ln_a"] + model["b"] * x) / max(model["sigma"], 1e-12))
        return float(below * special.expit(-model["alpha_0"] - model["alpha_1"] * x))

    def log_percentile(deviations: int) -> float:
        target = special.ndtr(-deviations)
        if not survival(-_FARTHEST) > target > survival(_FARTHEST):
            return math.nan
        return float(optimize.brentq(lambda x: survival(x) - target, -_FARTHEST, _FARTHEST))

    beta = (log_percentile(1) - log_percentile(-1)) / 2
    return _checked(log_percentile(0), beta, "five-parameter cloud", model)


def _checked(log_median: float, beta: float, method: str, model: dict[str, float]) -> Fragility:
    if not (beta < GREATEST_BETA and abs(log_median) < _FARTHEST):
        raise NoEstimateError("it hardly depends on intensity. Widen the range of the records")
    return Fragility(math.exp(log_median), beta, method, model)
