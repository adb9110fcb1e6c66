"""Counts of exceedance at given intensities, by maximum likelihood (Baker 2015)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orchestrator.fragility.curve import Array, Fragility, NoEstimateError
from orchestrator.fragility.likelihood import censored_normal

# Beyond this the curve is all but flat, and its median may lie anywhere.
GREATEST_BETA = 10.0


def fit_stripes(im: ArrayLike, runs: ArrayLike, exceeded: ArrayLike) -> Fragility:
    level, total, above = (np.asarray(column, dtype=float) for column in (im, runs, exceeded))
    if not np.all((level > 0) & np.isfinite(level) & (above >= 0) & (above <= total)):
        raise ValueError("im must be positive, and exceeded from 0 to runs")
    x = np.log(level)
    require_overlap(x, above, total - above)
    unbounded = np.full(len(x), np.inf)
    lower, upper = np.concatenate([-unbounded, x]), np.concatenate([x, unbounded])
    counts = np.concatenate([above, total - above])
    seen = counts > 0
    mean, _, beta = censored_normal(lower[seen], upper[seen], counts[seen])
    if beta > GREATEST_BETA:
        raise NoEstimateError("exceedance hardly rises with intensity. Widen the range of levels")
    return Fragility(math.exp(mean), beta, "maximum likelihood")


def require_overlap(log_im: Array, above: Array, below: Array) -> None:
    """The conditions for yes-or-no data to give a finite, rising curve."""
    if not above.any():
        raise NoEstimateError("no run reached it. Add stronger shaking")
    if not below.any():
        raise NoEstimateError("every run reached it. Add weaker shaking")
    if np.ptp(log_im[above + below > 0]) == 0:
        raise NoEstimateError("one level cannot give both a median and a dispersion. Add levels")
    last_below, first_above = log_im[below > 0].max(), log_im[above > 0].min()
    if last_below <= first_above:
        raise NoEstimateError(
            f"no run under {math.exp(first_above):.3g} reached it and every run over "
            f"{math.exp(last_below):.3g} did, which leaves the dispersion unknown. Add runs near "
            "there"
        )
    if np.average(log_im, weights=above) <= np.average(log_im, weights=below) + 1e-12:
        raise NoEstimateError("exceedance does not rise with intensity. Widen the range of levels")
