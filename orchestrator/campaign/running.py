"""A campaign from start, or from wherever it stopped, to finish."""

import contextlib
import logging
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from orchestrator.campaign.driver import Driver
from orchestrator.campaign.findings.summary import Summary
from orchestrator.campaign.interrupts import held_interrupts
from orchestrator.campaign.ledger import Ledger
from orchestrator.campaign.plan_tree import plan_tree
from orchestrator.campaign.planning import prepare
from orchestrator.campaign.progress_bar import progress_display
from orchestrator.campaign.results import gather_results
from orchestrator.digest import digest
from orchestrator.execution.executor import Executor, SerialExecutor
from orchestrator.execution.venue import Venue
from orchestrator.execution.workload import Workload
from orchestrator.store.folder import Folder
from orchestrator.store.writer import writing

# An interrupted campaign of up to this size is still gathered, which takes a second or two.
_QUICK_RUNS, _QUICK_BYTES = 2000, 200 << 20

log = logging.getLogger(__name__)


def run_campaign(path: Path, folder: Folder, venue: Venue, show_progress: bool) -> Summary:
    plan, workload = prepare(path)
    tree = plan_tree(plan)
    with writing(folder) as writer, held_interrupts() as interrupts:
        ledger = Ledger(plan, writer.packs.find, retry_failed=True)
        driver = Driver(ledger, writer)
        writer.write_plan(tree, digest(tree))
        driver.store()
        if ledger.waiting:
            with (
                _executor(venue, workload, folder) as executor,
                progress_display(show_progress) as show,
            ):
                driver.drive(executor, interrupts, show)
        if interrupts.received:
            log.info("%d runs are stored in %s.", ledger.counts.total, folder.path)
            if ledger.counts.total > _QUICK_RUNS or sum(writer.packs.sizes.values()) > _QUICK_BYTES:
                raise KeyboardInterrupt
        summary = gather_results(writer, tree, ledger, interrupts)
        driver.store(gathered=True)
    warnings = [*writer.warnings, *summary.warnings]
    if ledger.waiting:
        warnings.append(
            f"Stopped early, since all of the first {ledger.counts.executed} runs failed. Correct "
            "the cause, then run again."
        )
    return replace(summary, warnings=tuple(warnings))


def _executor(venue: Venue, workload: Workload, folder: Folder) -> AbstractContextManager[Executor]:
    if venue.workers == 0:
        return contextlib.closing(SerialExecutor(workload))
    # Dask takes a while to import, and a finished campaign does not need it.
    from orchestrator.execution.clusters import dask_executor

    return dask_executor(venue, workload, folder.jobs)
