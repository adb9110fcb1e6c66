"""Distributions, each as a rising function of a standard normal score."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

Array = NDArray[np.float64]

# Expectations are sums over this grid, fine enough for the steps of a discrete variable.
SCORES: Array = np.linspace(-8.0, 8.0, 16_000)
WEIGHTS: Array = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()


@dataclass(frozen=True)
class Summary:
    """A statistic that does not exist, such as `beta` of a signed variable, is None."""

    median: float
    mean: float | None
    std: float | None
    cov: float | None
    beta: float | None
    p05: float
    p95: float


@dataclass(frozen=True, eq=False)
class Distribution(ABC):
    factor: bool = field(default=False, kw_only=True)  # it multiplies the model's own value

    @abstractmethod
    def at(self, scores: Array) -> Array:
        """The values that are as likely to be exceeded as these standard normal scores."""

    @property
    def is_discrete(self) -> bool:
        return False

    @property
    def is_logarithmic(self) -> bool:
        """Whether gradients and surrogates work in the logarithm of the variable."""
        return False

    @property
    def has_variance(self) -> bool:
        return True

    @cached_property
    def is_positive(self) -> bool:
        return self.quantile(0.0) >= 0 and bool(self.tabulated[0] > 0)

    @cached_property
    def tabulated(self) -> Array:
        return self.at(SCORES)

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    def quantile(self, probability: float) -> float:
        return float(self.at(ndtri(np.array([probability])))[0])

    def coordinate(self, values: Array) -> Array:
        return np.log(values) if self.is_logarithmic else values

    def moments(self) -> tuple[float, float]:
        return mean_and_std(self.tabulated, WEIGHTS)

    def log_std(self) -> float:
        return mean_and_std(np.log(self.tabulated), WEIGHTS)[1]

    def summary(self) -> Summary:
        mean, std = self.moments() if self.has_variance else (None, None)
        cov = std / mean if mean and std and mean > 1e-9 * std else None
        beta = self.log_std() if self.is_positive else None
        return Summary(self.median, mean, std, cov, beta, self.quantile(0.05), self.quantile(0.95))


@dataclass(frozen=True, eq=False)
class Lognormal(Distribution):
    centre: float
    beta: float  # standard deviation of the logarithm

    @staticmethod
    def beta_of(cov: float) -> float:
        return math.sqrt(math.log1p(cov**2))

    @classmethod
    def with_mean(cls, mean: float, beta: float) -> "Lognormal":
        return cls(mean * math.exp(-(beta**2) / 2), beta)

    @property
    def is_logarithmic(self) -> bool:
        return True

    def at(self, scores: Array) -> Array:
        return self.centre * np.exp(self.beta * scores)

    def score(self, value: float) -> float:
        return math.log(value / self.centre) / self.beta if value > 0 else -math.inf

    def moments(self) -> tuple[float, float]:
        mean = self.centre * math.exp(self.beta**2 / 2)
        return mean, mean * math.sqrt(math.expm1(self.beta**2))


@dataclass(frozen=True, eq=False)
class Normal(Distribution):
    mean: float
    std: float

    def at(self, scores: Array) -> Array:
        return self.mean + self.std * scores

    def score(self, value: float) -> float:
        return (value - self.mean) / self.std


@dataclass(frozen=True, eq=False)
class Uniform(Distribution):
    lower: float
    upper: float

    def at(self, scores: Array) -> Array:
        return np.asarray(self.lower + (self.upper - self.lower) * ndtr(scores))


@dataclass(frozen=True, eq=False)
class Discrete(Distribution):
    values: Array  # ascending
    probabilities: Array

    @property
    def is_discrete(self) -> bool:
        return True

    def at(self, scores: Array) -> Array:
        # The allowance keeps rounding in the sum from choosing the median of an even split.
        steps = np.cumsum(self.probabilities)[:-1] + 1e-13
        return np.asarray(self.values[np.searchsorted(steps, ndtr(scores))])

    def moments(self) -> tuple[float, float]:
        return mean_and_std(self.values, self.probabilities)

    def log_std(self) -> float:
        return mean_and_std(np.log(self.values), self.probabilities)[1]


@dataclass(frozen=True, eq=False)
class FromScipy(Distribution):
    frozen: Any

    @property
    def is_discrete(self) -> bool:
        return hasattr(self.frozen.dist, "pmf")

    @cached_property
    def has_variance(self) -> bool:
        return math.isfinite(self.frozen.std())

    def at(self, scores: Array) -> Array:
        values, high, tail = np.empty(scores.shape), scores > 0, ndtr(-np.abs(scores))
        if self.is_discrete:  # SciPy inverts these through 1 - tail, which must not round to 1
            tail = np.where(tail > 0, np.maximum(tail, 1e-15), 0.0)
        values[high], values[~high] = self.frozen.isf(tail[high]), self.frozen.ppf(tail[~high])
        return np.asarray(np.clip(values, *self.frozen.support()))

    def score(self, value: float) -> float:
        return float(score_of(self.frozen.cdf(value), self.frozen.sf(value)))

    def moments(self) -> tuple[float, float]:
        return float(self.frozen.mean()), float(self.frozen.std())


@dataclass(frozen=True, eq=False)
class Truncated(Distribution):
    whole: Lognormal | Normal | FromScipy
    lower: float
    upper: float

    @property
    def is_discrete(self) -> bool:
        return self.whole.is_discrete

    @property
    def is_logarithmic(self) -> bool:
        return self.whole.is_logarithmic

    @property
    def has_variance(self) -> bool:
        return self.whole.has_variance or math.isfinite(self.quantile(1.0) - self.quantile(0.0))

    @cached_property
    def shares(self) -> tuple[float, float, float]:
        """The probability below the bounds, within them and above them."""
        lower = self.lower - 1e-9 if self.is_discrete else self.lower  # a bound is a possible value
        below, above = ndtr(self.whole.score(lower)), ndtr(-self.whole.score(self.upper))
        return float(below), float(1 - below - above), float(above)

    def at(self, scores: Array) -> Array:
        below, within, above = self.shares
        inner = score_of(below + within * ndtr(scores), above + within * ndtr(-scores))
        return np.asarray(np.clip(self.whole.at(inner), self.lower, self.upper))


def score_of(below: Array, above: Array) -> Array:
    """From the smaller of the two probabilities, which has kept its digits."""
    return np.asarray(np.where(below < above, ndtri(below), -ndtri(above)))


def mean_and_std(values: Array, weights: Array) -> tuple[float, float]:
    mean = float(weights @ values)
    return mean, math.sqrt(weights @ (values - mean) ** 2)
