"""Traced IDA curves, summarised against drift."""

from dataclasses import dataclass

import numpy as np

from orchestrator.campaign.findings.estimate import Numbers
from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.fitting import numbers

_DRIFTS, _INTENSITIES = 20, 30


@dataclass(frozen=True)
class IdaTables:
    drift: Numbers
    fractiles: tuple[Numbers, ...]  # 16th, 50th and 84th percentile intensities, by drifts
    median: Numbers = ()
    beta: Numbers = ()
    im: Numbers = ()
    surface: tuple[Numbers, ...] = ()  # probabilities of exceedance, drifts by intensities


def drift_steps(collapse_drift: float) -> list[float]:
    return [collapse_drift * step / _DRIFTS for step in range(1, _DRIFTS + 1)]


def ida_tables(evidence: Evidence) -> IdaTables | None:
    """Not for a bracketing search, whose few runs say little of the curve far from a limit."""
    campaign = evidence.plan.campaign
    if not (
        evidence.analysis.traces_curves
        and campaign.uncertainty.is_random
        and evidence.is_data.any()
    ):
        return None
    peaks = np.array([max(row.result.peak_drifts, default=np.nan) for row in evidence.rows])
    curves, drifts = evidence.curves(peaks), drift_steps(campaign.collapse.drift)
    im = np.linspace(0, evidence.im.max(), _INTENSITIES + 1)[1:]
    power = evidence.measure.exponent
    median, beta = curves.against_demand(drifts)
    return IdaTables(
        drift=tuple(drifts),
        fractiles=tuple(map(numbers, curves.fractiles(drifts) ** power)),
        median=numbers(median**power),
        beta=numbers(beta * power),
        im=numbers(im),
        surface=tuple(map(numbers, curves.surface(drifts, im ** (1 / power)))),
    )
