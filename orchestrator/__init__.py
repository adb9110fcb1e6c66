"""Seismic fragility from thousands of OpenSees analyses."""

from orchestrator.api import (
    check,
    correlations,
    fit,
    fit_table,
    init,
    preset,
    records,
    replay,
    run,
    status,
    submit,
)
from orchestrator.errors import InputError, OrchestratorError

__all__ = [
    "InputError",
    "OrchestratorError",
    "check",
    "correlations",
    "fit",
    "fit_table",
    "init",
    "preset",
    "records",
    "replay",
    "run",
    "status",
    "submit",
]
