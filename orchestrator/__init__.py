"""Seismic fragility from thousands of OpenSees analyses."""

from orchestrator.api import (
    check,
    correlations,
    export,
    fit,
    fit_table,
    init,
    open_results,
    preset,
    records,
    replay,
    report,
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
    "export",
    "fit",
    "fit_table",
    "init",
    "open_results",
    "preset",
    "records",
    "replay",
    "report",
    "run",
    "status",
    "submit",
]
