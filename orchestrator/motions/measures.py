"""Intensity measures and their definitions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from orchestrator.errors import InputError
from orchestrator.motions.record import Modes, Record
from orchestrator.motions.shaking import Shaking
from orchestrator.motions.units import G

AVERAGED_PERIODS = 100


class Period(NamedTuple):
    factor: float
    mode: int = 0  # counted from 1; with none, the factor is the period in seconds


@dataclass(frozen=True)
class Definition:
    kind: str
    periods: tuple[Period, ...] = ()
    damping: float = 0.05
    shares: tuple[float, float] = (0.05, 0.95)  # of the Arias intensity, for a duration
    pair: Literal["GeoMean", "RotD50"] | None = None


@dataclass(frozen=True)
class Case:
    """A definition, with its periods in seconds and the weight of each."""

    shaking: Shaking
    definition: Definition
    periods: Sequence[float]
    weights: Sequence[float] | None

    def spectral_mean(self, integrations: int) -> float:
        values = self.shaking.spectrum(self.periods, self.definition.damping, integrations)
        if len(values) == 1 or not values.all():
            return float(values.min())
        return float(np.exp(np.average(np.log(values), weights=self.weights)))

    def spectral_area(self, integrations: int, first: float, last: float, step: float) -> float:
        periods = np.linspace(first, last, round((last - first) / step) + 1)
        values = self.shaking.spectrum(periods, self.definition.damping, integrations)
        return float((values[1:] + values[:-1]).sum() * step / 2)

    def squares(self, integrations: int) -> float:
        return self.shaking.integral(self.shaking.history(integrations) ** 2)


class Kind(NamedTuple):
    unit: str
    formula: Callable[[Case], float]
    exponent: int = 1


KINDS = {
    "SA": Kind("g", lambda case: case.spectral_mean(0)),
    "SV": Kind("cm/s", lambda case: case.spectral_mean(1)),
    "SD": Kind("cm", lambda case: case.spectral_mean(2)),
    "AvgSA": Kind("g", lambda case: case.spectral_mean(0)),
    "PGA": Kind("g", lambda case: case.shaking.peak(0)),
    "PGV": Kind("cm/s", lambda case: case.shaking.peak(1)),
    "PGD": Kind("cm", lambda case: case.shaking.peak(2)),
    "ASI": Kind("g s", lambda case: case.spectral_area(0, 0.1, 0.5, 0.005)),
    "VSI": Kind("cm", lambda case: case.spectral_area(1, 0.1, 2.5, 0.02)),
    "DSI": Kind("cm s", lambda case: case.spectral_area(2, 2.0, 5.0, 0.05)),
    "ARMS": Kind("g", lambda case: case.shaking.root_mean_square(0)),
    "VRMS": Kind("cm/s", lambda case: case.shaking.root_mean_square(1)),
    "DRMS": Kind("cm", lambda case: case.shaking.root_mean_square(2)),
    "SED": Kind("cm2/s", lambda case: case.squares(1), exponent=2),
    "CAV": Kind("m/s", lambda case: G * case.shaking.integral(np.abs(case.shaking.history(0)))),
    "IA": Kind("m/s", lambda case: math.pi * G / 2 * case.squares(0), exponent=2),
    "D": Kind("s", lambda case: case.shaking.significant_duration(*case.definition.shares), 0),
}


@dataclass(frozen=True)
class Measure:
    """Two measures are equal when they are the same quantity, however they were spelt."""

    name: str = field(compare=False)
    definition: Definition

    @property
    def unit(self) -> str:
        return KINDS[self.definition.kind].unit

    @property
    def exponent(self) -> int:
        """The measure is proportional to a record's scale factor to this power."""
        return KINDS[self.definition.kind].exponent

    @property
    def needs_modes(self) -> bool:
        return any(period.mode for period in self.definition.periods)

    def of(self, record: Record, modes: Modes | None = None) -> float:
        periods, weights = self.periods(modes), self._weights(modes)
        formula = KINDS[self.definition.kind].formula
        values = [formula(Case(one, self.definition, periods, weights)) for one in self._of(record)]
        return float(math.prod(values) ** (1 / len(values)))

    def _of(self, record: Record) -> list[Shaking]:
        if self.definition.pair is None:
            return [Shaking.of(record)]
        if record.partner is None:
            raise InputError(
                f'"{self.name}" needs both horizontal components, and {record.name} has no '
                "partner. Load both files, or name the partner in a manifest."
            )
        if self.definition.pair == "RotD50":
            return [Shaking.of(record, record.partner)]
        return [Shaking.of(record), Shaking.of(record.partner)]

    def periods(self, modes: Modes | None) -> list[float]:
        asked, known = self.definition.periods, modes.periods if modes else ()
        highest = max((period.mode for period in asked), default=0)
        if highest > len(known):
            raise InputError(
                f'"{self.name}" needs the period of mode {highest}, and {len(known)} modes are '
                "known. Give the structure's periods, or write seconds, as in SA(1.0)."
            )
        periods = [factor * (known[mode - 1] if mode else 1) for factor, mode in asked]
        if self.definition.kind == "AvgSA" and len(periods) == 2:
            return list(np.linspace(min(periods), max(periods), AVERAGED_PERIODS))
        return periods

    def _weights(self, modes: Modes | None) -> list[float] | None:
        numbers = [period.mode for period in self.definition.periods]
        if self.definition.kind != "SA" or len(numbers) == 1:
            return None
        ratios = modes.mass_ratios if modes else ()
        if max(numbers) > len(ratios) or not all(ratios[number - 1] > 0 for number in numbers):
            raise InputError(
                f'"{self.name}" weighs modes by their effective masses, which only a model gives. '
                "Use it in a campaign, or use AvgSA."
            )
        return [ratios[number - 1] for number in numbers]
