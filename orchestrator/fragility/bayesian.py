"""Robust fragility: the mean curve over the posterior of a model's parameters (Miano et al.)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from orchestrator.fragility import importance
from orchestrator.fragility.curve import (
    FARTHEST,
    PERCENTILES,
    Array,
    Fragility,
    NoEstimateError,
    exceedance,
    tabulated,
)
from orchestrator.fragility.posterior import Part, Prior, parts_of
from orchestrator.fragility.resampling import spread, units_of
from orchestrator.fragility.sample import Sample

_FEWEST_EFFECTIVE = 400  # the mean is then good to a twentieth of the posterior's deviation
_POINTS = 201


@dataclass(frozen=True)
class Robust:
    curve: Fragility  # the posterior mean
    median: tuple[float, float]  # credible intervals, at `level`
    beta: tuple[float, float]
    level: float
    prior: Prior  # as used, with nothing left open
    design_effect: float  # how many runs count as one, for sharing records or realizations
    effective_draws: float
    converged: bool
    draws: Mapping[str, Array] = field(repr=False, compare=False)

    def curves(self, im: ArrayLike) -> Array:
        """Equally likely fragilities: draws by intensities."""
        with np.errstate(divide="ignore"):
            return exceedance(self.draws, np.log(np.atleast_1d(im))[:, None]).T

    def band(self, im: ArrayLike) -> Array:
        """Two rows, between which the probability at each intensity lies, at `level`."""
        return np.asarray(np.quantile(self.curves(im), _tails(self.level), axis=0))


def robust(
    data: Sample,
    estimator: str | None = None,
    *,
    prior: Prior | None = None,
    level: float = 0.9,
    seed: int = 0,
) -> Robust:
    """Data that give no estimate alone are refused, unless the prior has a median."""
    if not 0 < level < 1:
        raise ValueError("level must be between 0 and 1")
    # These two have no likelihood of their own.
    estimator = None if estimator in ("empirical", "least-squares") else estimator
    try:
        estimate = data.fit(estimator)
    except NoEstimateError:
        if not (prior and prior.median and len(data.intensities)):
            raise
        estimate = None
    prior = (prior or Prior()).completed(math.exp(np.log(data.intensities).mean()))
    parts = parts_of(data, estimator, estimate)
    draws, effective = _sample(parts, prior, 1.0, seed)
    effect = _design_effect(data, estimator, draws, seed)
    if effect > 1:
        draws, effective = _sample(parts, prior, 1 / effect, seed)
    low, median, high = _log_percentiles(draws, PERCENTILES)
    medians, betas = (np.quantile(each, _tails(level)) for each in (median, (high - low) / 2))
    return Robust(
        _mean_curve(draws),
        (math.exp(medians[0]), math.exp(medians[1])),
        (float(betas[0]), float(betas[1])),
        level,
        prior,
        effect,
        effective,
        effective >= _FEWEST_EFFECTIVE,
        draws,
    )


def _sample(
    parts: Sequence[Part], prior: Prior, power: float, seed: int
) -> tuple[dict[str, Array], float]:
    random, draws, effective = np.random.default_rng(seed), {}, math.inf
    for part in parts:
        density, start = part.log_posterior(prior, power), part.centres(prior)
        variables, worth = importance.draw(density, start, random)
        draws.update(part.parameters(variables))
        effective = min(effective, worth)
    return draws, effective


def _design_effect(
    data: Sample, estimator: str | None, draws: Mapping[str, Array], seed: int
) -> float:
    """The variance of the median between whole records, over that for independent runs."""
    units = min(int(labels.max()) + 1 for labels in units_of(data))
    if units == data.size:
        return 1.0
    most = data.size / units  # as if the runs of a unit were copies of each other
    try:
        found = spread(data, estimator, None, seed)
    except NoEstimateError:
        return most
    # Widened, as an interval is, for the few units that it comes from.
    variance = (
        found.variance[0] * (special.stdtrit(found.freedom[0], 0.95) / special.ndtri(0.95)) ** 2
    )
    return float(np.clip(variance / _log_percentiles(draws, [0.5]).var(), 1, most))


def _log_percentiles(draws: Mapping[str, Array], targets: Sequence[float]) -> Array:
    """Targets by draws, by bisection."""
    x = np.zeros((len(targets), importance.DRAWS))
    for halving in range(1, 28):
        x -= FARTHEST / 2**halving * np.sign(exceedance(draws, x) - np.array(targets)[:, None])
    return x


def _mean_curve(draws: Mapping[str, Array]) -> Fragility:
    ends = _log_percentiles(draws, [1e-6, 1 - 1e-6])
    x = np.linspace(ends.min(), ends.max(), _POINTS)
    # Respaced to equal steps in the normal variate, which serves the middle and the tails alike.
    for _ in range(2):
        variates = special.ndtri(np.clip(_mean(draws, x), 1e-9, 1 - 1e-9))
        x = np.unique(np.interp(np.linspace(-5, 5, _POINTS), variates, x))
    return tabulated(np.exp(x), _mean(draws, x), "robust")


def _mean(draws: Mapping[str, Array], log_im: Array) -> Array:
    return np.maximum.accumulate(exceedance(draws, log_im[:, None]).mean(axis=1))


def _tails(level: float) -> tuple[float, float]:
    return (1 - level) / 2, (1 + level) / 2
