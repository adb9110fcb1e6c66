"""One pushover of a frame's base model, which the report of a dynamic campaign draws.

It is stored like any run, but never enters the ledger, so no count or fit can depend on it.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from orchestrator.campaign.interrupts import Interrupts
from orchestrator.campaign.plan import Plan
from orchestrator.campaign.planning import cases_of
from orchestrator.campaign.realizations import base_realization
from orchestrator.digest import digest
from orchestrator.errors import OrchestratorError
from orchestrator.execution.executor import Delivery, Executor
from orchestrator.execution.process import SolverProcess
from orchestrator.execution.workload import Job, Workload
from orchestrator.solver.pushover_curve import Pattern
from orchestrator.solver.run import Result
from orchestrator.structures.frame import Frame

_PUSH: tuple[Pattern, int] = ("first-mode", 1)
_NO_RECORD = -1
_LONGEST = 600.0  # s for which a figure may hold up the answer
_POLL = 0.1  # s

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _WithPushover(Workload):
    def analyse(self, solver: SolverProcess, job: Job) -> Result:
        static = job.record == _NO_RECORD
        work = replace(self, push=_PUSH, timeout=min(self.timeout, _LONGEST)) if static else self
        return Workload.analyse(work, solver, job)


def base_pushover_job(plan: Plan, workload: Workload) -> Job | None:
    """Its id is that of the same run in a pushover campaign, so the two share it."""
    if workload.push or not isinstance(workload.model, Frame):
        return None
    base = base_realization(plan.campaign.uncertainty, plan.places)
    static = replace(workload, push=_PUSH, fiber_model=None, motions=workload.motions[:1])
    (case,) = cases_of(static, [base], [(0, 0)])
    return Job(digest(case.key, 1.0), _NO_RECORD, base, 1.0)


def with_pushover(workload: Workload) -> Workload:
    return _WithPushover(**vars(workload))


class Alongside:
    """An executor that also carries the pushover, and keeps it from the driver."""

    def __init__(self, executor: Executor, job: Job, keep: Callable[[str, Result], None]) -> None:
        self._executor, self._job, self._keep = executor, job, keep
        self._is_out = self._is_done = False

    @property
    def cores(self) -> int:
        return self._executor.cores

    def submit(self, jobs: Sequence[Job]) -> None:
        self._executor.submit(jobs)

    def collect(self, outstanding: int, timeout: float) -> Iterator[Delivery]:
        if not (self._is_done or self._is_out):
            self._executor.submit([self._job])
            self._is_out = True
        for delivery in self._executor.collect(outstanding + self._is_out, timeout):
            if delivery.jobs[0].run_id == self._job.run_id:
                # Without a result, its worker was lost, and it goes out again.
                self._is_out, self._is_done = False, bool(delivery.done.results)
                for result in delivery.done.results:
                    self._keep(self._job.run_id, result)
            else:
                yield delivery

    def wait(self, interrupts: Interrupts) -> None:
        """Once the campaign's own runs are all back."""
        if not self._is_done:
            log.info("Pushing the base model over, for the report. --no-report does without.")
        try:
            while not (self._is_done or interrupts.received):
                list(self.collect(0, _POLL))
        except OrchestratorError as error:
            log.warning("The report goes without its pushover: %s", error)
