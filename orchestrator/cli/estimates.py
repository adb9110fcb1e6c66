"""Fragilities as people read them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from orchestrator.cli.formats import as_columns

if TYPE_CHECKING:
    from orchestrator.campaign.findings.estimate import Estimate, ModelUncertainty

_VARIABLES_SHOWN = 8


def estimates_view(estimates: Mapping[str, Estimate], unit: str) -> str:
    if not estimates:
        return ""
    level = next((fit.intervals.level for fit in estimates.values() if fit.intervals), None)
    interval = f"{100 * level:g} % interval" if level else ""
    table = [
        ("Limit state", f"Median ({unit})" if unit else "Median", interval, "Beta", interval, "Fit")
    ]
    for name, fit in estimates.items():
        ranges = (fit.intervals.median, fit.intervals.beta) if fit.intervals else (None, None)
        how = "; ".join(filter(None, [fit.method or "none", fit.basis]))
        table.append((name, *_cells(fit.median, fit.beta, *ranges), how))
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
                table.append(("", *_cells(other.median, other.beta), label + why))
    notes = [note for name, fit in estimates.items() for note in _notes(name, fit)]
    return "\n\n".join([as_columns(table), *notes])


def reasons(estimates: Mapping[str, Estimate]) -> list[str]:
    return [f'No fit for "{name}": {fit.reason}.' for name, fit in estimates.items() if fit.reason]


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


def _notes(name: str, fit: Estimate) -> Iterator[str]:
    if fit.censored:
        yield f"{name}: never reached under {', '.join(fit.censored)}"
    if fit.uncertainty and fit.median:
        yield _uncertainty(name, fit.uncertainty)
    if fit.ranking:
        rows = [(f"  {measure}", f"{beta:.2f}") for measure, beta in fit.ranking]
        yield f"{name}: measures by dispersion\n{as_columns(rows)}"


def _uncertainty(name: str, found: ModelUncertainty) -> str:
    head = f"{name}: beta is not split between records and model: {found.reason}"
    if found.record_beta is not None:
        head = f"{name}: beta {found.record_beta:.2f} from the records"
        head += f" and {found.model_beta:.2f} from the model"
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
