"""Where a record reaches a limit state, judged from the few runs that Cloud to IDA makes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from orchestrator.procedures.trial import COLLAPSE, Response

_SLOPES = (0.8, 2.5)  # of ln DCR on ln im: curves weave, but only a moderate slope lasts
_LONGEST_STEP = math.log(6)
_STEP_DOWN = math.log(1.6)  # from a collapse, with nothing known under it
_PAST_A_COLLAPSE = math.log(1.25)


class Projection(NamedTuple):
    """In logarithms of intensity."""

    lower: float
    upper: float
    crossing: float
    doubt: float  # of the order of the error in `crossing`


def project(runs: Mapping[float, Response], limit_state: str) -> Projection:
    """From at least one run, by ln im."""
    upper = min((x for x, run in runs.items() if run.exceeds(limit_state)), default=math.inf)
    lower = max((x for x in runs if x < upper), default=-math.inf)
    standing = {
        x: math.log(max(run.dcr[limit_state], 1e-9)) for x, run in runs.items() if not run.collapsed
    }
    if lower in standing and upper in standing:
        crossing = _between(lower, standing[lower], upper, standing[upper])
        return Projection(lower, upper, crossing, min(crossing - lower, upper - crossing))
    if upper in standing:
        crossing = _extended(standing, upper)
        return Projection(lower, upper, crossing, 2 * (upper - crossing))
    if lower not in standing:
        return Projection(lower, upper, upper - _STEP_DOWN * len(runs), math.inf)
    crossing = _extended({x: y for x, y in standing.items() if x <= lower}, lower)
    if upper == math.inf and limit_state == COLLAPSE:
        # Demand gives little notice of collapse, so only a collapse settles it.
        return Projection(lower, upper, max(crossing, lower + _PAST_A_COLLAPSE), math.inf)
    if upper == math.inf:
        return Projection(lower, upper, crossing, 2 * (crossing - lower))
    # The curve turns flat somewhere short of the collapse, so it crosses before its line does.
    middle = (lower + upper) / 2
    crossing = middle if limit_state == COLLAPSE else min(crossing, middle)
    return Projection(lower, upper, crossing, min(middle - lower, 2 * (crossing - lower)))


def _between(lower: float, short: float, upper: float, past: float) -> float:
    """Demand per unit of intensity changes with the demand itself, so mostly near the upper run.

    A straight line in logarithms would cut the corner of a softening curve, and come out low.
    """
    share = -math.expm1(short) / (math.exp(past) - math.exp(short))
    crossing = (1 - share) * (lower - short) + share * (upper - past)
    straight = lower + (upper - lower) * short / (short - past)
    return min(max(crossing, (lower + straight) / 2), (straight + upper) / 2)


def _extended(standing: Mapping[float, float], end: float) -> float:
    """Along the line through the run at `end` and the nearest that is not too close to it."""
    others = [x for x in standing if abs(x - end) > 0.1]
    slope = 1.0
    if others:
        other = min(others, key=lambda x: (abs(x - end), x))
        slope = (standing[other] - standing[end]) / (other - end)
    step = -standing[end] / min(max(slope, _SLOPES[0]), _SLOPES[1])
    return end + min(max(step, -_LONGEST_STEP), _LONGEST_STEP)
