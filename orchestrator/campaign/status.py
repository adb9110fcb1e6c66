"""How far a campaign has come, read without disturbing it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, cast

from orchestrator.campaign.counts import Failure, RunCounts
from orchestrator.store.folder import Folder
from orchestrator.store.lock import running_driver

if TYPE_CHECKING:
    from orchestrator.execution.profile import System

State = Literal["submitted", "running", "stopped", "finished"]


@dataclass(frozen=True)
class Status:
    folder: Path
    state: State
    driver: str | None
    runs: RunCounts
    expected_runs: int | None
    failures: tuple[Failure, ...]
    warnings: tuple[str, ...]


def status_of(folder: Folder) -> Status:
    driver, progress = running_driver(folder.lock), folder.read_progress()
    name = str(driver) if driver else None
    queued = not driver and queued_driver(folder)
    if not folder.holds_results() and (driver or queued or folder.submitted.exists()):
        early: State = "running" if driver else "submitted" if queued else "stopped"
        ended = f"Its job ended before any run. See the logs in {folder.jobs}."
        return Status(
            folder.path, early, name, RunCounts(), None, (), (ended,) * (early == "stopped")
        )
    folder.require_results()
    if progress is None or progress["damaged"]:
        # Only reading everything can tell what is left.
        from orchestrator.campaign.stored import replayed

        ledger = replayed(folder)
        runs, expected, failures = ledger.counts, ledger.expected, tuple(ledger.failures)
    else:
        runs, expected = RunCounts(**progress["runs"]), progress["expected"]
        failures = tuple(Failure(**failure) for failure in progress["failures"])
    damaged = progress["damaged"] if progress else []
    warnings = tuple(f"{path}: is damaged or missing. Run the campaign again." for path in damaged)
    state: State = "stopped"
    if driver:
        state = "running"
    elif queued:
        state = "submitted"
    elif runs.total == expected and (progress is None or progress.get("gathered")):
        state = "finished"
    return Status(folder.path, state, name, runs, expected, failures, warnings)


def queued_driver(folder: Folder) -> str | None:
    """The job that was submitted for it, if that has neither started nor gone."""
    try:
        system, job = folder.submitted.read_text().split()
    except (OSError, ValueError):
        return None
    from orchestrator.execution.batch_system import live_jobs

    return job if live_jobs(cast("System", system), {job}) else None
