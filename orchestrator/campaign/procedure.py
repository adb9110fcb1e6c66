"""The procedure that a campaign asks for."""

from collections.abc import Sequence

from orchestrator.campaign.keys.common import given
from orchestrator.campaign.plan import Plan, levels_of
from orchestrator.procedures import fixed
from orchestrator.procedures.adaptive import Adaptive
from orchestrator.procedures.cloud_to_ida import CloudToIda
from orchestrator.procedures.ida import Ida, expected_runs
from orchestrator.procedures.tracing import HuntAndFill, SteppedIda
from orchestrator.procedures.trial import Procedure, Trial


def procedure_of(plan: Plan) -> Procedure:
    analysis, exponent = plan.campaign.analysis, plan.measure.exponent
    if analysis.method == "cloud" or analysis.is_static:
        return fixed.cloud(len(plan.cases), analysis.scale or 1.0)
    intensities = [plan.intensities[case.record] for case in plan.cases]
    reaches = [plan.reaches[case.record] for case in plan.cases]
    if analysis.method == "stripes":
        of_form = {True: analysis.fiber_levels, False: analysis.levels}
        levels = [levels_of(plan.records[case.record], of_form[case.fiber]) for case in plan.cases]
        return fixed.stripes(intensities, levels, exponent)
    if analysis.method == "adaptive":
        collapse_drift = plan.campaign.collapse.drift
        return Adaptive(
            intensities,
            reaches,
            plan.target,
            exponent,
            models=len(plan.cases) // len(plan.records),
            variables=plan.design.standardized if plan.design else None,
            seed=plan.campaign.uncertainty.seed,
            collapse_dcr=plan.collapse_dcr,
            limit_dcr=(plan.limit_states[plan.target].drift or collapse_drift) / collapse_drift,
            **given(analysis, "precision", "budget"),
        )
    if analysis.method == "cloud-to-ida":
        keys = ("scale", "scale_down_collapses", "box", "tolerance", "enclose", "budget")
        return CloudToIda(intensities, reaches, plan.target, exponent, **given(analysis, *keys))
    if analysis.traces_curves:
        search = SteppedIda if analysis.search == "steps" else HuntAndFill
        return search(intensities, reaches, exponent, **given(analysis, "step", "growth", "runs"))
    return Ida(reaches, list(plan.limit_states), exponent, collapse_dcr=plan.collapse_dcr)


def runs_expected(plan: Plan, first_trials: Sequence[Trial]) -> int:
    analysis = plan.campaign.analysis
    if analysis.method == "ida" and not analysis.traces_curves:
        return round(len(first_trials) * expected_runs(len(plan.limit_states)))
    if analysis.method == "adaptive" and isinstance(procedure := procedure_of(plan), Adaptive):
        return procedure.expected_runs
    return sum(1 + trial.still_to_come for trial in first_trials)
