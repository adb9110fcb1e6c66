"""Intensity measures, by the names that users type."""

import re
from dataclasses import dataclass

import numpy as np

from orchestrator.errors import InputError
from orchestrator.motions.record import Modes, Record
from orchestrator.motions.spectra import spectrum


@dataclass(frozen=True)
class Measure:
    name: str
    unit: str
    exponent: float  # the measure is proportional to the scale factor to this power
    needs_modes: bool
    _period: float | None = None

    def of(self, record: Record, modes: Modes | None = None) -> float:
        if self.needs_modes:
            if modes is None:
                raise InputError(f'"{self.name}" needs a model. Give a period, as in SA(1.0).')
            return float(spectrum(record, modes.periods[:1])[0])
        if self._period is None:
            return float(np.abs(record.acceleration).max())
        return float(spectrum(record, [self._period])[0])


def parse_measure(text: str) -> Measure:
    plain = text.replace(" ", "").upper()
    if plain in ("PGA", "SA(T1)"):
        return Measure(text, "g", 1, plain != "PGA")
    period = re.fullmatch(r"SA\((\d+\.?\d*|\.\d+)\)", plain)
    if not period or float(period[1]) == 0:
        raise InputError(f'unknown intensity measure "{text}". Write PGA, SA(1.0) or SA(T1).')
    return Measure(text, "g", 1, False, float(period[1]))
