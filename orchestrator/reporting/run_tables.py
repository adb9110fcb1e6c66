"""A campaign's runs, and what they were made from, as tidy tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.plan import Plan
from orchestrator.campaign.results import run_columns
from orchestrator.store.results_file import result_columns

_CAPACITIES = ["limit_state", "record", "realization", "im", "lower", "upper", "censored", "fitted"]


def runs_table(evidence: Evidence) -> pd.DataFrame:
    """The columns of `runs/` in `results.h5`, but for those that go by storey."""
    columns: dict[str, Any] = {}
    for name, values in run_columns(evidence).items():
        if isinstance(values, Mapping):
            columns |= {f"{name}/{key}": column for key, column in values.items()}
        elif np.ndim(values) == 1:
            columns[name] = values
    table = pd.DataFrame(columns)
    # Those of a pushover belong to the dummy record that stands for its load pattern.
    return table.drop(columns=["scale", "im"]) if evidence.analysis.is_static else table


def storeys_table(evidence: Evidence) -> pd.DataFrame:
    """A storey goes with the floor above it. Storey 0 is the ground, which has no drift."""
    survey, count = evidence.plan.survey, len(evidence.rows)
    columns = result_columns([row.result for row in evidence.rows], survey)
    run, direction, storey = np.indices((count, survey.directions, survey.storeys + 1))

    def from_the_ground(name: str) -> Any:
        drifts = columns[name].reshape(count, survey.directions, survey.storeys)
        return np.pad(drifts, [(0, 0), (0, 0), (1, 0)], constant_values=np.nan).ravel()

    return pd.DataFrame(
        {
            "id": np.array([row.run_id for row in evidence.rows], dtype=object)[run.ravel()],
            "direction": direction.ravel() + 1,
            "storey": storey.ravel(),
            "peak_drift": from_the_ground("storey_peak_drift"),
            "residual_drift": from_the_ground("storey_residual_drift"),
            "floor_acceleration": columns["floor_acceleration"].ravel(),
        }
    )


def capacities_table(evidence: Evidence) -> pd.DataFrame:
    if not evidence.analysis.finds_capacities:
        return pd.DataFrame(columns=_CAPACITIES)
    records = [evidence.plan.records[record].name for record in evidence.record]
    fitted = np.isin(np.arange(len(records)), evidence.observations(None))
    parts = []
    for name, bounds in evidence.capacities.items():
        lower, upper, found = bounds.T
        censored = np.isinf(upper) & np.isnan(found) & (lower > 0)
        columns = (name, records, evidence.realization, found, lower, upper, censored, fitted)
        parts.append(pd.DataFrame(dict(zip(_CAPACITIES, columns, strict=True))))
    return pd.concat(parts, ignore_index=True)


def records_table(plan: Plan) -> pd.DataFrame:
    own = ["record", "npts", "dt", "im"]
    if plan.campaign.analysis.is_static:
        return pd.DataFrame(columns=own)
    rows = []
    for record, im in zip(plan.records, plan.intensities, strict=True):
        row = dict(zip(own, (record.name, len(record.acceleration), record.dt, im), strict=True))
        rows.append(
            row | {f"details/{k}" if k in own else k: v for k, v in record.metadata.items()}
        )
    return pd.DataFrame(rows)


def realizations_table(plan: Plan) -> pd.DataFrame:
    table = pd.DataFrame(
        [{**each.values, **each.factors} for each in plan.realizations],
        index=pd.RangeIndex(len(plan.realizations), name="realization"),
    )
    table.attrs["factors"] = [*plan.realizations[0].factors]
    return table
