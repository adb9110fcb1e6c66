"""A limit state's fragility, joined with the hazard at the site."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from orchestrator.campaign.findings.estimate import (
    Deaggregation,
    Estimate,
    HazardSummary,
    Risk,
    Scenario,
)
from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.fragility import Fragility, HazardCurve, risk
from orchestrator.fragility.bayesian import Robust
from orchestrator.fragility.hazard import RATE_2_IN_50, RATE_10_IN_50
from orchestrator.fragility.hazard_files import Hazard
from orchestrator.motions.units import with_unit
from orchestrator.procedures.trial import COLLAPSE

Warn = Callable[[str], None]

_YEARS = 50
_DOUBT = 0.05  # of a rate: more than this left open is worth a warning
_SKEWED = 3.0  # a posterior's mean rate over its median
_HEAVY_TAIL = 1.5  # a curve's rate over that of the lognormal one through its median and beta
_FAR_TAIL = 0.01  # a probability, below which no study of ordinary size has data


def hazard_summary(hazard: Hazard | None) -> HazardSummary | None:
    if hazard is None:
        return None
    curve = hazard.curve
    return HazardSummary(
        source=hazard.source,
        site=hazard.site,
        im=tuple(curve.im.tolist()),
        annual_rate=tuple(curve.annual_rate.tolist()),
        im_10_in_50=curve.im_at(RATE_10_IN_50),
        im_2_in_50=curve.im_at(RATE_2_IN_50),
    )


def with_risk(
    name: str,
    estimate: Estimate,
    point: Fragility | None,
    robust: Robust | None,
    hazard: Hazard | None,
    unit: str,
    warn: Warn,
) -> Estimate:
    guide = point or (robust.curve if robust else None)
    if hazard is None or guide is None:
        return estimate
    site, rate = hazard.curve, None
    frequent, rare = (
        _scenario(site.im_at(level), point, robust) for level in (RATE_10_IN_50, RATE_2_IN_50)
    )
    found, accrued = Risk(at_10_in_50=frequent, at_2_in_50=rare), risk.accrual(guide, site)
    # Weaker shaking would only add to the excess of a heavy tail, so it is not asked for.
    if excess := _heavy_tail(name, guide, site, accrued.total):
        warn(excess)
    _warn_of_coverage(name, guide, site, accrued.total, unit, warn, of_lower_end=not excess)
    if point:
        rate = accrued.total
        found = replace(
            found,
            probability_in_50_years=risk.probability_in(_YEARS, rate),
            margin_ratio=point.median / rare.im if rare else None,
        )
    if point and rate:
        im, share = (tuple(values.tolist()) for values in accrued.binned())
        found = replace(found, deaggregation=Deaggregation(im, share, accrued.quantile(0.5)))
        _warn_of_tails(name, point, site, accrued, unit, warn)
    if robust:
        found = _with_robust(name, found, robust, site, warn)
    return replace(estimate, annual_rate=rate, risk=found)


def with_adjusted_rate(estimate: Estimate, hazard: Hazard | None) -> Estimate:
    adjusted = estimate.epsilon_adjusted
    if not (hazard and estimate.risk and adjusted and adjusted.median and adjusted.beta):
        return estimate
    rate = risk.annual_rate(Fragility(adjusted.median, adjusted.beta, ""), hazard.curve)
    return replace(estimate, risk=replace(estimate.risk, epsilon_adjusted_rate=rate))


def doubts_of_rates(evidence: Evidence, estimates: Mapping[str, Estimate]) -> Iterator[str]:
    """Those that no one curve shows on its own."""
    risks = {name: each.risk for name, each in estimates.items() if each.risk}
    if risks and evidence.analysis.method in ("cloud", "stripes"):
        weakest, unit = evidence.im[evidence.is_data].min(), evidence.measure.unit
        for name, found in risks.items():
            if found.deaggregation and (middle := found.deaggregation.median_im) < weakest:
                yield (
                    f'Half of the annual rate of "{name}" comes from below '
                    f"{with_unit(middle, unit)}, and the weakest run is at "
                    f"{with_unit(weakest, unit)}, so it is extrapolated. Add weaker shaking."
                )
    drifts = {name: state.drift for name, state in evidence.plan.limit_states.items()}
    annual = {name: estimates[name].annual_rate for name in risks}
    robust = {name: found.robust_rate for name, found in risks.items()}
    for name in risks:
        implying = [other for other in risks if _implies(other, name, drifts)]
        for kind, rates in (("annual", annual), ("robust", robust)):
            most, severer = max(((rates[other] or 0, other) for other in implying), default=(0, ""))
            if (own := rates[name]) and most > (1 + _DOUBT) * own:
                yield (
                    f'The {kind} rate of "{name}", {own:.2e}, is under that of "{severer}", '
                    f"{most:.2e}, which cannot come without it. Their curves are fitted apart, and "
                    "cross in the lower tail. Add records, or take the greater rate for both."
                )
                break


def _implies(severer: str, milder: str, drifts: Mapping[str, float | None]) -> bool:
    if COLLAPSE in (severer, milder):
        return milder != COLLAPSE
    return 0 < (drifts[milder] or 0) < (drifts[severer] or 0)


def _scenario(im: float | None, point: Fragility | None, robust: Robust | None) -> Scenario | None:
    if im is None:
        return None
    return Scenario(
        im,
        float(point.probability(im)) if point else None,
        float(robust.curves(im).mean()) if robust else None,
    )


def _with_robust(name: str, found: Risk, robust: Robust, site: HazardCurve, warn: Warn) -> Risk:
    rates = risk.posterior_rates(robust, site)
    mean = float(rates.mean())
    low, high = np.quantile(rates, [(1 - robust.level) / 2, (1 + robust.level) / 2]).tolist()
    if mean > _SKEWED * (middle := float(np.median(rates))):
        warn(
            f'The robust rate of "{name}" is ruled by a few curves of wide dispersion: it is '
            f"{mean:.2e}, where half of the posterior is under {middle:.2e}. Add records, or a "
            "narrower prior on beta."
        )
    return replace(
        found,
        robust_rate=mean,
        robust_rate_interval=(low, high),
        robust_probability_in_50_years=risk.probability_in(_YEARS, mean),
    )


def _heavy_tail(name: str, curve: Fragility, site: HazardCurve, rate: float) -> str | None:
    """A warning, where the curve's log-odds rule its rate."""
    if "alpha_1" not in curve.parameters:
        return None
    usual = risk.annual_rate(Fragility(curve.median, curve.beta, ""), site)
    if rate <= _HEAVY_TAIL * usual:
        return None
    return (
        f'The annual rate of "{name}" may be too high: it is {rate:.2e}, where a lognormal curve '
        f"of the same median and beta gives {usual:.2e}. The log-odds of collapse, with a slope of "
        f"{curve.parameters['alpha_1']:.1f}, leave weak shaking a greater chance. Check it by IDA."
    )


