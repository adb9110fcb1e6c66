"""Fragilities set side by side."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from orchestrator.fragility.curve import Fragility

_NOTICEABLE = 0.005  # any two lognormal curves cross somewhere, mostly where it does not matter


class Crossing(NamedTuple):
    milder: str  # the limit state of the lower median
    severer: str
    im: float
    excess: float  # the most by which the severer is the more probable


def crossings(curves: Mapping[str, Fragility]) -> list[Crossing]:
    """The pairs of limit states in which the severer is noticeably the more probable somewhere."""
    found = []
    by_median = sorted(curves.items(), key=lambda item: item[1].median)
    deviations = np.linspace(-6, 6, 601)
    for (milder, first), (severer, second) in itertools.combinations(by_median, 2):
        x = np.unique([np.log(c.median) + c.beta * deviations for c in (first, second)])
        excess = second.probability(np.exp(x)) - first.probability(np.exp(x))
        worst, in_order = excess.argmax(), np.flatnonzero(excess <= 0)
        if excess[worst] > _NOTICEABLE and in_order.size:
            nearest = in_order[np.abs(in_order - worst).argmin()]
            found.append(Crossing(milder, severer, float(np.exp(x[nearest])), float(excess[worst])))
    return found


def rank_measures(
    curves: Mapping[str, Fragility], exponents: Mapping[str, float] | None = None
) -> list[tuple[str, float]]:
    """Measures and their dispersions, least first, from one limit state's fit in each.

    A measure that grows as a power of the scale factor has its beta divided by that exponent,
    or else its square root would pass for a better measure.
    """
    betas = {name: curve.beta / (exponents or {}).get(name, 1) for name, curve in curves.items()}
    return sorted(betas.items(), key=lambda item: item[1])
