"""How far the mean of a balanced sample lies from that of its whole table, records by models.

Any table is the sum of record effects, model effects and a remainder, and shuffling its rows and
columns leaves the three uncorrelated (Cornfield and Tukey 1956). So this assumes nothing of its
values. A sample that meets every record equally often has no error from their effects.
"""

from typing import NamedTuple

import numpy as np

from orchestrator.fragility.curve import Array
from orchestrator.fragility.sample import Labels

_LEAST_FREEDOM = 18  # to be left after effects are taken out


class Error(NamedTuple):
    variance: float
    freedom: float


def error_of_mean(values: Array, cases: Labels, shape: tuple[int, int], noise: float) -> Error:
    """`cases` number the table row by row. `noise` is the variance with which a value is read."""
    count, size = len(values), shape[0] * shape[1]
    if count == size:
        return Error(noise / size, np.inf)
    # An effect that stays in is counted as if it were drawn anew for each case, which errs wide.
    factors: list[Labels] = []
    spare = count - 1
    for labels, levels in zip(np.divmod(cases, shape[1]), shape, strict=True):
        if levels > 1 and spare - (levels - 1) >= _LEAST_FREEDOM:
            factors.append(labels)
            spare -= levels - 1
    remainder, freedom = _remainder(values, factors)
    square = float(remainder @ remainder) / freedom
    variance = max(square, noise) * (1 / count - 1 / size) + noise / size
    for labels in factors:
        met = np.bincount(labels)
        of_effects = np.var(np.bincount(labels, values) / met, ddof=1) - square * np.mean(1 / met)
        variance += max(float(of_effects), 0) * float(np.sum((met / count - 1 / len(met)) ** 2))
    # With heavy tails, a variance is known less well than its degrees of freedom say.
    kurtosis = np.mean(remainder**4) / np.mean(remainder**2) ** 2 if square > 1e-20 else 3.0
    return Error(variance, 1 / (1 / freedom + max(float(kurtosis) - 3, 0) / (2 * freedom)))


def _remainder(values: Array, factors: list[Labels]) -> tuple[Array, int]:
    """After least squares on the factors, and its degrees of freedom."""
    many, *others = sorted(factors, key=np.max, reverse=True) or [np.zeros(len(values), np.intp)]
    met = np.bincount(many)

    def within(x: Array) -> Array:
        return np.asarray(x - (np.bincount(many, x) / met)[many])

    if not others:
        return within(values), len(values) - len(met)
    # The factor with more levels is eliminated, which leaves a small system.
    few = others[0]
    incidence = np.zeros((len(met), few.max() + 1))
    incidence[many, few] = 1
    normal = np.diag(incidence.sum(axis=0)) - incidence.T / met @ incidence
    effects, _, rank, _ = np.linalg.lstsq(normal, np.bincount(few, within(values)), rcond=1e-9)
    return within(values - effects[few]), len(values) - len(met) - int(rank)
