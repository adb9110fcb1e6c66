"""A campaign from start, or from wherever it stopped, to finish."""

import contextlib
import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from orchestrator.campaign.base_pushover import Alongside, base_pushover_job, with_pushover
from orchestrator.campaign.driver import Driver
from orchestrator.campaign.findings.summary import Summary
from orchestrator.campaign.interrupts import Interrupts, held_interrupts
from orchestrator.campaign.ledger import Ledger
from orchestrator.campaign.plan_tree import plan_tree
from orchestrator.campaign.planning import prepare
from orchestrator.campaign.progress_bar import progress_display
from orchestrator.campaign.results import gather_results
from orchestrator.digest import digest
from orchestrator.execution.executor import Executor, SerialExecutor
from orchestrator.execution.venue import Venue
from orchestrator.execution.workload import Job, Workload
from orchestrator.store.folder import Folder
from orchestrator.store.hdf import ATTRIBUTES
from orchestrator.store.results_file import BASE_PUSHOVER
from orchestrator.store.writer import Writer, writing

Report = Callable[[Folder, Summary], object]

# An interrupted campaign of up to this size is still gathered, which takes a second or two.
_QUICK_RUNS, _QUICK_BYTES = 2000, 200 << 20

log = logging.getLogger(__name__)


def run_campaign(
    path: Path, folder: Folder, venue: Venue, show_progress: bool, report: Report | None = None
) -> Summary:
    """`report` writes the page, unless that is up to date or the campaign turns it off."""
    plan, workload = prepare(path)
    report = report if plan.campaign.output.report else None
    tree, pushover = plan_tree(plan), base_pushover_job(plan, workload)
    if pushover:
        tree[ATTRIBUTES][BASE_PUSHOVER] = pushover.run_id
    with writing(folder) as writer:
        before = _written_at(folder.results)
        with held_interrupts() as interrupts:
            ledger = Ledger(plan, writer.packs.find, retry_failed=True)
            driver = Driver(ledger, writer)
            writer.write_plan(tree, digest(tree))
            driver.store()
            pushover = pushover if report and _is_wanted(pushover, ledger, writer) else None
            if ledger.waiting or pushover:
                # A figure alone is not worth a wait in a queue.
                venue = venue if ledger.waiting else Venue(workers=0)
                workload = with_pushover(workload) if pushover else workload
                with _executor(venue, workload, folder) as executor:
                    _drive(driver, ledger, writer, executor, pushover, interrupts, show_progress)
            if interrupts.received:
                log.info("%d runs are stored in %s.", ledger.counts.total, folder.path)
                stored = sum(writer.packs.sizes.values())
                if ledger.counts.total > _QUICK_RUNS or stored > _QUICK_BYTES:
                    raise KeyboardInterrupt
            summary = gather_results(writer, tree, ledger, interrupts)
            driver.store(gathered=True)
        warnings = [*writer.warnings, *summary.warnings]
        if ledger.waiting:
            warnings.append(
                f"Stopped early, since all of the first {ledger.counts.executed} runs failed. "
                "Correct the cause, then run again."
            )
        summary = replace(summary, warnings=tuple(warnings))
        # Still under the lock, so that the folder holds the campaign that the summary is of.
        return _reported(folder, summary, report, changed=_written_at(folder.results) != before)


def _is_wanted(pushover: Job | None, ledger: Ledger, writer: Writer) -> bool:
    """One that failed is tried again only beside other work, so a finished campaign stays quick."""
    if pushover is None:
        return False
    stored = writer.packs.find(pushover.run_id, 0)
    return stored is None or (stored.outcome.failed and bool(ledger.waiting))


def _drive(
    driver: Driver,
    ledger: Ledger,
    writer: Writer,
    executor: Executor,
    pushover: Job | None,
    interrupts: Interrupts,
    show_progress: bool,
) -> None:
    alongside = Alongside(executor, pushover, writer.keep) if pushover else None
    if ledger.waiting:
        with progress_display(show_progress) as show:
            driver.drive(alongside or executor, interrupts, show)
    if alongside and not ledger.waiting:
        alongside.wait(interrupts)


def _reported(folder: Folder, summary: Summary, report: Report | None, changed: bool) -> Summary:
    results_at = _written_at(folder.results)
    if report and (changed or _written_at(folder.report) < results_at):
        try:
            report(folder, summary)
        except Exception as error:
            log.debug("The report failed.", exc_info=True)
            failure = f"{folder.report}: was not written: {type(error).__name__}: {error}"
            summary = replace(summary, warnings=(*summary.warnings, failure))
    for path in (folder.report, folder.figures):
        if changed and 0 < _written_at(path) < results_at:
            log.warning("%s: shows earlier results. `orchestrator report` renews it.", path)
    return summary


def _written_at(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0


def _executor(venue: Venue, workload: Workload, folder: Folder) -> AbstractContextManager[Executor]:
    if venue.workers == 0:
        return contextlib.closing(SerialExecutor(workload))
    # Dask takes a while to import, and a finished campaign does not need it.
    from orchestrator.execution.clusters import dask_executor

    return dask_executor(venue, workload, folder.jobs)
