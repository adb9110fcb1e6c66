"""What a campaign asks of a worker: the large things once, and then small jobs."""

import threading
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

from orchestrator.errors import OrchestratorError
from orchestrator.execution.process import SolverError, SolverProcess, SolverTimeoutError
from orchestrator.outcome import Outcome
from orchestrator.solver.pushover_curve import Pattern, Push, Pushover
from orchestrator.solver.run import Model, Motion, Realization, Result, Run, Settings

_LONGEST_HOLD = 1.0  # s for which a finished result may wait for the rest of its batch


class Job(NamedTuple):
    run_id: str
    record: int
    realization: Realization
    scale: float
    fiber: bool = False


class Done(NamedTuple):
    results: Sequence[Result] = ()  # of a batch's first jobs; the others are still to be done
    seconds: float = 0.0  # on the clock


@dataclass(frozen=True)
class Workload:
    model: Model
    motions: Sequence[Motion]
    collapse_drift: float
    settings: Settings
    keep_every: int
    timeout: float
    opensees: str  # the version that the runs' identities name
    fiber_model: Model | None = None  # the other half of a mixed model
    fiber_settings: Settings | None = None
    push: tuple[Pattern, int] | None = None  # with its direction, in place of the motions

    def analyse(self, solver: SolverProcess, job: Job) -> Result:
        if self.push is None:
            result: Result = solver.call("analyse", self.run(job), timeout=self.timeout)
            return result
        pattern, direction = self.push
        push = Push(self.model, job.realization, pattern, self.collapse_drift, direction)
        solver.version()  # or its start would count as analysis
        started = time.monotonic()
        curve: Pushover = solver.call("pushover", push, timeout=self.timeout)
        return Result(
            Outcome.NONCONVERGED if curve.ending == "stalled" else Outcome.COMPLETED,
            seconds=time.monotonic() - started,
            steps=len(curve.base_shear) - 1,
            keep_every=1,
            pushover=asdict(curve),
        )

    def run(self, job: Job) -> Run:
        return Run(
            self.fiber_model if job.fiber and self.fiber_model else self.model,
            job.realization,
            self.motions[job.record],
            job.scale,
            self.collapse_drift,
            self.fiber_settings if job.fiber and self.fiber_settings else self.settings,
            self.keep_every,
        )


class ClosedError(OrchestratorError):
    """The worker is closing, which says nothing about the run."""


class Solvers:
    """Warm solver processes: one for each thread that calls at the same time."""

    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        self._lock = threading.Lock()
        self._idle: list[SolverProcess] = []
        self._all: set[SolverProcess] = set()
        self._closed = False

    def opensees_version(self) -> str:
        solver = self._take()
        version = solver.version()
        self._idle.append(solver)
        return version

    def perform(self, jobs: Sequence[Job]) -> Done:
        """All of them, unless they prove slow."""
        results, started = [], time.monotonic()
        for job in jobs:
            results.append(self._with_one_retry(job))
            if time.monotonic() - started > _LONGEST_HOLD:
                break
        return Done(results, time.monotonic() - started)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            solvers = list(self._all)
        for solver in solvers:
            solver.stop()

    def _with_one_retry(self, job: Job) -> Result:
        result = self._attempt(job, fresh=False)
        return self._attempt(job, fresh=True) if result.outcome is Outcome.CRASHED else result

    def _attempt(self, job: Job, fresh: bool) -> Result:
        solver, reusable = self._take(fresh), False
        try:
            result = self._workload.analyse(solver, job)
            reusable = not solver.has_grown()
        except OrchestratorError as error:
            if self._closed:
                raise ClosedError from None
            if not isinstance(error, SolverError):
                raise
            late = isinstance(error, SolverTimeoutError)
            result = Result(Outcome.TIMED_OUT if late else Outcome.CRASHED, message=str(error))
        finally:
            self._give_back(solver, reusable)
        return result

    def _take(self, fresh: bool = False) -> SolverProcess:
        with self._lock:
            if self._closed:
                raise ClosedError
            solver = self._idle.pop() if self._idle and not fresh else SolverProcess()
            self._all.add(solver)
            return solver

    def _give_back(self, solver: SolverProcess, reusable: bool) -> None:
        if not reusable:
            solver.stop()
        with self._lock:
            if reusable:
                self._idle.append(solver)
            else:
                self._all.discard(solver)
