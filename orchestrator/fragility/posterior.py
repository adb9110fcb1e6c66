"""The likelihoods and priors behind a robust fragility.

The variables are the logarithms of a median, of a beta and, for demand, of the slope. Demand and
collapse have no variable in common, so each is a part that is sampled on its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from scipy import special

from orchestrator.fragility.capacities import Capacities
from orchestrator.fragility.cloud import CENSORED, Cloud, require_demands
from orchestrator.fragility.curve import LOGIT_OF_84, Array, Flags, Fragility
from orchestrator.fragility.importance import LogDensity
from orchestrator.fragility.likelihood import log_mass
from orchestrator.fragility.mixed import Mixed
from orchestrator.fragility.sample import Sample
from orchestrator.fragility.stripes import Stripes

_BINS = 256
_VAGUE, _GIVEN = 3.0, 0.5  # dispersions of a median that is left open, and of one that is given


@dataclass(frozen=True)
class Prior:
    """Independent lognormal beliefs, each a central value and the deviation of its logarithm.

    A median that is left open is centred on the intensities of the data, with a dispersion of 3;
    one that is given has 0.5 unless told otherwise. In a five-parameter model, `median` and `beta`
    are those of the runs that stand, and collapse has the same prior on its own beta.
    """

    median: float | None = None
    median_dispersion: float | None = None
    beta: float = 0.4
    beta_dispersion: float = 1.0
    slope: float = 1.0
    slope_dispersion: float = 1.0
    collapse_median: float | None = None
    collapse_median_dispersion: float | None = None

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise ValueError(f"the prior's {name} must be a positive number")

    def completed(self, typical_im: float) -> "Prior":
        return Prior(
            self.median or typical_im,
            self.median_dispersion or (_GIVEN if self.median else _VAGUE),
            self.beta,
            self.beta_dispersion,
            self.slope,
            self.slope_dispersion,
            self.collapse_median or typical_im,
            self.collapse_median_dispersion or (_GIVEN if self.collapse_median else _VAGUE),
        )


class Part(NamedTuple):
    log_likelihood: LogDensity
    beliefs: tuple[str, ...]  # the fields of the prior, one for each variable
    parameters: Callable[[Array], dict[str, Array]]  # as `exceedance` takes them

    def log_posterior(self, prior: Prior, power: float) -> LogDensity:
        centres = self.centres(prior)
        dispersions = np.array([getattr(prior, f"{name}_dispersion") for name in self.beliefs])
        return lambda draws: np.asarray(
            power * self.log_likelihood(draws) - (((draws - centres) / dispersions) ** 2).sum(1) / 2
        )

    def centres(self, prior: Prior) -> Array:
        return np.log([getattr(prior, name) for name in self.beliefs])


def parts_of(data: Sample, estimator: str | None, curve: Fragility | None) -> list[Part]:
    """The model of the point estimate `curve`, where there is one."""
    if isinstance(data, Cloud) and estimator in Stripes.ESTIMATORS:
        data = data.exceedances
    if isinstance(data, Stripes):
        return [_outcomes(np.log(data.im), data.exceeded, "median", logit=estimator == "logit")]
    if isinstance(data, Capacities):
        low, high = data.log_lower[data.informative], data.log_upper[data.informative]
        return [Part(_bounded(low, high), ("median", "beta"), _lognormal)]
    if isinstance(data, Mixed):
        effective = float(data.weights.sum() / (data.weights @ data.weights or 1))
        return _cloud(data.runs, data.weights * effective, ~data.fiber, censored=False)
    assert isinstance(data, Cloud)
    censored = estimator == "censored" or (curve is not None and curve.method == CENSORED)
    return _cloud(
        data, np.where(data.collapsed, 0.0, 1.0), np.full(data.size, True), censored=censored
    )


def _cloud(runs: Cloud, weights: Array, for_collapse: Flags, *, censored: bool) -> list[Part]:
    x, y, fell = runs.log_im, runs.log_dcr, runs.collapsed
    if np.isinf(y).any():
        require_demands(y)
    standing = _normal(np.array([x**0, x, y]), weights)
    (fell_x, fell_y), counts = _condensed(np.array([x, y])[:, fell & censored])

    def log_likelihood(draws: Array) -> Array:
        ln_a, b, sigma = _demand(draws).values()
        beyond = special.log_ndtr(((ln_a + b * fell_x[:, None]) - fell_y[:, None]) / sigma)
        return np.asarray(standing(np.array([-ln_a, -b, b**0]), sigma) + counts @ beyond)

    demand = Part(log_likelihood, ("median", "beta", "slope"), _demand)
    if censored or not fell[for_collapse].any():
        return [demand]
    return [demand, _outcomes(x[for_collapse], fell[for_collapse], "collapse_median", logit=True)]


def _outcomes(x: Array, happened: Flags, median: str, *, logit: bool) -> Part:
    (yes,), yeses = _condensed(x[None, happened])
    (no,), noes = _condensed(x[None, ~happened])
    levels, counts = np.concatenate([yes, no])[:, None], np.concatenate([yeses, noes])
    signs = np.repeat([1.0, -1.0], [len(yes), len(no)])[:, None]

    def log_likelihood(draws: Array) -> Array:
        z = signs * (levels - draws[:, 0]) / np.exp(draws[:, 1])
        chances = special.log_expit(LOGIT_OF_84 * z) if logit else special.log_ndtr(z)
        return np.asarray(counts @ chances)

    return Part(log_likelihood, (median, "beta"), _logistic if logit else _lognormal)


def _bounded(low: Array, high: Array) -> LogDensity:
    exact = low == high
    known = _normal(np.array([low[exact] ** 0, low[exact]]), np.ones(exact.sum()))
    bounds, counts = _condensed(np.array([low, high])[:, ~exact])

    def log_likelihood(draws: Array) -> Array:
        mean, beta = draws[:, 0], np.exp(draws[:, 1])
        # In batches, since bounds that vary at both ends condense little.
        masses = (
            counts[k : k + _BINS] @ log_mass(*((bounds[:, k : k + _BINS, None] - mean) / beta))
            for k in range(0, len(counts), _BINS)
        )
        return np.asarray(known(np.array([-mean, mean**0]), beta) + sum(masses))

    return log_likelihood


def _normal(terms: Array, weights: Array) -> Callable[[Array, Array], Array]:
    """For residuals that are sums of `terms` times coefficients. The data are passed over once."""
    products, count = terms * weights @ terms.T, weights.sum()

    def log_likelihood(coefficients: Array, sigma: Array) -> Array:
        squares = np.maximum((coefficients * (products @ coefficients)).sum(axis=0), 0)
        return np.asarray(-count * np.log(sigma) - squares / (2 * sigma**2))

    return log_likelihood


def _condensed(rows: Array) -> tuple[Array, Array]:
    """Observations that all but coincide, merged at their mean, and how many each stands for."""
    if not rows.size:
        return rows, np.zeros(0)
    cells = np.zeros(rows.shape[1])
    for row in rows:
        finite = row[np.isfinite(row)]
        edges = np.linspace(finite.min(), finite.max(), _BINS) if finite.size else np.zeros(1)
        cells = cells * (_BINS + 2) + np.searchsorted(edges, row, "right") + np.isposinf(row)
    cell = np.unique(cells, return_inverse=True)[1]
    counts = np.bincount(cell).astype(float)
    return np.array([np.bincount(cell, row) / counts for row in rows]), counts


def _lognormal(draws: Array) -> dict[str, Array]:
    return {"ln_a": -draws[:, 0], "b": np.ones(len(draws)), "sigma": np.exp(draws[:, 1])}


def _demand(draws: Array) -> dict[str, Array]:
    slope = np.exp(draws[:, 2])
    return {"ln_a": -slope * draws[:, 0], "b": slope, "sigma": slope * np.exp(draws[:, 1])}


def _logistic(draws: Array) -> dict[str, Array]:
    slope = LOGIT_OF_84 / np.exp(draws[:, 1])
    return {"alpha_0": -slope * draws[:, 0], "alpha_1": slope}
