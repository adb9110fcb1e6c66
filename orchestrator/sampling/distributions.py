"""Distributions, stated as engineers state them."""

import math
from dataclasses import dataclass
from statistics import NormalDist


@dataclass(frozen=True)
class Lognormal:
    median: float
    beta: float  # standard deviation of the logarithm

    @staticmethod
    def beta_of(cov: float) -> float:
        return math.sqrt(math.log1p(cov**2))

    @classmethod
    def with_mean(cls, mean: float, beta: float) -> "Lognormal":
        return cls(mean * math.exp(-(beta**2) / 2), beta)

    def quantile(self, probability: float) -> float:
        return self.median * math.exp(self.beta * NormalDist().inv_cdf(probability))
