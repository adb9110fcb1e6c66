"""Incremental dynamic analysis that traces whole curves (Vamvatsikos and Cornell 2002, 2004).

Steps are in the campaign's intensity measure. Each case runs one trial at a time, so nothing
depends on the order in which they end.
"""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from orchestrator.digest import rounded
from orchestrator.procedures.ida import MOST_BLANKS, Reach
from orchestrator.procedures.trial import Procedure, Response, Trial

_MOST_RUNS = 500  # for one case: a step in the wrong unit must not run for ever

_Runs = Mapping[float, Response | None]  # by intensity


class _Tracing(Procedure, ABC):
    def __init__(
        self, intensities: Sequence[float], reaches: Sequence[Reach], exponent: float
    ) -> None:
        self._intensities, self._reaches, self._exponent = intensities, reaches, exponent
        self._runs: list[dict[float, Response | None]] = [{} for _ in intensities]
        self._asked: dict[int, float] = {}

    def start(self) -> Iterable[Trial]:
        return [trial for case in range(len(self._runs)) for trial in self._next(case)]

    def observe(self, trial: Trial, response: Response | None) -> Iterable[Trial]:
        self._runs[trial.case][self._asked.pop(trial.case)] = response
        return self._next(trial.case)

    def _next(self, case: int) -> list[Trial]:
        runs, unscaled, reach = self._runs[case], self._intensities[case], self._reaches[case]
        if len(runs) >= _MOST_RUNS or sum(run is None for run in runs.values()) >= MOST_BLANKS:
            return []
        floor, ceiling = (unscaled * scale**self._exponent for scale in (reach.least, reach.most))
        level = self._level(runs, floor, ceiling)
        if level is None:
            return []
        self._asked[case] = level
        # Rounded as stripes are, so that a run at the same level is shared with them.
        scale = rounded((rounded(level, 12) / unscaled) ** (1 / self._exponent), 9)
        return [Trial(case, scale, self._to_come(runs, unscaled * reach.first**self._exponent))]

    @abstractmethod
    def _level(self, runs: _Runs, floor: float, ceiling: float) -> float | None: ...

    @abstractmethod
    def _to_come(self, runs: _Runs, likely_collapse: float) -> int: ...


class SteppedIda(_Tracing):
    """Equal steps, up to the first collapse or the ceiling."""

    def __init__(
        self,
        intensities: Sequence[float],
        reaches: Sequence[Reach],
        exponent: float = 1.0,
        *,
        step: float,
    ) -> None:
        if not step > 0:
            raise ValueError("step must be positive")
        super().__init__(intensities, reaches, exponent)
        self._step = step

    def _level(self, runs: _Runs, floor: float, ceiling: float) -> float | None:
        if _first_collapse(runs) < math.inf or ceiling in runs:
            return None
        return _capped(self._step * (len(runs) + 1), ceiling)

    def _to_come(self, runs: _Runs, likely_collapse: float) -> int:
        return max(min(math.floor(likely_collapse / self._step), _MOST_RUNS) - len(runs), 0)


class HuntAndFill(_Tracing):
    """Hunts up in steps that lengthen by `growth`, brackets collapse, then fills the widest gaps.

    Filling stops at `runs` for a case. Hunting and bracketing go on past it if they must, so that
    a capacity is never merely the last level tried.
    """

    def __init__(
        self,
        intensities: Sequence[float],
        reaches: Sequence[Reach],
        exponent: float = 1.0,
        *,
        step: float,
        growth: float | None = None,
        runs: int = 12,
        resolution: float = 0.05,
    ) -> None:
        super().__init__(intensities, reaches, exponent)
        self._step, self._growth = step, step / 2 if growth is None else growth
        self._budget, self._resolution = runs, resolution
        if not (step > 0 and self._growth >= 0 and runs > 0 and resolution >= 0.001):
            raise ValueError("step, growth and runs must be positive, and resolution 0.001 or more")

    def _level(self, runs: _Runs, floor: float, ceiling: float) -> float | None:
        collapse, done = _first_collapse(runs), len(runs)
        if collapse == math.inf and ceiling not in runs:
            return _capped((done + 1) * (self._step + self._growth * done / 2), ceiling)
        tried = [0.0, *sorted(level for level in runs if level < collapse)]
        standing = max((level for level in tried[1:] if runs[level]), default=0.0)
        if floor < collapse < math.inf and collapse > standing * (1 + self._resolution):
            # A third of the way up, since a run that stands tells more than one that collapses.
            low, high = _widest([*(level for level in tried if level >= standing), collapse])
            return low + (high - low) / 3
        if done >= self._budget or not standing:
            return None
        return sum(_widest([level for level in tried if level <= standing])) / 2

    def _to_come(self, runs: _Runs, likely_collapse: float) -> int:
        return max(self._budget - len(runs) - 1, 0)


def _first_collapse(runs: _Runs) -> float:
    return min((level for level, run in runs.items() if run and run.collapsed), default=math.inf)


def _capped(level: float, ceiling: float) -> float:
    return ceiling if level > ceiling * (1 - 1e-6) else level


def _widest(levels: Sequence[float]) -> tuple[float, float]:
    return max(itertools.pairwise(levels), key=lambda gap: rounded(gap[1] - gap[0]))
