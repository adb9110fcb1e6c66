"""What a fit needs to know of the records, beyond the campaign's own measure."""

import re

from orchestrator import motions
from orchestrator.campaign.plan import Plan
from orchestrator.campaign.suite import intensities_of
from orchestrator.errors import InputError


def check_fit(plan: Plan) -> None:
    """Better to miss metadata now than after the runs."""
    if plan.campaign.analysis.method == "spo2ida" and not spectral_period(plan, plan.measure):
        raise InputError(f'SPO2IDA works in SA(T1) alone. Remove im = "{plan.measure.name}".')
    if plan.campaign.fit.epsilon:
        epsilons(plan, plan.measure)
    for name in plan.campaign.fit.rank:
        intensities_of(plan.records, motions.parse_measure(name), plan.survey.modes)


def epsilons(plan: Plan, measure: motions.Measure) -> list[float]:
    table = plan.campaign.fit.epsilon
    # The target was stated for the campaign's own period, whatever measure is fitted.
    period = (
        (table and table.period)
        or spectral_period(plan, plan.measure)
        or spectral_period(plan, measure)
    )
    if not period:
        raise InputError(
            f"epsilon is taken at one period, and {measure.name} names none. Give fit.epsilon a "
            "period."
        )
    return [motions.epsilon(record, period) for record in plan.records]


def spectral_period(plan: Plan, measure: motions.Measure) -> float | None:
    """If the measure is plain SA."""
    spectral = re.fullmatch(r"(?i)\s*SA\s*\(\s*(T1|\d*\.?\d+)\s*\)\s*", measure.name)
    if not spectral:
        return None
    return plan.survey.modes.periods[0] if spectral[1].upper() == "T1" else float(spectral[1])