def _warn_of_coverage(
    name: str,
    curve: Fragility,
    site: HazardCurve,
    rate: float,
    unit: str,
    warn: Warn,
    *,
    of_lower_end: bool,
) -> None:
    first, last = site.im[0], site.im[-1]
    head = f'The hazard curve covers too little of the fragility of "{name}"'
    if of_lower_end and risk.missed_below(curve, site) > _DOUBT * rate:
        warn(
            f"{head}: it starts at {with_unit(first, unit)}, where the probability is already "
            f"{curve.probability(first):.2g}. Weaker shaking is left out, so the annual rate is "
            "too low. Give a curve that starts lower."
        )
    if risk.open_above(curve, site) > _DOUBT * rate:
        warn(
            f"{head}: it ends at {with_unit(last, unit)}, where the probability is only "
            f"{curve.probability(last):.2g}. The annual rate rests on extrapolating it. Give a "
            "curve that goes higher."
        )


def _warn_of_tails(
    name: str, curve: Fragility, site: HazardCurve, accrued: risk.Accrual, unit: str, warn: Warn
) -> None:
    if curve.points:
        (first, _), (last, reached) = curve.points[1], curve.points[-1]
        if (share := float(accrued.share_below(first))) > _DOUBT:
            warn(
                f'{100 * share:.0f} % of the annual rate of "{name}" comes from below '
                f"{with_unit(first, unit)}, where its empirical curve is only a line to the "
                "origin. Add weaker shaking, or fit a lognormal curve."
            )
        if site.rate_at(last) * (1 - reached) > _DOUBT * accrued.total:
            warn(
                f'The empirical curve of "{name}" stops at a probability of {reached:.2f}, so its '
                "annual rate is too low. Add stronger shaking."
            )
    elif curve.probability(middle := accrued.quantile(0.5)) < _FAR_TAIL:
        warn(
            f'Half of the annual rate of "{name}" comes from below {with_unit(middle, unit)}, '
            f"where the probability is under {_FAR_TAIL:g}. It rests on the form of the curve's "
            "tail more than on the runs."
        )
