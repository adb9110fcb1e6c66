"""The response history of a replayed script, into which this file is copied.

It says in plain loops what `response` does by blocks, and tests hold the two equal.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Array


@dataclass
class Collapse:
    """A mechanism forms once enough of its members have each reached a limit."""

    # Each deformation as factors on the readings, then its positive and its negative limit.
    deformations: list[tuple[dict[int, float], float, float]]
    members: list[list[int]]  # the deformations of each
    mechanisms: list[tuple[list[int], int]]  # the members of each, and how many are needed

    def __post_init__(self) -> None:
        self._reached: set[int] = set()

    def follows(self, readings: Array) -> bool:
        for number, (factors, positive, negative) in enumerate(self.deformations):
            value = sum(factor * readings[column] for column, factor in factors.items())
            if not -negative < value < positive:
                self._reached.add(number)
        failed = [not self._reached.isdisjoint(member) for member in self.members]
        return any(sum(failed[m] for m in members) >= need for members, need in self.mechanisms)


@dataclass
class Shaking:
    dt: float
    readings: list[tuple[Any, ...]]  # commands and their arguments
    storeys: list[dict[int, float]]  # each drift, as factors on the readings
    collapse_drift: float
    collapse: Collapse | None
    rescue: Callable[[float], bool]

    def __post_init__(self) -> None:
        self.drifts = [self._drifts(self._read())]
        self.fallbacks = 0

    def run(self, stretches: Sequence[tuple[int, int]], encore: tuple[int, int, int, float]) -> str:
        """Each stretch is a number of steps, and how many of them are taken at once."""
        period, stride, most_periods, least_lean = encore
        for steps, at_once in stretches:
            if outcome := self._advance(steps, at_once):
                return outcome
        # While a storey is still on its way out, the run goes on for another period.
        for _ in range(most_periods):
            lean = np.abs(self.drifts[-(period // stride) - 1 :])
            if not np.any((lean[-1] >= lean.max(axis=0)) & (lean[-1] - lean[0] > least_lean)):
                break
            if outcome := self._advance(period, stride):
                return outcome
        return "completed"

    def _advance(self, steps: int, stride: int) -> str | None:
        for _ in range(math.ceil(steps / stride)):
            converged = ops.analyze(1, stride * self.dt) == 0
            if not converged:
                self.fallbacks += 1
                converged = self.rescue(stride * self.dt)
            readings = self._read()
            if not np.isfinite(readings).all():
                return "nonconverged"
            self.drifts.append(self._drifts(readings))
            if max(map(abs, self.drifts[-1])) >= self.collapse_drift:
                return "collapsed"
            if self.collapse and self.collapse.follows(readings):
                return "collapsed"
            if not converged:
                return "nonconverged"
        return None

    def _read(self) -> Array:
        values = (getattr(ops, command)(*arguments) for command, *arguments in self.readings)
        return np.hstack([value for value in values if value is not None])

    def _drifts(self, readings: Array) -> list[float]:
        return [sum(f * readings[column] for column, f in each.items()) for each in self.storeys]


def report(outcome: str, shaking: Shaking) -> None:
    peaks = np.abs(shaking.drifts).max(axis=0).astype(np.float32)  # the precision that is stored
    print(f"\ntime: {ops.getTime():.3f} s")
    print(f"fall-backs: {shaking.fallbacks}")
    print("storey peak drifts:", *(f"{peak:.9g}" for peak in peaks))
    print(f"outcome: {outcome}")
    print(f"peak drift: {peaks.max():.9g}")
