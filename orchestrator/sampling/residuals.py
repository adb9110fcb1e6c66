"""Correlations from the residuals of tests: ln(observed / predicted), NaN where not measured."""

import itertools
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orchestrator.errors import InputError
from orchestrator.sampling.correlation import Pair, pairs_of
from orchestrator.sampling.distributions import Array
from orchestrator.sampling.matrices import Indices, is_valid, semidefinite


@dataclass(frozen=True)
class Estimated:
    """Each variable's beta, and correlations of logarithms in the form that `Variables` takes."""

    betas: dict[str, float]
    correlations: list[Pair]
    between_members: list[Pair]
    warnings: tuple[str, ...] = ()


def pearson(residuals: Mapping[str, ArrayLike]) -> Estimated:
    """Each pair from the tests that measured both."""
    names, table = list(residuals), _table(residuals)
    matrix = np.eye(len(names))
    for i, j in itertools.combinations(range(len(names)), 2):
        rows = _measured(table, names, i, j)
        matrix[i, j] = matrix[j, i] = np.corrcoef(table[rows, i], table[rows, j])[0, 1]
    said = "Each pair rests on different tests, and together they are not positive semi-definite."
    betas = dict(zip(names, np.nanstd(table, axis=0, ddof=1).tolist(), strict=True))
    return Estimated(betas, _within(names, matrix), [], () if is_valid(matrix) else (said,))


def mixed_effects(residuals: Mapping[str, ArrayLike], groups: Sequence[Hashable]) -> Estimated:
    """Residual = the variable's bias + an effect of the test's group + one of the test itself.

    The members of a structure are taken to be as alike as the tests of one group (Ugurhan et al.).
    """
    names, table = list(residuals), _table(residuals)
    if len(groups) != len(table):
        raise InputError(f"there are {len(table)} tests and {len(groups)} groups. Give one a test.")
    numbers = {group: number for number, group in enumerate(dict.fromkeys(groups))}
    group = np.array([numbers[each] for each in groups], dtype=np.intp)
    scale = np.nanstd(table, axis=0, ddof=1)
    parts = np.zeros((2, len(names), len(names)))
    for i, j in itertools.combinations_with_replacement(range(len(names)), 2):
        rows = _measured(table, names, i, j)
        if not 1 < len(set(group[rows])) < rows.sum():
            raise InputError(
                f'"{names[i]}" and "{names[j]}" need tests from two or more groups, and a group '
                "with two or more tests. Add tests, or use Pearson's method."
            )
        a, b = table[rows, i] / scale[i], table[rows, j] / scale[j]
        parts[:, i, j] = parts[:, j, i] = _components(a, b, group[rows])
    # With neither part negative, the tables are valid for any number of members.
    shared, own = semidefinite(parts[0]), semidefinite(parts[1])
    std = np.sqrt(np.diag(shared + own))
    moved = np.abs(np.array([shared, own]) - parts).max()
    said = f"A negative variance estimate was set to 0, moving correlations by up to {moved:.3f}."
    return Estimated(
        dict(zip(names, (std * scale).tolist(), strict=True)),
        _within(names, (shared + own) / np.outer(std, std)),
        pairs_of(names, np.clip(shared / np.outer(std, std), -1, 1).tolist()),
        (said,) if moved >= 5e-4 else (),
    )


def _components(a: Array, b: Array, group: Indices) -> tuple[float, float]:
    """The covariance of the groups' effects and of the tests' own, by analysis of variance."""
    _, group, sizes = np.unique(group, return_inverse=True, return_counts=True)
    mean_a, mean_b = (np.bincount(group, column) / sizes for column in (a, b))
    within = (a - mean_a[group]) @ (b - mean_b[group]) / (len(a) - len(sizes))
    among = sizes @ ((mean_a - a.mean()) * (mean_b - b.mean())) / (len(sizes) - 1)
    effective_size = (len(a) - sizes @ sizes / len(a)) / (len(sizes) - 1)
    return float((among - within) / effective_size), float(within)


def _table(residuals: Mapping[str, ArrayLike]) -> Array:
    columns = [np.asarray(column, dtype=float) for column in residuals.values()]
    if len({column.shape for column in columns}) != 1 or columns[0].ndim != 1:
        raise InputError("give each variable one residual for each test, NaN where there is none.")
    table = np.column_stack(columns)
    if np.isinf(table).any():
        raise InputError("a residual is infinite. Give NaN where a test did not measure a value.")
    for i in range(len(columns)):
        _measured(table, list(residuals), i, i)
    return table


def _measured(table: Array, names: Sequence[str], i: int, j: int) -> NDArray[np.bool_]:
    rows = np.asarray(np.isfinite(table[:, [i, j]]).all(axis=1))
    if rows.sum() < 3 or not np.ptp(table[rows][:, [i, j]], axis=0).all():
        both = " and ".join(dict.fromkeys(f'"{names[k]}"' for k in (i, j)))
        raise InputError(f"there must be three or more tests, not all alike, that measure {both}.")
    return rows


def _within(names: Sequence[str], matrix: Array) -> list[Pair]:
    return [pair for pair in pairs_of(names, np.clip(matrix, -1, 1).tolist()) if pair[0] != pair[1]]
