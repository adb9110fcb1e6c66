"""The Nataf transformation: the correlation of two variables against that of their scores."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orchestrator.sampling.distributions import SCORES, WEIGHTS, Array, mean_and_std

_MOST_TERMS = 400


@dataclass(frozen=True, eq=False)
class Marginal:
    """A variable, or its logarithm, at each of the scores of the grid."""

    values: Array

    @cached_property
    def standardized(self) -> Array:
        mean, std = mean_and_std(self.values, WEIGHTS)
        return (self.values - mean) / std

    @cached_property
    def hermite(self) -> Array:
        """Coefficients on the orthonormal Hermite polynomials, whose squares add up to 1."""
        weighted, coefficients = WEIGHTS * self.standardized, np.zeros(_MOST_TERMS + 1)
        before, polynomial = np.ones_like(SCORES), SCORES
        for k in range(1, _MOST_TERMS + 1):
            coefficients[k] = (weighted * polynomial).sum()
            if (coefficients**2).sum() > 1 - 1e-12:
                break
            following = (SCORES * polynomial - math.sqrt(k) * before) / math.sqrt(k + 1)
            before, polynomial = polynomial, following
        return coefficients


def attainable(a: Marginal, b: Marginal) -> tuple[float, float]:
    """Pearson's coefficient when one variable falls as the other rises, and when both rise."""
    weighted = WEIGHTS * a.standardized
    return float((weighted * b.standardized[::-1]).sum()), float((weighted * b.standardized).sum())


def pearson_of(a: Marginal, b: Marginal, of_scores: float) -> float:
    """Mehler's series. What it lacks at full correlation enters as one last term."""
    terms, orders = a.hermite * b.hermite, np.arange(_MOST_TERMS + 1)
    end = math.copysign(1.0, of_scores)
    remainder = attainable(a, b)[int(end > 0)] - terms @ end**orders
    return float(terms @ of_scores**orders + remainder * abs(of_scores) ** (_MOST_TERMS + 1))


def of_scores(a: Marginal, b: Marginal, pearson: float) -> float:
    """`pearson` must be attainable."""
    from scipy.optimize import brentq

    return float(brentq(lambda r: pearson_of(a, b, r) - pearson, -1.0, 1.0, xtol=1e-14))
