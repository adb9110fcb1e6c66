"""A limit state's fragility, from the sample of cases that an adaptive campaign has bracketed."""

from dataclasses import replace

import numpy as np

from orchestrator.campaign.findings import fitting
from orchestrator.campaign.findings.estimate import Estimate, ModelUncertainty
from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.fitting import Warn
from orchestrator.campaign.findings.risk import with_risk
from orchestrator.fragility import NoEstimateError
from orchestrator.fragility.resampling import Intervals
from orchestrator.procedures.adaptive import Adaptive, Findings

OF_STATED_CASES = "sampling of the stated cases"
_FEW_CASES = 30  # under which a sample tells too little of the tails


def adaptive_estimate(name: str, procedure: Adaptive, evidence: Evidence, warn: Warn) -> Estimate:
    try:
        found = evidence.of_all_cases(name)
    except NoEstimateError as reason:
        return Estimate(reason=str(reason))
    plan, (fit, precision, (cases, lower, upper, *_)) = evidence.plan, found
    level, hazard = plan.campaign.fit.confidence, plan.hazard_in(evidence.measure)
    never = np.sort(cases[np.isfinite(lower) & np.isinf(upper)])
    records = (plan.records[record].name for record in evidence.record[never])
    basis = f"{len(cases)} of {len(plan.cases)} cases" + f", {len(never)} censored" * bool(
        len(never)
    )
    unit = evidence.measure.unit
    fitting.warn_if_extrapolated(name, fit.curve.median, evidence.sample(name), unit, warn)
    _warn_of_gaps(name, found, len(plan.cases), warn)
    if name == procedure.limit_state and not evidence.ledger.waiting:
        _warn_if_imprecise(precision, procedure, evidence, warn)
    unsplit = ModelUncertainty(reason="that takes a full IDA of each model")
    return replace(
        with_risk(name, fitting.of_curve(fit.curve), fit.curve, None, hazard, unit, warn),
        basis=basis,
        intervals=Intervals(*fit.intervals(level), level, OF_STATED_CASES, 0, 0),
        precision=precision,
        censored=tuple(dict.fromkeys(records)),
        uncertainty=unsplit if plan.design else None,
    )


def _warn_of_gaps(name: str, found: Findings, size: int, warn: Warn) -> None:
    cases, lower, upper, *_, slack = found.readings
    if blank := np.count_nonzero(np.isinf(lower) & np.isinf(upper)):
        warn(
            f"{blank} of {len(cases)} sampled cases gave no result. The fits leave out those, and "
            "any like them."
        )
    if loose := np.count_nonzero(slack):
        warn(
            f'{loose} of {len(cases)} capacities for "{name}" lack a close bracket. Its intervals '
            "are widened for them."
        )
    if len(cases) < min(_FEW_CASES, size):
        warn(
            f"Only {len(cases)} of {size} cases were sampled, so the intervals may miss rare weak "
            "or strong ones. Raise analysis.budget."
        )


def _warn_if_imprecise(reached: float, procedure: Adaptive, evidence: Evidence, warn: Warn) -> None:
    # The procedure compares four digits.
    if reached <= procedure.precision * 1.001:
        return
    shortfall = (
        f'the median of "{procedure.limit_state}" is known to within {100 * reached:.3g} %, not '
        f"the {100 * procedure.precision:g} % asked for"
    )
    if procedure.out_of_budget:
        remedy = "Raise it to go on."
        if needed := procedure.budget_for_other_search:
            remedy = (
                f"That precision needs a budget of {needed} or more, and an IDA's own search, "
                "which reuses few of these runs."
            )
        warn(f"The budget of {procedure.budget:g} runs ran out: {shortfall}. {remedy}")
    elif evidence.measure.name != evidence.plan.measure.name:
        warn(
            f"The runs were chosen for {evidence.plan.measure.name}. In this measure, {shortfall}."
        )
    else:
        warn(f"Runs failed, were left out or stood at the strongest shaking, so {shortfall}.")
