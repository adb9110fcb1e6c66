"""What a fit gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]

# The probabilities one standard deviation either side of the median, and at it.
PERCENTILES = (float(special.ndtr(-1)), 0.5, float(special.ndtr(1)))
LOGIT_OF_84 = float(special.logit(PERCENTILES[2]))
FARTHEST = 200.0  # in ln im: where to stop looking for a percentile
_GREATEST_BETA = 10.0  # beyond this the curve is all but flat, and its median may lie anywhere


class NoEstimateError(ValueError):
    """The data cannot support the fit. The message says why, and what would help."""


@dataclass(frozen=True)
class Fragility:
    """The probability of exceedance against intensity.

    A curve that is not lognormal is defined whole by `parameters` or `points`. Its `median` is
    where it reaches one half, and `beta` is half the logarithm of its 84th percentile over its
    16th.
    """

    median: float
    beta: float
    method: str
    parameters: Mapping[str, float] = field(default_factory=dict)
    points: tuple[tuple[float, float], ...] = ()  # intensity and probability, joined by lines

    @property
    def is_lognormal(self) -> bool:
        return not self.points and "alpha_0" not in self.parameters

    def probability(self, im: ArrayLike) -> Array:
        """Beyond its last point, a tabulated curve stays level."""
        intensity = np.asarray(im, dtype=float)
        if self.points:
            return np.asarray(np.interp(intensity, *np.array(self.points).T))
        with np.errstate(divide="ignore"):
            x = np.log(intensity)
        if self.is_lognormal:
            return np.asarray(special.ndtr((x - math.log(self.median)) / self.beta))
        return exceedance(self.parameters, x)


def exceedance(model: Mapping[str, float] | Mapping[str, Array], log_im: ArrayLike) -> Array:
    """Of a demand regression, of log-odds of collapse, or of the two by total probability."""
    x, standing, collapse = np.asarray(log_im), 0.0, 0.0
    if "ln_a" in model:
        standing = special.ndtr((model["ln_a"] + model["b"] * x) / model["sigma"])
    if "alpha_0" in model:
        collapse = special.expit(model["alpha_0"] + model["alpha_1"] * x)
    return np.asarray(collapse + (1 - collapse) * standing)


def checked(
    log_median: float, beta: float, method: str, parameters: Mapping[str, float] | None = None
) -> Fragility:
    if not (0 <= beta < _GREATEST_BETA and abs(log_median) < FARTHEST):
        raise NoEstimateError("it hardly depends on intensity. Widen the range of intensities")
    if beta < 1e-9:
        raise NoEstimateError("the runs have no scatter, which leaves no dispersion. Add records")
    return Fragility(math.exp(log_median), float(beta), method, parameters or {})


def tabulated(im: Array, probability: Array, method: str) -> Fragility:
    """Neither array may fall. An intensity that is repeated makes a step."""
    if probability[0] > PERCENTILES[0]:
        raise NoEstimateError("the curve starts above its 16th percentile. Add weaker shaking")
    if probability[-1] < PERCENTILES[2]:
        raise NoEstimateError("the curve stops short of its 84th percentile. Add stronger shaking")
    low, median, high = (_first_reaching(im, probability, target) for target in PERCENTILES)
    summary = checked(math.log(median), math.log(high / low) / 2, method)
    points = ((0.0, 0.0), *zip(im.tolist(), probability.tolist(), strict=True))
    return Fragility(median, summary.beta, method, points=points)


def _first_reaching(im: Array, probability: Array, target: float) -> float:
    after = max(int(np.searchsorted(probability, target - 1e-12)), 1)
    segment = slice(after - 1, after + 1)
    return float(np.interp(target, probability[segment], im[segment]))
