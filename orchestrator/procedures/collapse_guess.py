"""Which run halves the doubt about where a case collapses. All places are rungs of the ladder.

The beliefs only steer the search. Where they are wrong it takes more runs, and still closes its
bracket. They are those of the library's lumped frames under the P695 records.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_GUESS_SCATTER = 5.0
# Drift outruns intensity towards collapse, so that comes after this share of the rungs which would
# bring the drift to its limit in proportion. The scatter is of the logarithm.
_SHARES_OF_THE_WAY, _SHARE_SCATTER = (0.35, 0.35, 0.6, 1.0), 0.6


def halving_rung(low: int, high: int, guess: float, rungs_short: Sequence[float]) -> int:
    """From `low` to `high`, the rungs still open.

    `rungs_short` tells by how much the drift of each run that stood fell short of collapse.
    The last of them is just under `low`.
    """
    first_to_collapse = np.arange(low, high + 2)
    belief = _bell((first_to_collapse - 0.5 - guess) / _GUESS_SCATTER, freedom=1)
    if rungs_short:
        # Each run that stands makes it likelier that drift does not run away in this structure.
        share = _SHARES_OF_THE_WAY[min(len(rungs_short), len(_SHARES_OF_THE_WAY)) - 1]
        least = 0.5 * 2 ** max(len(rungs_short) - 3, 0)  # so that it never creeps up rung by rung
        gaps, usual = first_to_collapse - low + 0.5, max(share * rungs_short[-1], least)
        belief *= _bell(np.log(gaps / usual) / _SHARE_SCATTER, freedom=4)
    # Rounded, so that another machine makes the same choice.
    doubt = np.abs(np.cumsum(belief)[:-1] / belief.sum() - 0.5).round(6)
    return low + int(doubt.argmin())


def _bell(deviation: NDArray[np.floating], freedom: int) -> NDArray[np.floating]:
    """Student's density, whose long tails let the search stride out when it is surprised."""
    return np.asarray((1 + deviation**2 / freedom) ** (-(freedom + 1) / 2))
