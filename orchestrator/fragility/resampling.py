"""Confidence intervals from fits to resampled data.

Whole records are resampled, and whole realizations. Where the two are crossed, each of those
variances holds the scatter of the single pairs, which is then taken out once (Cameron, Gelbach and
Miller 2011).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from orchestrator.fragility.curve import Array, NoEstimateError
from orchestrator.fragility.sample import Labels, Sample

Resampling = Literal["jackknife", "bootstrap"]

_MOST_BLOCKS = 100  # more units than this are left out in blocks, so time stays linear in the runs
_FEWEST_UNITS = 3
_MOST_DEGENERATE = 0.1


@dataclass(frozen=True)
class Intervals:
    median: tuple[float, float]
    beta: tuple[float, float]
    level: float
    method: str
    resamples: int
    degenerate: int  # resamples that gave no estimate; with any, the intervals may be too narrow


class Spread(NamedTuple):
    """Of the logarithms of the median and of beta."""

    variance: Array
    freedom: Array
    resamples: int
    degenerate: int


def intervals(
    data: Sample,
    estimator: str | None = None,
    *,
    level: float = 0.9,
    method: Resampling | None = None,
    resamples: int = 400,
    seed: int = 0,
) -> Intervals:
    """By default the jackknife; the bootstrap for an empirical curve, which is not smooth."""
    if not 0 < level < 1 or resamples < 20 or method not in (None, "jackknife", "bootstrap"):
        raise ValueError(
            "level must be between 0 and 1, resamples 20 or more, and method jackknife or bootstrap"
        )
    curve = data.fit(estimator)
    method = method or ("bootstrap" if curve.points else "jackknife")
    found = spread(data, estimator, resamples if method == "bootstrap" else None, seed)
    factors = np.exp(special.stdtrit(found.freedom, (1 + level) / 2) * np.sqrt(found.variance))
    median, beta = (
        (value / factor, value * factor)
        for value, factor in zip((curve.median, curve.beta), factors.tolist(), strict=True)
    )
    return Intervals(median, beta, level, method, found.resamples, found.degenerate)


def spread(data: Sample, estimator: str | None, bootstrap: int | None, seed: int) -> Spread:
    """From so many bootstrap resamples of each kind of unit, or else by the jackknife."""
    random = np.random.default_rng(seed)
    parts = [_one_way(data, estimator, units, bootstrap, random) for units in units_of(data)]
    if len(parts) == 1:
        return parts[0]
    records, realizations, pairs = parts
    variance = np.maximum(
        records.variance + realizations.variance - pairs.variance,
        np.maximum(records.variance, realizations.variance),
    )
    # Satterthwaite: the kind of unit that matters most sets the degrees of freedom.
    doubt = sum(part.variance**2 / part.freedom for part in parts)
    freedom = np.maximum(variance**2 / doubt, np.minimum(records.freedom, realizations.freedom))
    return Spread(
        variance, freedom, sum(p.resamples for p in parts), sum(p.degenerate for p in parts)
    )


def units_of(data: Sample) -> list[Labels]:
    """The independent units; or, if they are crossed, records, realizations and their pairs."""
    record, realization = data.record, data.realization
    # A single realization is the model itself, not a draw from many.
    if realization is None or not realization.any():
        return [np.arange(data.size) if record is None else record]
    if record is None:
        return [realization]
    pairs = np.unique(record * (realization.max() + 1) + realization, return_inverse=True)[1]
    if pairs.max() == realization.max():
        return [record]
    if pairs.max() == record.max():
        return [realization]
    return [record, realization, pairs]


def _one_way(
    data: Sample,
    estimator: str | None,
    units: Labels,
    bootstrap: int | None,
    random: np.random.Generator,
) -> Spread:
    count = int(units.max()) + 1
    if count < _FEWEST_UNITS:
        raise NoEstimateError(
            f"an interval needs {_FEWEST_UNITS} records, and as many realizations if there are "
            "several. Add more"
        )
    blocks = count if bootstrap else min(count, _MOST_BLOCKS)
    resamples = _drawn(units, bootstrap, random) if bootstrap else _left_out(units, blocks, random)
    fits = np.array([_log_fit(data, repeats, estimator) for repeats in resamples])
    sound = fits[np.isfinite(fits[:, 0])]
    degenerate = len(fits) - len(sound)
    if degenerate > _MOST_DEGENERATE * len(fits):
        raise NoEstimateError(
            f"{degenerate} of {len(fits)} resamples give no estimate, so the fit rests on a few "
            "runs. Add records"
        )
    variance = sound.var(axis=0) * (count / (count - 1) if bootstrap else blocks - 1)
    freedom = np.array(
        [blocks - 1, blocks - 1 if bootstrap else _freedom(sound[:, 1])], dtype=float
    )
    return Spread(np.maximum(variance, 1e-30), freedom, len(fits), degenerate)


def _freedom(values: Array) -> float:
    """Of their variance. That of a dispersion rests on the few units far from the median."""
    squares = (values - values.mean()) ** 2
    matched = 2 * len(values) * squares.mean() ** 2 / squares.var() if squares.var() else math.inf
    return float(min(matched, len(values) - 1))


def _drawn(units: Labels, resamples: int, random: np.random.Generator) -> Iterator[Array]:
    count = int(units.max()) + 1
    for _ in range(resamples):
        yield np.bincount(random.integers(count, size=count), minlength=count)[units].astype(float)


def _left_out(units: Labels, blocks: int, random: np.random.Generator) -> Iterator[Array]:
    block = random.permutation(int(units.max()) + 1)[units] % blocks
    return ((block != absent).astype(float) for absent in range(blocks))


def _log_fit(data: Sample, repeats: Array, estimator: str | None) -> tuple[float, float]:
    try:
        curve = data.fit_repeated(repeats, estimator)
    except NoEstimateError:
        return math.nan, math.nan
    return math.log(curve.median), math.log(curve.beta)
