"""The median and beta of all the stated cases, from the capacities of a balanced sample.

The sample's moments are corrected by how far its trend departs from that of all the cases: the
difference estimator of survey sampling. A poor trend widens the intervals, but does not bias them.
Censored capacities enter as in the likelihood that a full IDA would use.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from orchestrator.fragility.capacities import Capacities
from orchestrator.fragility.crossed import Error, error_of_mean
from orchestrator.fragility.curve import Array, Fragility, NoEstimateError, checked
from orchestrator.fragility.likelihood import log_mass
from orchestrator.fragility.sample import Labels
from orchestrator.fragility.trend import Population, trend

_FEWEST_CASES = 5
_LEAST_VARIANCE, _NUDGE, _MOST_STEPS = 1e-6, 1e-7, 50


class Readings(NamedTuple):
    """Log capacities. Each lies between `lower` and `upper`, which are equal where it is read."""

    cases: Labels
    lower: Array
    upper: Array
    rounding: Array  # the variance of an error that is independent of the capacity
    scatter: Array  # the variance of any other random error
    slack: Array  # how far it may be off, perhaps in the same direction as all the others


@dataclass(frozen=True)
class PopulationFit:
    """Each pair is of the log median and of beta."""

    curve: Fragility
    errors: tuple[Error, Error]
    slack: tuple[float, float]

    def half_widths(self, level: float) -> tuple[float, float]:
        of_median, of_beta = (
            math.sqrt(variance) * float(special.stdtrit(min(freedom, 1e6), (1 + level) / 2)) + slack
            for (variance, freedom), slack in zip(self.errors, self.slack, strict=True)
        )
        return of_median, of_beta

    def intervals(self, level: float) -> tuple[tuple[float, float], tuple[float, float]]:
        """Of the median and of beta."""
        (across, about), median, beta = self.half_widths(level), self.curve.median, self.curve.beta
        medians = median * math.exp(-across), median * math.exp(across)
        return medians, (max(beta - about, 0.0), beta + about)


def fit_population(population: Population, readings: Readings) -> PopulationFit:
    cases, size = readings.cases, len(population.guess)
    own = Capacities(np.exp(readings.lower), np.exp(readings.upper)).fit()
    if len(cases) < min(_FEWEST_CASES, size):
        raise NoEstimateError(f"{len(cases)} capacities are too few. Raise analysis.budget")
    centre = math.log(own.median)
    lower, upper = readings.lower - centre, readings.upper - centre
    read = lower == upper

    def powers(moments: Array) -> Array:
        expected = _expected_powers(lower, upper, *moments)
        expected[1] -= readings.rounding  # Sheppard's correction
        return expected

    start = np.array([0.0, own.beta**2])
    values = powers(start)[0]
    everywhere, held_out = trend(population, cases, values)
    departure = np.array([np.mean(everywhere**k) - np.mean(everywhere[cases] ** k) for k in (1, 2)])

    def imbalance(moments: Array) -> Array:
        mean, variance = moments
        return np.asarray(powers(moments).mean(axis=1) + departure - [mean, mean**2 + variance])

    (mean, variance), response = _root(imbalance, start)
    influences = response @ (powers(np.array([mean, variance])) - [held_out, held_out**2])
    slopes = response @ [np.ones(len(cases)), 2 * values] * read
    of_mean, of_variance = (
        error_of_mean(influence, cases, population.shape, float(noise))
        for influence, noise in zip(
            influences, slopes**2 @ (readings.rounding + readings.scatter) / len(cases), strict=True
        )
    )
    # A dispersion too small for the readings to show is put within the reach of their error.
    variance = max(variance + of_mean.variance, math.sqrt(of_variance.variance) / 2)
    # As for an IDA, the divisor is one under the count, except in a likelihood.
    informative = size * np.mean(np.isfinite(lower) | np.isfinite(upper))
    by_moments = np.all(read | (np.isinf(lower) & np.isinf(upper)))
    beta = math.sqrt(variance * (informative / (informative - 1) if by_moments else 1))
    curve = checked(centre + mean, beta, "moments" if by_moments else "censored maximum likelihood")
    slack = np.abs(slopes) @ readings.slack / len(cases)
    of_beta = Error(of_variance.variance / (2 * beta) ** 2, of_variance.freedom)
    return PopulationFit(curve, (of_mean, of_beta), (float(slack[0]), float(slack[1]) / (2 * beta)))


def _expected_powers(lower: Array, upper: Array, mean: float, variance: float) -> Array:
    """The first and second of each value, if it is normal and within its bounds."""
    powers, bounded = np.array([lower, lower**2]), lower < upper
    if bounded.any():
        sigma = math.sqrt(max(variance, _LEAST_VARIANCE))
        ends = (np.array([lower[bounded], upper[bounded]]) - mean) / sigma
        density = np.exp(-(ends**2) / 2 - log_mass(*ends)) / math.sqrt(2 * math.pi)
        moment = np.where(np.isfinite(ends), ends, 0) * density
        first, second = sigma * (density[0] - density[1]), sigma**2 * (1 + moment[0] - moment[1])
        powers[:, bounded] = mean + first, mean**2 + 2 * mean * first + second
    return powers


def _root(imbalance: Callable[[Array], Array], point: Array) -> tuple[Array, Array]:
    """By Newton's method; and how the root moves with what is added to the imbalance."""
    for _ in range(_MOST_STEPS):
        here = imbalance(point)
        slopes = np.transpose([imbalance(point + _NUDGE * unit) - here for unit in np.eye(2)])
        if not abs(np.linalg.det(slopes / _NUDGE)) > 1e-9:
            break
        response = -np.linalg.inv(slopes / _NUDGE)
        point = point + response @ here
        if np.abs(response @ here).max() < 1e-9:
            return point, response
    raise NoEstimateError("too few of the cases reached it. Allow stronger shaking")
