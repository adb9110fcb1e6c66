"""Uncertain variables and how they vary together."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from orchestrator.errors import InputError
from orchestrator.sampling.correlation import Key, Pair, Scale, Tables
from orchestrator.sampling.distributions import WEIGHTS, Array, Distribution, mean_and_std
from orchestrator.sampling.matrices import root


class Variables:
    """A variable in `places` is repeated at each of them, under the name "variable@place".

    `correlations` hold at one place, and between a whole-structure variable and every place;
    `between_members` hold between different places. Both are Pearson's coefficients, of the
    values or of their logarithms.
    """

    def __init__(
        self,
        distributions: Mapping[str, Distribution],
        correlations: Sequence[Pair] = (),
        between_members: Sequence[Pair] = (),
        *,
        places: Mapping[str, Sequence[str]] | None = None,
        correlations_of: Scale = "values",
    ) -> None:
        if correlations_of not in ("values", "logarithms"):
            raise InputError('correlations_of should be "values" or "logarithms".')
        self.keys = _keys(distributions, places or {})
        self.names = tuple(name if at is None else f"{name}@{at}" for name, at in self.keys)
        if len(set(self.names)) < len(self.names):
            twice = next(name for name in self.names if self.names.count(name) > 1)
            raise InputError(f'"{twice}" is given twice. Keep one.')
        self.distributions = tuple(distributions[name] for name, _ in self.keys)
        tables = Tables(distributions, self.keys, correlations_of)
        self.score_correlation = tables.matrix(correlations, between_members)

        # Fully correlated variables are one free variable, which goes by the first of their names.
        tied = np.abs(self.score_correlation) == 1
        first = [min(np.flatnonzero(row), key=self.names.__getitem__) for row in tied]
        self.free = np.array(sorted(set(first), key=self.names.__getitem__), dtype=np.intp)
        self.free_correlation = self.score_correlation[np.ix_(self.free, self.free)]
        self._follows = np.array([list(self.free).index(i) for i in first], dtype=np.intp)
        self._sign = self.score_correlation[range(len(first)), first]

    @cached_property
    def root(self) -> Array:
        """Turns independent scores into those of the free variables."""
        return root(self.free_correlation)

    def of_free(self, scores: Array) -> Array:
        """The scores of all the variables from those of the free ones, a row for each point."""
        return np.asarray(scores[:, self._follows] * self._sign)

    def values(self, scores: Array) -> Array:
        return np.column_stack([d.at(z) for d, z in zip(self.distributions, scores.T, strict=True)])

    def standardized(self, values: Array) -> Array:
        """Standard deviations from the mean; of the logarithm, for a lognormal variable."""
        columns = zip(self.distributions, values.T, strict=True)
        return np.column_stack([standardized(given, column) for given, column in columns])


def standardized(given: Distribution, values: Array) -> Array:
    mean, std = mean_and_std(given.coordinate(given.tabulated), WEIGHTS)
    return (given.coordinate(values) - mean) / std


def _keys(
    distributions: Mapping[str, Distribution], places: Mapping[str, Sequence[str]]
) -> tuple[Key, ...]:
    if not distributions:
        raise InputError("there is nothing to sample. Add a variable.")
    for name, found in places.items():
        if name not in distributions or not found:
            raise InputError(f'"{name}" applies to no member or storey. Remove it.')
    return tuple((name, at) for name in distributions for at in places.get(name, [None]))
