"""What intensity measures are read from: one component, or a pair turned through all angles."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from orchestrator.motions.record import Record
from orchestrator.motions.spectra import Array, median_rotated_peak, response
from orchestrator.motions.units import G

CM_PER_G = 100 * G


@dataclass(frozen=True, eq=False)
class Shaking:
    dt: float
    components: tuple[Array, ...]  # in g; the peaks of two are their RotD50

    @classmethod
    def of(cls, *records: Record) -> "Shaking":
        length = max(len(record.acceleration) for record in records)
        padded = (np.pad(r.acceleration, (0, length - len(r.acceleration))) for r in records)
        return cls(records[0].dt, tuple(padded))

    def peak(self, integrations: int) -> float:
        return _peak([self.history(integrations, index) for index in range(len(self.components))])

    def history(self, integrations: int, component: int = 0) -> Array:
        """Acceleration in g, velocity in cm/s or displacement in cm, starting from rest."""
        values = self.components[component] * (CM_PER_G if integrations else 1)
        for _ in range(integrations):
            values = self.running_integral(values)
        return values

    def spectrum(self, periods: Iterable[float], damping: float, integrations: int = 0) -> Array:
        """Pseudo-acceleration in g, pseudo-velocity in cm/s or displacement in cm."""
        return np.array(
            [
                _peak([response(ground, self.dt, period, damping) for ground in self.components])
                * (CM_PER_G * (period / (2 * np.pi)) ** integrations if integrations else 1)
                for period in periods
            ]
        )

    def running_integral(self, values: Array) -> Array:
        return np.append(0.0, np.cumsum(values[1:] + values[:-1]) * (self.dt / 2))

    def integral(self, values: Array) -> float:
        return float(self.running_integral(values)[-1])

    def root_mean_square(self, integrations: int) -> float:
        squares = self.history(integrations) ** 2
        return float(np.sqrt(self.integral(squares) / (self.dt * (len(squares) - 1))))

    def significant_duration(self, start: float, end: float) -> float:
        """The time between two shares of the Arias intensity."""
        build_up = self.running_integral(self.history(0) ** 2)
        steps = np.interp(np.array([start, end]) * build_up[-1], build_up, np.arange(len(build_up)))
        return float((steps[1] - steps[0]) * self.dt)


def _peak(histories: list[Array]) -> float:
    if len(histories) == 2:
        return median_rotated_peak(*histories)
    return float(np.abs(histories[0]).max())
