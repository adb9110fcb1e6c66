"""Curves as tables, for programs that join the points with straight lines."""

from collections.abc import Iterable

import numpy as np

from orchestrator.fragility import Fragility
from orchestrator.fragility.curve import Array

# How far a line may stray from the curve. The lower tail is held to a share of itself, because
# weak shaking is so frequent that much of the risk comes from there.
_ABSOLUTE, _RELATIVE, _NEGLIGIBLE = 5e-4, 0.005, 1e-6


def fine_levels(curves: Iterable[Fragility]) -> Array:
    """From zero, and of five digits, so that they stay distinct when pelicun rounds to six."""
    levels = [0.0]
    for curve in curves:
        levels += [*curve.median * np.geomspace(1e-4, 1e3, 1000)]
        levels += [*curve.median * np.exp(min(curve.beta, 1) * np.linspace(-6, 6, 1001))]
        # Either side of each corner, since an empirical curve has steps.
        levels += [im * side for im, _ in curve.points for side in (1 - 1e-4, 1, 1 + 1e-4)]
    return np.unique([float(f"{level:.5g}") for level in levels])


def tabulated(curves: Iterable[Fragility]) -> tuple[Array, Array]:
    """As few levels as will do, from zero, and curves by levels: none below a later one."""
    curves = list(curves)
    levels = fine_levels(curves)
    own = np.array([curve.probability(levels) for curve in curves])
    exact = np.maximum.accumulate(own[::-1])[::-1]
    allowed = np.clip(_RELATIVE * exact, _NEGLIGIBLE, _ABSOLUTE)
    last = int(np.argmax((exact[:, -1:] - exact <= _NEGLIGIBLE).all(axis=0)))
    kept, spans = {0, last}, [(0, last)]
    while spans:
        first, last = spans.pop()
        inside = slice(first, last + 1)
        share = (levels[inside] - levels[first]) / (levels[last] - levels[first])
        line = exact[:, [first]] + share * (exact[:, [last]] - exact[:, [first]])
        excess = (np.abs(line - exact[:, inside]) / allowed[:, inside]).max(axis=0)
        if excess.max() > 1:
            worst = first + int(excess.argmax())
            kept.add(worst)
            spans += [(first, worst), (worst, last)]
    return levels[sorted(kept)], exact[:, sorted(kept)]
