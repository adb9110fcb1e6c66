"""Fragilities as people read them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from orchestrator.cli.formats import as_columns

if TYPE_CHECKING:
    from orchestrator.campaign.findings.estimate import (
        Estimate,
        HazardSummary,
        ModelUncertainty,
        OtherFit,
    )

_VARIABLES_SHOWN = 8


def estimates_view(
    estimates: Mapping[str, Estimate],
    unit: str,
    hazard: HazardSummary | None = None,
    finished: bool = True,
) -> str:
    if not estimates:
        return ""
    level = next((fit.intervals.level for fit in estimates.values() if fit.intervals), None)
    interval = f"{100 * level:g} % interval" if level else ""
    table: list[tuple[str, ...]] = [
        ("Limit state", f"Median ({unit})" if unit else "Median", interval, "Beta", interval, "Fit")
    ]
    for name, fit in estimates.items():
        how = "; ".join(filter(None, [fit.method or "none", fit.basis]))
        table.append((name, *_fit_cells(fit), how))
        if robust := fit.robust:
            cells = _cells(robust.median, robust.beta, robust.median_interval, robust.beta_interval)
            table.append(("", *cells, "robust"))
        others = {
            "adjusted for epsilon": fit.epsilon_adjusted,
            "non-converged runs taken the other way": fit.other_way,
        }
        for label, other in others.items():
            if other:
                why = f": {other.reason}" if other.reason else ""
                table.append(("", *_fit_cells(other), label + why))
    notes = [note for name, fit in estimates.items() for note in _notes(name, fit, finished)]
    risks = "\n".join(filter(None, [hazard_view(hazard, unit), _risks(estimates, unit, interval)]))
    return "\n\n".join(filter(None, [as_columns(table), risks, *notes]))


def _fit_cells(fit: Estimate | OtherFit) -> tuple[str, ...]:
    ranges = (fit.intervals.median, fit.intervals.beta) if fit.intervals else (None, None)
    return _cells(fit.median, fit.beta, *ranges)


def hazard_view(hazard: HazardSummary | None, unit: str) -> str:
    if hazard is None:
        return ""
    levels = {"10 %": hazard.im_10_in_50, "2 %": hazard.im_2_in_50}
    known = [f"{_with_unit(im, unit)} at {name}" for name, im in levels.items() if im]
    parts = [hazard.source, hazard.site, " and ".join(known) + " in 50 years" * bool(known)]
    return "Hazard: " + "; ".join(filter(None, parts))


def reasons(estimates: Mapping[str, Estimate]) -> list[str]:
    return [f'No fit for "{name}": {fit.reason}.' for name, fit in estimates.items() if fit.reason]


def _risks(estimates: Mapping[str, Estimate], unit: str, interval: str) -> str:
    risks = {name: fit.risk for name, fit in estimates.items() if fit.risk}
    if not risks:
        return ""
    first = next(iter(risks.values()))
    levels = {"10/50": first.at_10_in_50, "2/50": first.at_2_in_50}
    at = [f"At {k} ({_with_unit(v.im, unit)})" if v else f"At {k}" for k, v in levels.items()]
    has_interval = any(risk.robust_rate_interval for risk in risks.values())
    interval = (interval or "Interval") * has_interval
    table = [("Limit state", "Annual rate", interval, "In 50 years", *at, "Margin", "")]
    for name, risk in risks.items():
        scenarios = (risk.at_10_in_50, risk.at_2_in_50)
        chances = [risk.probability_in_50_years, *(s.probability if s else None for s in scenarios)]
        margin = f"{risk.margin_ratio:.2f}" if risk.margin_ratio else "-"
        rate = _rate(estimates[name].annual_rate)
        table.append((name, rate, "", *map(_percentage, chances), margin, ""))
        if risk.robust_rate_interval:
            chances = [risk.robust_probability_in_50_years]
            chances += [s.robust_probability if s else None for s in scenarios]
            rate, ends = _rate(risk.robust_rate), " to ".join(map(_rate, risk.robust_rate_interval))
            table.append(("", rate, ends, *map(_percentage, chances), "", "robust"))
        if risk.epsilon_adjusted_rate is not None:
            table.append(("", _rate(risk.epsilon_adjusted_rate), *[""] * 5, "adjusted for epsilon"))
    return as_columns(table)


def _rate(rate: float | None) -> str:
    return "-" if rate is None else f"{rate:.2e}"


def _percentage(probability: float | None) -> str:
    if probability is None:
        return "-"
    if not 1e-5 <= probability <= 0.999:
        return "< 0.001 %" if probability < 0.5 else "> 99.9 %"
    return f"{100 * probability:{'.1f' if probability >= 0.01 else '#.2g'}} %"


def _with_unit(im: float, unit: str) -> str:
    return f"{_intensity(im)} {unit}".rstrip()


def _cells(
    median: float | None,
    beta: float | None,
    medians: tuple[float, float] | None = None,
    betas: tuple[float, float] | None = None,
) -> tuple[str, str, str, str]:
    if median is None:
        return "-", "", "-", ""
    return (
        _intensity(median),
        " to ".join(map(_intensity, medians or ())),
        f"{beta:.2f}",
        " to ".join(f"{end:.2f}" for end in betas or ()),
    )


def _intensity(value: float) -> str:
    return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:#.3g}".rstrip(".")


def _notes(name: str, fit: Estimate, finished: bool) -> Iterator[str]:
    if fit.precision is not None:
        yield (
            f"{name}: the median is within {100 * fit.precision:.1f} % of a full IDA's, at 90 % "
            "confidence. The intervals are for the stated records and realizations, not for "
            "others that might have been chosen"
        )
    if fit.censored:
        when = "never" if finished else "not yet"
        yield f"{name}: {when} reached under {', '.join(fit.censored)}"
    if fit.uncertainty and fit.median:
        yield _uncertainty(name, fit.uncertainty, fit.beta)
    if fit.ranking:
        rows = [(f"  {measure}", f"{beta:.2f}") for measure, beta in fit.ranking]
        yield f"{name}: measures by dispersion\n{as_columns(rows)}"


def _uncertainty(name: str, found: ModelUncertainty, fitted_beta: float | None) -> str:
    head = f"{name}: beta is not split between records and model: {found.reason}"
    if found.record_beta is not None:
        head = f"{name}: beta {found.record_beta:.2f} from the records"
        head += f" and {found.model_beta:.2f} from the model"
        combined = f"{found.combined_beta:.2f}"
        if combined != f"{fitted_beta or 0:.2f}":
            head += f", or {combined} combined; the fit above pools all runs instead"
    if found.surrogate_error is not None:
        head += f"; the surrogate errs by {found.surrogate_error:.3f} in log capacity, on "
        head += f"{found.surrogate_tested_on} models that it was not fitted to"
    rows = [
        (
            f"  {bar.variable}",
            "moves the median from {} to {}".format(*map(_intensity, bar.medians[::2])),
        )
        for bar in found.tornado
    ]
    known = {variable: r for variable, r in found.correlations.items() if r is not None}
    for variable in sorted(known, key=lambda variable: -abs(known[variable])):
        rows.append((f"  {variable}", f"correlation with capacity {known[variable]:+.2f}"))
    return "\n".join(filter(None, [head, as_columns(rows[:_VARIABLES_SHOWN])]))
