"""A summary's fits, hazard and risk, as tidy tables."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from orchestrator.campaign.findings.estimate import Estimate
from orchestrator.campaign.findings.summary import Summary

# Keys of an estimate, as in the JSON summary: those that have a column even if it is empty, those
# that take two, and those that would take too many.
_ALWAYS = ("median", "beta", "annual_rate")
_PAIRS = ("intervals.median", "intervals.beta", "_interval")
_TOO_WIDE = ("curve", "risk.deaggregation", "robust.prior", "uncertainty.correlations_by_record")


def summary_tables(summary: Summary) -> dict[str, pd.DataFrame]:
    estimates = summary.limit_states.items()
    shared = {"im": summary.im, "unit": summary.unit, "finished": summary.finished}
    hazard = summary.hazard
    return {
        "limit-states": pd.DataFrame(
            [{"limit_state": name, **shared, **_flat(asdict(each))} for name, each in estimates],
            dtype=object,
        ),
        "curves": _stacked((name, _curve(each)) for name, each in estimates),
        "fractiles": pd.DataFrame(_fractiles(summary)),
        "hazard": pd.DataFrame(
            {"im": hazard.im, "annual_rate": hazard.annual_rate} if hazard else {}
        ),
        "deaggregation": _stacked((name, _deaggregation(each)) for name, each in estimates),
        "warnings": pd.DataFrame({"warning": summary.warnings}),
    }


def _flat(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in values.items():
        key = prefix + name
        if key in _TOO_WIDE:
            continue
        if isinstance(value, Mapping):
            flat |= _flat(value, f"{key}.")
        elif isinstance(value, tuple) and key.endswith(_PAIRS):
            flat[f"{key}.lower"], flat[f"{key}.upper"] = value
        elif not isinstance(value, tuple) and (value is not None or key in _ALWAYS):
            flat[key] = value
    return flat


def _stacked(tables: Iterable[tuple[str, Mapping[str, Any]]]) -> pd.DataFrame:
    parts = [pd.DataFrame({"limit_state": name, **columns}) for name, columns in tables if columns]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _curve(estimate: Estimate) -> dict[str, Any]:
    if not (curve := estimate.curve):
        return {}
    columns = {"im": curve.im, "probability": curve.probability, "robust": curve.robust}
    columns |= zip(("band.lower", "band.upper"), curve.band, strict=False)
    return {name: values for name, values in columns.items() if values}


def _deaggregation(estimate: Estimate) -> dict[str, Any]:
    bins = estimate.risk.deaggregation if estimate.risk else None
    return {"im": bins.im, "share": bins.share} if bins else {}


def _fractiles(summary: Summary) -> dict[str, Any]:
    if not (ida := summary.ida):
        return {}
    return {
        "drift": ida.drift,
        **dict(zip(("im.16", "im.50", "im.84"), ida.fractiles, strict=True)),
    }
