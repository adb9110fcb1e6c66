"""Runs on any Dask cluster, whoever started it."""

import asyncio
import contextlib
import functools
import queue
import time
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import metadata

from distributed import Client, Future, KilledWorker
from distributed.client import FutureCancelledError

from orchestrator.errors import InputError, OrchestratorError
from orchestrator.execution.executor import Delivery, arrivals
from orchestrator.execution.fleet import Fleet
from orchestrator.execution.worker_plugin import (
    DISTRIBUTION,
    REMEDY,
    SolverPlugin,
    fault_of,
    perform,
)
from orchestrator.execution.workload import ClosedError, Done, Job, Workload
from orchestrator.outcome import Outcome
from orchestrator.solver.run import Result

_CENSUS_INTERVAL = 0.5  # s
_MOST_LOSSES = 4  # of one run, each of which has already outlived Dask's own retries
_GOODBYE_TIMEOUT = 3.0  # s


class DaskExecutor:
    """Never waits on the network once started, so the driver can always store and stop."""

    def __init__(self, client: Client, name: str, fleet: Fleet | None = None) -> None:
        self._client, self._name, self._fleet = client, name, fleet
        assert client.loop
        self._soon = client.loop.add_callback
        self._futures: dict[str, Future[Done]] = {}
        self._done: queue.SimpleQueue[tuple[str, Sequence[Job], Done | BaseException]]
        self._done = queue.SimpleQueue()
        self._losses: Counter[str] = Counter()
        self._next_census = 0.0
        self._results = 0
        self.cores = 0

    def start(self, workload: Workload) -> None:
        self._require_product()
        self._client.register_plugin(SolverPlugin(workload), name=self._name)
        for fault in self._client.run(fault_of, self._name, on_error="ignore").values():
            if fault:
                raise InputError(fault)
        self.cores = sum(self._client.nthreads().values())

    def submit(self, jobs: Sequence[Job]) -> None:
        self._require_scheduler()
        key = f"analysis-{uuid.uuid4().hex}"
        # Bound here, or Dask would search every job for references to other tasks.
        task = functools.partial(perform, self._name, jobs)
        future = self._futures[key] = self._client.submit(task, key=key)
        self._soon(self._fetch, key, jobs, future)

    def collect(self, outstanding: int, timeout: float) -> Iterator[Delivery]:
        for key, jobs, answer in arrivals(self._done, timeout):
            self._futures.pop(key).release()
            done = answer if isinstance(answer, Done) else self._after_failure(jobs, answer)
            self._results += len(done.results)
            yield Delivery(jobs, done)
        self._require_scheduler()
        if time.monotonic() > self._next_census:
            self._next_census = time.monotonic() + _CENSUS_INTERVAL
            self._soon(self._count_cores)
        if self._fleet:
            self._fleet.report(outstanding, self.cores, self._results)

    def close(self) -> None:
        """Leaves nothing of ours on a cluster that lives on."""
        for future in self._futures.values():
            future.release()
        if self._client.status == "running":
            with contextlib.suppress(Exception):
                self._client.sync(
                    self._client._unregister_worker_plugin,
                    name=self._name,
                    callback_timeout=_GOODBYE_TIMEOUT,
                )

    async def _fetch(self, key: str, jobs: Sequence[Job], future: "Future[Done]") -> None:
        try:
            answer = await self._client.gather(future, asynchronous=True)
        except (Exception, asyncio.CancelledError) as error:
            answer = error
        self._done.put((key, jobs, answer))

    async def _count_cores(self) -> None:
        with contextlib.suppress(Exception):
            self.cores = sum((await self._client.nthreads(asynchronous=True)).values())

    def _after_failure(self, jobs: Sequence[Job], error: BaseException) -> Done:
        """No results, which sends the jobs round again, unless there is no point."""
        if isinstance(error, ClosedError):
            return Done()
        if isinstance(error, OrchestratorError):
            raise error
        self._require_scheduler()
        if not isinstance(error, KilledWorker | FutureCancelledError | OSError):
            raise OrchestratorError(f"a Dask worker failed: {error!r}\n{REMEDY}")
        self._losses[jobs[0].run_id] += 1
        if self._losses[jobs[0].run_id] < _MOST_LOSSES:
            return Done()
        return Done([Result(Outcome.CRASHED, f"Dask lost this run again and again: {error}")])

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise OrchestratorError(
                "the Dask scheduler has gone. Finished runs are stored: start it again, then run "
                "the same command to carry on."
            )

    def _require_product(self) -> None:
        """Asked with Python's own functions, which work where ours are missing."""
        found = self._client.run(metadata.version, DISTRIBUTION, on_error="return")
        places = {f"worker {address}": version for address, version in found.items()}
        try:
            places["the scheduler"] = self._client.run_on_scheduler(metadata.version, DISTRIBUTION)
        except metadata.PackageNotFoundError as error:
            places["the scheduler"] = error
        ours = metadata.version(DISTRIBUTION)
        for place, version in places.items():
            if isinstance(version, metadata.PackageNotFoundError):
                raise InputError(f"{place} lacks {DISTRIBUTION}. {REMEDY}")
            if isinstance(version, str) and version != ours:
                raise InputError(
                    f"{place} has {DISTRIBUTION} {version}, but the driver has {ours}. {REMEDY}"
                )
