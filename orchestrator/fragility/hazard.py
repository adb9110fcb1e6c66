"""A site's hazard curve: how often each intensity is exceeded."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.curve import Array

RATE_10_IN_50, RATE_2_IN_50 = -math.log(0.9) / 50, -math.log(0.98) / 50

_GREATEST_RISE = 1.25  # more than noise, or a seam between two calculations, can explain
_ROUND_OFF = 1e-10  # a year
_POWER_LAW_RATES = np.logspace(2, -10, 49)


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """Straight between its points on logarithmic axes. Make one with `of` or `power_law`."""

    im: Array  # rising
    annual_rate: Array  # positive, and never rising
    end: float = math.inf  # an intensity that is never exceeded

    @classmethod
    def of(cls, im: ArrayLike, annual_rate: ArrayLike) -> "HazardCurve":
        """Infinite rates at the start and zeros at the end are dropped, small rises levelled."""
        levels, rates = np.asarray(im, dtype=float), np.asarray(annual_rate, dtype=float)
        if levels.ndim != 1 or levels.shape != rates.shape:
            raise ValueError("it needs one rate for each intensity")
        if not (np.isfinite(levels).all() and (levels >= 0).all() and (rates >= 0).all()):
            raise ValueError("its intensities and rates must be numbers, and none negative")
        for k in np.flatnonzero(np.diff(levels) <= 0)[:1]:
            raise ValueError(
                f"its intensities must rise, but {levels[k + 1]:g} follows {levels[k]:g}"
            )
        least = np.minimum.accumulate(rates)
        for k in np.flatnonzero(rates > _GREATEST_RISE * least + _ROUND_OFF)[:1]:
            raise ValueError(
                f"a rate of exceedance cannot rise, but it goes from {least[k]:.3g} to "
                f"{rates[k]:.3g} at {levels[k]:g}"
            )
        highest = np.maximum.accumulate(rates[::-1])[::-1]
        kept = (levels > 0) & (least > 0) & np.isfinite(highest)
        if kept.sum() < 2:
            raise ValueError("it has fewer than two intensities with a rate above zero")
        end = float(levels[least == 0].min(initial=math.inf))
        return cls(levels[kept], highest[kept], end)

    @classmethod
    def power_law(cls, k0: float, k: float) -> "HazardCurve":
        """k0 im^-k, from 100 a year down: with no start, a heavy tail would have no finite rate."""
        if not (k0 > 0 and k > 0):
            raise ValueError("k0 and k must be positive")
        return cls.of((k0 / _POWER_LAW_RATES) ** (1 / k), _POWER_LAW_RATES)

    def rate_at(self, im: ArrayLike) -> Array:
        """Level before the first point. Past the last, it keeps its slope as far as `end`."""
        x, levels, rates = np.log(im), np.log(self.im), np.log(self.annual_rate)
        # Over a halving at least, since the last step alone may be noise.
        before = max(int(np.searchsorted(-rates, -rates[-1] - math.log(2))) - 1, 0)
        slope = (rates[-1] - rates[before]) / (levels[-1] - levels[before])
        rate = np.exp(np.interp(x, levels, rates) + slope * np.maximum(x - levels[-1], 0))
        return np.where(np.asarray(im) < self.end, rate, 0.0)

    def im_at(self, annual_rate: float) -> float | None:
        """The greatest intensity that is exceeded so often; None outside the curve."""
        if not self.annual_rate[-1] <= annual_rate <= self.annual_rate[0]:
            return None
        return math.exp(self._log_im(np.array([annual_rate]))[1, 0])

    def towards(self, other: "HazardCurve", weight: float) -> "HazardCurve":
        """At each rate that both reach, a weighted geometric mean of their intensities."""
        rates = np.union1d(self.annual_rate, other.annual_rate)[::-1]
        most = min(self.annual_rate[0], other.annual_rate[0])
        least = max(self.annual_rate[-1], other.annual_rate[-1])
        rates = rates[(least <= rates) & (rates <= most)]
        x = (1 - weight) * self._log_im(rates) + weight * other._log_im(rates)
        levels, first = np.unique(np.exp(x.T.ravel().round(12)), return_index=True)
        return HazardCurve.of(levels, np.repeat(rates, 2)[first])

    def _log_im(self, rates: Array) -> Array:
        """Two rows, the least and the greatest, which differ where the curve is level."""
        x, own, asked = np.log(self.im), -np.log(self.annual_rate), -np.log(rates)
        first, last = np.searchsorted(own, asked), np.searchsorted(own, asked, "right") - 1
        span = np.where(first > last, own[first] - own[last], 1.0)
        between = x[last] + (x[first] - x[last]) * (asked - own[last]) / span
        return np.where(first > last, between, x[[first, last]])
