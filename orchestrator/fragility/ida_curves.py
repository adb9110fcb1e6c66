"""Incremental dynamic analysis, read as curves of demand against intensity."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.capacities import Capacities
from orchestrator.fragility.curve import PERCENTILES, Array, Flags, Fragility, NoEstimateError
from orchestrator.fragility.sample import Labels, column, numbered, positive

_NARROW = 1.101  # a collapse bracketed this closely is taken at the middle


class IdaCurves:
    """One entry a run, in any order, and one curve for each record and realization.

    `edp` is a drift, a DCR or any other demand, and infinite for a collapse. Runs are joined by
    straight lines, starting from the origin. Results by curve are in the order of `records`.
    """

    def __init__(
        self, record: ArrayLike, im: ArrayLike, edp: ArrayLike, realization: ArrayLike | None = None
    ) -> None:
        intensity = positive(im)
        size = len(intensity)
        demand = column(edp, size).astype(float)
        if not np.all(demand >= 0):
            raise ValueError("edp must be zero or more, and infinite for a collapse")
        models = np.zeros(size, int) if realization is None else column(realization, size)
        curve = numbered(numbered(record, size) * size + numbered(models, size), size)
        order = np.lexsort((demand, intensity, curve))
        self._curve, self._im, self._edp = curve[order], intensity[order], demand[order]
        self._first = np.flatnonzero(np.diff(self._curve, prepend=-1))
        self._end = self._first + np.bincount(self._curve)
        self.records = np.asarray(record)[order][self._first]
        self.realizations = models[order][self._first]

    def capacities(self, limit: float) -> Capacities:
        """Where each curve first reaches `limit`. An infinite limit is collapse."""
        lower, upper = self._bounds(limit)
        return Capacities(lower, upper, record=self.records, realization=self.realizations)

    def resurrected(self, limit: float) -> Flags:
        """The curves that come back under `limit` at a higher intensity."""
        back = (self._edp < limit) & (np.arange(len(self._im)) > self._crossing(limit)[self._curve])
        return np.asarray(np.bincount(self._curve, back) > 0)

    def past_at_once(self, limit: float) -> Flags:
        """The curves whose first run stands beyond `limit`: the origin sets their capacity."""
        first = self._edp[self._first]
        return np.asarray((first > limit) & np.isfinite(first))

    def fractiles(self, edps: ArrayLike, probabilities: Sequence[float] = PERCENTILES) -> Array:
        """Intensities, probabilities by demands. NaN where curves that stop short decide one."""
        columns = []
        for limit in np.asarray(edps, dtype=float):
            lower, upper = self._bounds(limit)
            reached, middle = np.isfinite(upper), (lower + upper) / 2
            least, most = (
                np.quantile(np.where(reached, middle, unknown), probabilities)
                for unknown in (lower, 1e300)
            )
            columns.append(np.where(most <= least * (1 + 1e-9), least, np.nan))
        return np.array(columns).T

    def against_demand(self, edps: ArrayLike) -> tuple[Array, Array]:
        """The median and beta of capacity at each demand. NaN where there is no estimate."""
        pairs = [(c.median, c.beta) if c else (np.nan, np.nan) for c in self._fits(edps)]
        median, beta = np.array(pairs).T
        return median, beta

    def surface(self, edps: ArrayLike, im: ArrayLike) -> Array:
        """Probabilities of exceedance, demands by intensities. NaN where there is no estimate."""
        unknown = np.full(np.shape(im), np.nan)
        return np.array([c.probability(im) if c else unknown for c in self._fits(edps)])

    def _fits(self, edps: ArrayLike) -> list[Fragility | None]:
        fits: list[Fragility | None] = []
        for limit in np.asarray(edps, dtype=float):
            try:
                fits.append(self.capacities(limit).fit())
            except NoEstimateError:
                fits.append(None)
        return fits

    def _crossing(self, limit: float) -> Labels:
        """Each curve's first run at or past the limit; one beyond its last run if it has none."""
        if not limit > 0:
            raise ValueError("a limit must be positive")
        past = np.append(np.flatnonzero(self._edp >= limit), len(self._im))
        return np.asarray(np.minimum(past[np.searchsorted(past, self._first)], self._end))

    def _bounds(self, limit: float) -> tuple[Array, Array]:
        after = self._crossing(limit)
        runs = (self._im, self._edp)
        lower, short = (np.where(after > self._first, each[after - 1], 0.0) for each in runs)
        upper, past = (np.where(after < self._end, np.append(e, 0)[after], np.inf) for e in runs)
        with np.errstate(invalid="ignore"):
            between = lower + (upper - lower) * (limit - short) / (past - short)
            found = np.where(np.isfinite(past), between, np.sqrt(lower * upper))
        known = np.isfinite(past) | (upper <= _NARROW * lower)
        return np.where(known, found, lower), np.where(known, found, upper)
