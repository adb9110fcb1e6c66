"""Where a record reaches a limit state, judged from the few runs that Cloud to IDA makes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from orchestrator.procedures.trial import COLLAPSE, Response

_SLOPES = (0.8, 2.5)  # of ln DCR on ln scale: curves weave, but only a moderate slope lasts
_LONGEST_STEP = math.log(6)
_STEP_DOWN = math.log(1.6)  # from a collapse, with nothing known under it
_SEARCH_STEP = 0.35  # about one standard deviation of collapse capacity


class Projection(NamedTuple):
    """In logarithms of the scale factor."""

    lower: float
    upper: float
    crossing: float
    doubt: float  # of the order of the error in `crossing`


def project(runs: Mapping[float, Response], limit_state: str) -> Projection:
    """From at least one run, by the logarithm of its scale factor."""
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
    under = {x: y + lead(limit_state) for x, y in standing.items() if x <= lower}
    crossing = _extended(under, lower)
    # The curve turns flat somewhere short of a collapse, and seldom far short of it.
    before_collapse = max((lower + upper) / 2, upper - _SEARCH_STEP)
    if limit_state == COLLAPSE:
        # Demand gives little notice of collapse, so only a collapse settles it.
        onward = max(crossing, lower + _SEARCH_STEP)
        crossing = onward if upper == math.inf else before_collapse
        return Projection(lower, upper, crossing, (upper - lower) / 2)
    crossing = min(crossing, before_collapse)
    return Projection(lower, upper, crossing, min((upper - lower) / 2, 2 * (crossing - lower)))


def lead(limit_state: str) -> float:
    """How far short of ln DCR = 0 to aim: curves turn flat at about half the collapse drift."""
    return math.log(2) if limit_state == COLLAPSE else 0.0


def _between(lower: float, short: float, upper: float, past: float) -> float:
    """A straight line in logarithms would cut the corner of a softening curve, and come out low."""
    crossing = _onward(lower, short, upper, past)
    straight = lower + (upper - lower) * short / (short - past)
    return min(max(crossing, (lower + straight) / 2), (straight + upper) / 2)


def _onward(x0: float, y0: float, x1: float, y1: float) -> float:
    """Through two runs, if the logarithm of DCR over scale is linear in the DCR."""
    share = -math.expm1(y0) / (math.exp(y1) - math.exp(y0))
    return (1 - share) * (x0 - y0) + share * (x1 - y1)


def _extended(standing: Mapping[float, float], end: float) -> float:
    """Along the line through the run at `end` and the nearest that is not too close to it."""
    others = [x for x in standing if abs(x - end) > 0.1]
    slope = 1.0
    if others:
        other = min(others, key=lambda x: (abs(x - end), x))
        slope = (standing[other] - standing[end]) / (other - end)
    step = -standing[end] / min(max(slope, _SLOPES[0]), _SLOPES[1])
    if others and standing[other] < standing[end] < 0 and step > 0:
        # A curve that has begun to soften goes on softening.
        step = min(step, max(_onward(other, standing[other], end, standing[end]) - end, step / 2))
    return end + min(max(step, -_LONGEST_STEP), _LONGEST_STEP)
