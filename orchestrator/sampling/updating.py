"""Bayesian updating of a variable from tests and inspections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from orchestrator.errors import InputError
from orchestrator.sampling.distributions import (
    SCORES,
    Array,
    Discrete,
    Distribution,
    Lognormal,
    score_of,
)
from orchestrator.sampling.statement import check_spread

_NEGLIGIBLE = 50.0  # in log density, below the peak
_GREATEST_SURPRISE = 5.0  # in standard deviations


@dataclass(frozen=True, eq=False)
class Posterior(Distribution):
    """The prior with its scores moved: a straight line, when the pair is conjugate."""

    prior: Distribution
    scores: Array
    prior_scores: Array

    @property
    def is_discrete(self) -> bool:
        return self.prior.is_discrete

    @property
    def is_logarithmic(self) -> bool:
        return self.prior.is_logarithmic

    def at(self, scores: Array) -> Array:
        return self.prior.at(np.interp(scores, self.scores, self.prior_scores))


@dataclass(frozen=True, eq=False)
class _Observations:
    tests: Array
    at_most: Array
    at_least: Array
    scatter: float
    logarithmic: bool

    def log_likelihood(self, values: Array) -> Array:
        x = np.log(np.maximum(values, 1e-300)) if self.logarithmic else values

        def errors(observed: Array) -> Iterator[Array]:
            readings = np.log(observed) if self.logarithmic else observed
            return ((reading - x) / self.scatter for reading in readings)

        total = np.zeros_like(x)
        for error in errors(self.tests):
            total -= error**2 / 2
        for error in errors(self.at_most):
            total += log_ndtr(error)
        for error in errors(self.at_least):
            total += log_ndtr(-error)
        return total

    def check_plausible(self, posterior: Distribution, prior: Distribution) -> None:
        count = len(self.tests) + len(self.at_most) + len(self.at_least)
        misfit = -2 * self.log_likelihood(np.array([posterior.median]))[0] / count
        low, high = prior.at(np.array([-_GREATEST_SURPRISE, _GREATEST_SURPRISE]))
        if not (misfit <= _GREATEST_SURPRISE**2 and low <= posterior.median <= high):
            raise _conflict(prior)


def update(
    prior: Distribution,
    tests: Sequence[float] = (),
    *,
    at_most: Sequence[float] = (),
    at_least: Sequence[float] = (),
    cov: float | None = None,
    beta: float | None = None,
    std: float | None = None,
) -> Distribution:
    """The variable is one unknown value, of which each observation is an independent reading.

    A test gives its reading; an inspection tells only that it was at most, or at least, some
    value. Readings scatter about the value as their median: lognormally with `cov` or `beta`, or
    normally with `std`.
    """
    seen = _observations((tests, at_most, at_least), cov, beta, std)
    posterior: Distribution
    if isinstance(prior, Discrete):
        log_mass = np.log(prior.probabilities) + seen.log_likelihood(prior.values)
        mass = np.exp(log_mass - log_mass.max())
        posterior = replace(prior, probabilities=mass / mass.sum())
    else:
        posterior = _on_a_grid(prior, seen)
    seen.check_plausible(posterior, prior)
    return posterior


def _observations(
    kinds: Sequence[Sequence[float]], cov: float | None, beta: float | None, std: float | None
) -> _Observations:
    check_spread(cov, std, beta)
    scatter = std or beta or Lognormal.beta_of(cov or 0.0)
    if not scatter:
        raise InputError("give the scatter of one test about the true value: cov, beta or std.")
    tests, at_most, at_least = (np.array(kind, dtype=float) for kind in kinds)
    readings = np.concatenate([tests, at_most, at_least])
    if not len(readings):
        raise InputError("there is nothing to update from. Give tests, at_most or at_least.")
    if not np.isfinite(readings).all() or (std is None and (readings <= 0).any()):
        raise InputError("readings should be finite, and positive unless their scatter is a std.")
    return _Observations(tests, at_most, at_least, scatter, std is None)


def _on_a_grid(prior: Distribution, seen: _Observations) -> Posterior:
    def log_density(scores: Array) -> Array:
        found = seen.log_likelihood(prior.at(scores)) - scores**2 / 2
        found[np.isnan(found)] = -np.inf  # some of SciPy's quantiles fail far in the tails
        return np.asarray(found - found.max())

    # A first pass finds where the posterior lies, so that even a narrow one is resolved.
    wide = 1.5 * SCORES
    found = np.flatnonzero(log_density(wide) > -_NEGLIGIBLE)
    edges = np.linspace(wide[max(found[0] - 1, 0)], wide[min(found[-1] + 1, len(wide) - 1)], 20_001)
    mass = np.exp(np.maximum(log_density((edges[:-1] + edges[1:]) / 2), -2 * _NEGLIGIBLE))
    mass /= mass.sum()
    scores = score_of(np.cumsum(mass)[:-1], np.cumsum(mass[::-1])[-2::-1])
    return Posterior(prior, scores, edges[1:-1], factor=prior.factor)


def _conflict(prior: Distribution) -> InputError:
    advice = (
        "The variable is a factor: give it a median, or give the readings as factors."
        if prior.factor
        else "Check their units and their scatter."
    )
    return InputError(
        f"the readings are too far from one another, or from a prior whose median is "
        f"{prior.median:g}. {advice}"
    )
