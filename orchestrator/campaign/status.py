"""How far a campaign has come, read without disturbing it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from orchestrator.campaign.counts import Failure, RunCounts
from orchestrator.store.folder import Folder
from orchestrator.store.lock import running_driver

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
    if not folder.holds_results() and (driver or folder.submitted.exists()):
        return Status(
            folder.path, "running" if driver else "submitted", name, RunCounts(), None, (), ()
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
    elif folder.submitted.exists():
        state = "submitted"
    elif runs.total == expected and (progress is None or progress.get("gathered")):
        state = "finished"
    return Status(folder.path, state, name, runs, expected, failures, warnings)
