"""Stated correlations, within a member and between members, as one matrix of normal scores."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from orchestrator.errors import InputError, suggest
from orchestrator.sampling import nataf
from orchestrator.sampling.distributions import Array, Distribution
from orchestrator.sampling.matrices import Indices, blocks, is_valid, nearest_valid

Pair = tuple[str, str, float]
Key = tuple[str, str | None]  # a variable and its place, or None for the whole structure
Scale = Literal["values", "logarithms"]

_TABLES = ("correlations", "between_members")


def pairs_of(names: Sequence[str], matrix: Sequence[Sequence[float]]) -> list[Pair]:
    """The upper triangle of a symmetric matrix, diagonal included."""
    size = len(names)
    if len(matrix) != size or any(len(row) != size for row in matrix):
        raise InputError(f"the matrix should have a row and a column for each of {size} variables.")
    upper = [(i, j) for i in range(size) for j in range(i, size)]
    for i, j in upper:
        if not math.isclose(matrix[i][j], matrix[j][i], abs_tol=1e-9):
            raise InputError(
                f'the matrix gives "{names[i]}" and "{names[j]}" both {matrix[i][j]:g} and '
                f"{matrix[j][i]:g}. Make it symmetric."
            )
    return [(names[i], names[j], float(matrix[i][j])) for i, j in upper]


class Tables:
    """Two tables by variable, within and between, spread over the variables' places."""

    def __init__(
        self, distributions: Mapping[str, Distribution], keys: Sequence[Key], scale: Scale
    ) -> None:
        self._distributions, self._scale = distributions, scale
        self._names = list(distributions)
        self._shape = (len(_TABLES), len(self._names), len(self._names))
        self._marginals: dict[int, nataf.Marginal] = {}
        self._variable = np.array([self._names.index(name) for name, _ in keys], dtype=np.intp)
        place = np.unique([str(place) for _, place in keys], return_inverse=True)[1]
        placed = np.array([place is not None for _, place in keys], dtype=bool)
        apart = (place[:, None] != place) & placed[:, None] & placed
        first, second = (f.outer(self._variable, self._variable) for f in (np.minimum, np.maximum))
        # The cell of the tables from which each entry of the matrix comes.
        self._cells = np.ravel_multi_index((apart.astype(np.intp), first, second), self._shape)
        self._used = set(np.unique(self._cells).tolist())

    def matrix(self, within: Sequence[Pair], between: Sequence[Pair]) -> Array:
        matrix = self._spread(self._read(within, between))
        for block in blocks(matrix):
            if not is_valid(matrix[np.ix_(block, block)]):
                raise InputError(self._refusal(matrix, block))
        return matrix

    def _read(self, within: Sequence[Pair], between: Sequence[Pair]) -> dict[int, float]:
        stated: dict[int, float] = {}
        for table, pairs in enumerate((within, between)):
            for a, b, rho in pairs:
                said = f'{_TABLES[table]}: "{a}" and "{b}"'
                cell = self._cell(table, a, b)
                if not -1 <= rho <= 1:
                    raise InputError(f"{said} have {rho:g}, which should be from -1 to 1.")
                if table == 0 and a == b and rho != 1:
                    raise InputError(f"{said} are one variable. Did you mean between_members?")
                if stated.setdefault(cell, rho) != rho:
                    raise InputError(f"{said} have both {stated[cell]:g} and {rho:g}. Keep one.")
                if rho and cell not in self._used:
                    raise InputError(
                        f"{said} are not both repeated over members or storeys. Give each a per."
                        if table
                        else f"{said} never share a member or storey. Use between_members."
                    )
        return stated

    def _cell(self, table: int, a: str, b: str) -> int:
        for name in (a, b):
            if name not in self._distributions:
                advice = suggest(name, self._names) if self._names else "Add it as a variable."
                raise InputError(f'{_TABLES[table]}: unknown variable "{name}". {advice}')
        return int(
            np.ravel_multi_index((table, *sorted(map(self._names.index, (a, b)))), self._shape)
        )

    def _located(self, cell: int) -> tuple[int, int, int]:
        table, a, b = map(int, np.unravel_index(cell, self._shape))
        return table, a, b

    def _spread(self, stated: Mapping[int, float]) -> Array:
        by_cell = np.zeros(math.prod(self._shape))
        for cell, rho in stated.items():
            by_cell[cell] = self._of_scores(cell, rho)
        matrix = np.asarray(by_cell[self._cells])
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def _of_scores(self, cell: int, rho: float) -> float:
        # Full correlation means moving together, though unlike marginals keep Pearson's below 1.
        if rho in (-1, 0, 1):
            return rho
        table, a, b = self._located(cell)
        least, most = nataf.attainable(self._marginal(a), self._marginal(b))
        if not least <= rho <= most:
            raise InputError(
                f'{_TABLES[table]}: the distributions of "{self._names[a]}" and '
                f'"{self._names[b]}" cannot have a correlation of {rho:g}. Give one from '
                f"{_cut(least)} to {_cut(most)}, or 1 or -1 to tie one to the other."
            )
        return nataf.of_scores(self._marginal(a), self._marginal(b), rho)

    def _marginal(self, variable: int) -> nataf.Marginal:
        if variable not in self._marginals:
            name = self._names[variable]
            given, logarithms = self._distributions[name], self._scale == "logarithms"
            if logarithms and not given.is_positive:
                raise InputError(
                    f'"{name}" can be zero or negative, so it has no logarithm to correlate. '
                    "Give it a positive lower bound, or correlate the values."
                )
            if not (logarithms or given.has_variance):
                raise InputError(f'"{name}" has no variance, so no correlation. Give it bounds.')
            values = np.log(given.tabulated) if logarithms else given.tabulated
            self._marginals[variable] = nataf.Marginal(values)
        return self._marginals[variable]

    def _refusal(self, matrix: Array, block: Indices) -> str:
        names = ", ".join(f'"{self._names[i]}"' for i in np.unique(self._variable[block]))
        offered: tuple[list[Pair], list[Pair]] = ([], [])
        for cell, rho in self._nearest(matrix, block).items():
            table, a, b = self._located(cell)
            if rho:
                offered[table].append((self._names[a], self._names[b], rho))
        lines = [
            f"{table} = {json.dumps(pairs, ensure_ascii=False)}"
            for table, pairs in zip(_TABLES, offered, strict=True)
            if pairs
        ]
        return (
            f"the correlations of {names} contradict one another: their matrix is not positive "
            "semi-definite. A pair that is not listed counts as 0. The nearest valid ones are\n"
        ) + "\n".join(lines)

    def _nearest(self, matrix: Array, block: Indices) -> dict[int, float]:
        """As a user would state them, and still valid when cut to three decimals."""
        part, off_diagonal = np.ix_(block, block), ~np.eye(len(block), dtype=bool)
        cells, entry = np.unique(self._cells[part][off_diagonal], return_inverse=True)
        nearest = np.bincount(entry, nearest_valid(matrix[part])[off_diagonal]) / np.bincount(entry)
        for shrink in (0.0, *np.geomspace(1e-3, 1, 20)):
            stated = {
                int(cell): self._as_stated(cell, r * (1 - shrink))
                for cell, r in zip(cells, np.clip(nearest, -1, 1), strict=True)
            }
            if is_valid(self._spread(stated)[part]):
                break
        return stated

    def _as_stated(self, cell: int, of_scores: float) -> float:
        _, a, b = self._located(cell)
        return _cut(nataf.pearson_of(self._marginal(a), self._marginal(b), of_scores))


def _cut(rho: float) -> float:
    """Towards zero, so that what is printed is itself attainable."""
    return math.trunc(rho * 1000) / 1000
