"""All that a campaign's response histories tell of one limit state."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from orchestrator import fragility
from orchestrator.campaign.findings import fitting
from orchestrator.campaign.findings.adaptive import adaptive_estimate
from orchestrator.campaign.findings.estimate import Brief, Estimate, ModelUncertainty, OtherFit
from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.fitting import Warn, brief
from orchestrator.campaign.findings.propagation import (
    propagated,
    propagated_curve,
    warn_of_chance,
    warn_of_confounding,
    with_correlations,
)
from orchestrator.campaign.findings.record_properties import epsilons
from orchestrator.campaign.findings.risk import with_adjusted_rate, with_risk
from orchestrator.fragility import Fragility, NoEstimateError
from orchestrator.fragility.comparison import rank_measures
from orchestrator.fragility.sample import Sample
from orchestrator.fragility.spectral_shape import EpsilonAdjusted
from orchestrator.motions.units import with_unit
from orchestrator.procedures.adaptive import Adaptive
from orchestrator.procedures.cloud_to_ida import CloudToIda
from orchestrator.procedures.trial import COLLAPSE

# Beyond these, runs that did not converge are said to decide the answer.
_TELLING_SHIFT, _TELLING_WIDENING = 0.05, 0.05

Fit = Callable[[Evidence, str, int | None], Fragility]


def estimate_of(
    name: str,
    evidence: Evidence,
    other_way: Evidence | None,
    other_measures: Sequence[Evidence],
    warn: Warn,
) -> Estimate:
    if not evidence.is_data.any():
        return Estimate(reason="no run has given a result")
    if isinstance(procedure := evidence.ledger.procedure, CloudToIda):
        try:
            for warning in procedure.check(name):
                warn(warning)
        except NoEstimateError as reason:
            return Estimate(reason=str(reason))
    if isinstance(procedure, Adaptive):
        estimate = adaptive_estimate(name, procedure, evidence, warn)
    else:
        estimate = _own(name, evidence, warn)
        if evidence.analysis.finds_capacities:
            estimate = _with_curves_flagged(name, estimate, evidence, warn)
    if site := evidence.plan.campaign.fit.epsilon:
        of_records = epsilons(evidence.plan, evidence.measure)
        estimate = replace(estimate, epsilon_adjusted=_adjusted_fit(of_records, evidence, name))
        estimate = with_adjusted_rate(estimate, evidence.plan.hazard_in(evidence.measure))
        if not min(of_records) <= site.target <= max(of_records):
            warn(
                f"The target epsilon of {site.target:g} is extrapolated: the records span "
                f"{min(of_records):.2f} to {max(of_records):.2f}."
            )
    if other_way:
        other = brief(partial(_whole, _plain, other_way, name))
        estimate = replace(estimate, other_way=OtherFit(other.median, other.beta, other.reason))
        _warn_if_decisive(name, estimate, evidence, warn)
    return replace(estimate, ranking=_ranking(name, other_measures))


def _own(name: str, evidence: Evidence, warn: Warn) -> Estimate:
    plan, data = evidence.plan, evidence.sample(name)
    uncertainty, design = plan.campaign.uncertainty, plan.design
    hazard, unit = plan.hazard_in(evidence.measure), evidence.measure.unit
    curve, found = None, ModelUncertainty(reason="each model met one record alone")
    if design and not uncertainty.is_per_record:
        curve, found = propagated(design, _models(_plain, evidence, name), warn)
    if not uncertainty.is_random:
        # The models of a design are no sample, so their runs are never pooled.
        estimate = fitting.of_curve(curve) if curve else Estimate(reason=found.reason)
        if curve:
            fitting.warn_if_extrapolated(name, curve.median, data, unit, warn)
        estimate = with_risk(name, estimate, curve, None, hazard, unit, warn)
        basis = f"{len(plan.realizations)} models, {fitting.basis_of(data)}"
        why = "they are given for pooled runs, not for a design of models"
        return replace(estimate, basis=basis, intervals_reason=why, uncertainty=found)
    estimator, options = evidence.estimator(name), plan.campaign.fit
    estimate = fitting.fitted(name, data, estimator, options, uncertainty.seed, hazard, unit, warn)
    if not design:
        return estimate
    if evidence.analysis.finds_capacities:
        table = evidence.log_capacities(name)
        found = with_correlations(found, design, table)
        if uncertainty.is_per_record:
            warn_of_chance(found, int(np.isfinite(table).sum()), warn)
        else:
            warn_of_confounding(found, len(table), warn)
    return replace(estimate, uncertainty=found)


def _plain(evidence: Evidence, name: str, realization: int | None) -> Fragility:
    if not len(evidence.observations(realization)):
        raise NoEstimateError("no run has given a result")
    return evidence.sample(name, realization).fit(evidence.estimator(name))


def _adjusted(
    by_record: Sequence[float], evidence: Evidence, name: str, realization: int | None
) -> Sample:
    site, data = evidence.plan.campaign.fit.epsilon, evidence.sample(name, realization)
    assert site and isinstance(data, fragility.Capacities)
    of_cases = np.array(by_record)[evidence.record[evidence.observations(realization)]]
    return EpsilonAdjusted(data, of_cases, site.target, site.deviation)


def _adjusted_fit(by_record: Sequence[float], evidence: Evidence, name: str) -> OtherFit:
    def fit(evidence: Evidence, name: str, realization: int | None) -> Fragility:
        return _adjusted(by_record, evidence, name, realization).fit()

    found, intervals = brief(partial(_whole, fit, evidence, name)), None
    options, uncertainty = evidence.plan.campaign.fit, evidence.plan.campaign.uncertainty
    if uncertainty.is_random:
        data = _adjusted(by_record, evidence, name, None)
        with contextlib.suppress(NoEstimateError):
            intervals = fragility.intervals(
                data, level=options.confidence, method=options.intervals, seed=uncertainty.seed
            )
    return OtherFit(found.median, found.beta, found.reason, intervals)


def _models(fit: Fit, evidence: Evidence, name: str) -> list[Brief]:
    return [brief(partial(fit, evidence, name, k)) for k in range(len(evidence.plan.realizations))]


def _whole(fit: Fit, evidence: Evidence, name: str) -> Fragility:
    if evidence.analysis.method == "adaptive":
        return evidence.of_all_cases(name).fit.curve
    if evidence.plan.campaign.uncertainty.is_random:
        return fit(evidence, name, None)
    assert evidence.plan.design
    return propagated_curve(evidence.plan.design, _models(fit, evidence, name))


def _with_curves_flagged(name: str, estimate: Estimate, evidence: Evidence, warn: Warn) -> Estimate:
    def records_of(cases: Iterable[int]) -> tuple[str, ...]:
        records = evidence.plan.records
        return tuple(dict.fromkeys(records[evidence.record[case]].name for case in cases))

    lower, upper, found = evidence.capacities[name].T
    never = np.flatnonzero(np.isnan(found) & np.isinf(upper) & (lower > 0))
    curves = evidence.curves(evidence.dcr[name])
    back = curves.records[curves.resurrected(math.inf if name == COLLAPSE else 1.0)]
    if len(back):
        warn(f'{len(back)} curve(s) come back under "{name}". The first crossing counts.')
    if (
        evidence.analysis.traces_curves
        and name != COLLAPSE
        and (early := curves.past_at_once(1.0).sum())
    ):
        warn(
            f'{early} curve(s) pass "{name}" in their first run, so their capacities come from a '
            "straight line to the origin. Take a smaller step."
        )
    return replace(estimate, censored=records_of(never), resurrected=records_of(back))


def _warn_if_decisive(name: str, ours: Estimate, evidence: Evidence, warn: Warn) -> None:
    other = ours.other_way or Brief()
    if ours.median and ours.beta and other.median and other.beta:
        shift, widening = math.log(other.median / ours.median), other.beta - ours.beta
        if abs(shift) <= _TELLING_SHIFT and abs(widening) <= _TELLING_WIDENING:
            return
    elif not (ours.median or other.median):
        return
    ways = ["counted as collapse", "left out"]
    if evidence.plan.campaign.collapse.nonconverged == "exclude":
        ways.reverse()
    fits = (
        f"the median is {with_unit(fit.median, evidence.measure.unit)} and beta {fit.beta:.2f}"
        if fit.median
        else "there is no fit"
        for fit in (Brief(ours.median, ours.beta), other)
    )
    both = "; ".join(f"{way}, {fit}" for way, fit in zip(ways, fits, strict=True))
    warn(f'Runs that did not converge decide "{name}": {both}.')


def _ranking(name: str, measured: Sequence[Evidence]) -> tuple[tuple[str, float], ...]:
    fits = {each.measure.name: brief(partial(_whole, _plain, each, name)) for each in measured}
    curves = {k: Fragility(f.median, f.beta, "") for k, f in fits.items() if f.median and f.beta}
    exponents = {each.measure.name: each.measure.exponent for each in measured}
    return tuple(rank_measures(curves, exponents))
