"""A record's capacity, read off its IDA curve."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from orchestrator.procedures.ida import first_crossing
from orchestrator.procedures.trial import Response

BRACKET = 1.05


class Capacity(NamedTuple):
    """Scale factors. `lower` is zero if every run exceeded, and `upper` infinite if none did."""

    lower: float
    upper: float
    estimate: float  # NaN unless the bracket is closed


def capacity(
    scales: Sequence[float], responses: Sequence[Response], limit_state: str, exponent: float
) -> Capacity:
    """The scales ascend."""
    below, above = first_crossing(dict(enumerate(responses)), limit_state)
    lower = 0.0 if below is None else scales[below]
    upper = math.inf if above is None else scales[above]
    if below is None or above is None or (upper / lower) ** exponent > BRACKET:
        return Capacity(lower, upper, math.nan)
    share = 0.5
    if not responses[above].collapsed and responses[below].dcr[limit_state] > 0:
        short, past = (math.log(responses[run].dcr[limit_state]) for run in (below, above))
        share = short / (short - past)
    return Capacity(lower, upper, lower * (upper / lower) ** share)
