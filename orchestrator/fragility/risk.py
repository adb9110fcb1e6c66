"""A fragility integrated over a hazard curve."""

import math
from typing import NamedTuple

import numpy as np

from orchestrator.fragility.bayesian import Robust
from orchestrator.fragility.curve import Array, Fragility
from orchestrator.fragility.hazard import HazardCurve

_STEP, _MOST_STEPS = 0.02, 1500  # in ln im
_DEVIATIONS = np.linspace(-6, 6, 241)
_EXTENSION = 100.0  # how many times its last intensity a hazard curve is followed to
_BINS = 40


class Cells(NamedTuple):
    edges: Array  # intensities
    rates: Array  # of the shaking between each pair of them

    @property
    def middles(self) -> Array:
        return np.asarray(np.sqrt(self.edges[:-1] * self.edges[1:]))


class Accrual(NamedTuple):
    """How much of a limit state's annual rate comes from shaking up to each intensity."""

    im: Array
    rate: Array

    @property
    def total(self) -> float:
        return float(self.rate[-1])

    def share_below(self, im: Array | float) -> Array:
        return np.asarray(np.interp(np.log(im), np.log(self.im), self.rate / self.total))

    def quantile(self, share: float) -> float:
        return math.exp(np.interp(share, self.rate / self.total, np.log(self.im)))

    def binned(self) -> tuple[Array, Array]:
        """Middles and shares of bins of one logarithmic width. The outer two take the tails."""
        edges = np.geomspace(self.quantile(0.001), self.quantile(0.999), _BINS + 1)
        shares = np.diff([0, *self.share_below(edges[1:-1]), 1])
        return np.sqrt(edges[:-1] * edges[1:]), shares


def annual_rate(curve: Fragility, hazard: HazardCurve) -> float:
    """The mean annual rate of exceedance. Shaking below the hazard curve is left out."""
    return accrual(curve, hazard).total


def accrual(curve: Fragility, hazard: HazardCurve) -> Accrual:
    cells = _cells(curve, hazard)
    return Accrual(cells.edges, np.cumsum([0, *curve.probability(cells.middles) * cells.rates]))


def posterior_rates(robust: Robust, hazard: HazardCurve) -> Array:
    """Equally likely annual rates. Their mean is the rate of the robust curve."""
    cells = _cells(robust.curve, hazard)
    return np.asarray(robust.curves(cells.middles) @ cells.rates)


def probability_in(years: float, rate: float) -> float:
    return -math.expm1(-years * rate)


def missed_below(curve: Fragility, hazard: HazardCurve) -> float:
    """The rate that the hazard curve would add if it went on at its first slope, for a decade."""
    first = hazard.im[0]
    second = min(1.5 * first, hazard.im[-1])
    slope = math.log(hazard.annual_rate[0] / hazard.rate_at(second)) / math.log(second / first)
    levels = first * np.array([0.1, 1])
    below = HazardCurve(levels, hazard.annual_rate[0] * np.array([10 ** min(slope, 30), 1]))
    found = accrual(curve, below)
    return float(np.interp(first, found.im, found.rate))


def open_above(curve: Fragility, hazard: HazardCurve) -> float:
    """How far the rate could move, whatever the hazard curve does past its last point."""
    return float(hazard.annual_rate[-1] * (1 - curve.probability(hazard.im[-1])))


def _cells(curve: Fragility, hazard: HazardCurve) -> Cells:
    """Finer where the fragility is steep, and with an edge at each of its steps."""
    first, last = hazard.im[0], min(hazard.end, _EXTENSION * hazard.im[-1])
    steps = min(math.ceil(math.log(last / first) / _STEP), _MOST_STEPS)
    own = [im for im, _ in curve.points] or curve.median * np.exp(curve.beta * _DEVIATIONS)
    edges = np.union1d(np.geomspace(first, last, steps + 1), np.clip(own, first, last))
    return Cells(edges, -np.diff(hazard.rate_at(edges[:-1]), append=0))
