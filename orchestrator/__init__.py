"""Seismic fragility from thousands of OpenSees analyses."""

from orchestrator.api import check, fit, init, records, run, status, submit
from orchestrator.errors import InputError, OrchestratorError

__all__ = [
    "InputError",
    "OrchestratorError",
    "check",
    "fit",
    "init",
    "records",
    "run",
    "status",
    "submit",
]
