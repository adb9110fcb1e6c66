"""The fit that suits each method, and what it rests on."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from orchestrator import fragility
from orchestrator.campaign.evidence import Evidence
from orchestrator.procedures.trial import COLLAPSE


@dataclass(frozen=True)
class Estimate:
    """A limit state's fragility. Where the data cannot give one, `reason` says why."""

    median: float | None = None
    beta: float | None = None
    annual_rate: float | None = None
    method: str | None = None
    basis: str = ""
    reason: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    censored: tuple[str, ...] = ()  # records of an IDA that never reached it


def estimate(evidence: Evidence, limit_state: str, warn: Callable[[str], None]) -> Estimate:
    is_ida = evidence.plan.campaign.analysis.method == "ida"
    fit, basis, censored = (_of_capacities if is_ida else _of_runs)(evidence, limit_state)
    if not evidence.is_data.any():
        return Estimate(basis=basis, reason="no run has given a result")
    try:
        curve = fit()
    except fragility.NoEstimateError as reason:
        return Estimate(basis=basis, reason=str(reason), censored=censored)
    im = evidence.im[evidence.is_data]
    if not im.min() <= curve.median <= im.max():
        warn(
            f'The median of "{limit_state}" is an extrapolation: the runs span {im.min():.3g} to '
            f"{im.max():.3g}."
        )
    return Estimate(
        curve.median, curve.beta, None, curve.method, basis, None, curve.parameters, censored
    )


_Fit = tuple[Callable[[], fragility.Fragility], str, tuple[str, ...]]


def _of_capacities(evidence: Evidence, limit_state: str) -> _Fit:
    lower, upper, found = evidence.capacities[limit_state].T
    bracketed, never = np.isfinite(found), np.isinf(upper) & (lower > 0)
    basis = f"{bracketed.sum()} capacities"
    if never.any():
        basis += f", {never.sum()} censored"
    if loose := np.sum(~bracketed & np.isfinite(upper)):
        basis += f", {loose} known only within bounds"
    plan = evidence.plan
    names = (plan.records[case.record].name for case in itertools.compress(plan.cases, never))
    bounds = np.where(bracketed, found, lower), np.where(bracketed, found, upper)
    return lambda: fragility.fit_capacities(*bounds), basis, tuple(dict.fromkeys(names))


def _of_runs(evidence: Evidence, limit_state: str) -> _Fit:
    im, dcr, collapsed = (
        column[evidence.is_data]
        for column in (evidence.im, evidence.dcr[limit_state], evidence.collapsed)
    )
    exceeded = collapsed | (dcr >= 1)

    def fit() -> fragility.Fragility:
        if evidence.plan.campaign.analysis.method == "stripes":
            levels, level = np.unique(im, return_inverse=True)
            return fragility.fit_stripes(levels, np.bincount(level), np.bincount(level, exceeded))
        if limit_state == COLLAPSE:
            return fragility.fit_cloud_collapse(im, collapsed)
        return fragility.fit_cloud(im, dcr, collapsed)

    return fit, f"{len(im)} runs, {exceeded.sum()} reached it", ()
