"""What the driver needs of any place where runs are carried out, and the simplest such place."""

import contextlib
import queue
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple, Protocol, TypeVar

from orchestrator.execution.workload import Done, Job, Solvers, Workload

Item = TypeVar("Item")


class Delivery(NamedTuple):
    jobs: Sequence[Job]
    done: Done


class Executor(Protocol):
    @property
    def cores(self) -> int:
        """At work now. There may be none, while batch jobs wait in their queue."""

    def submit(self, jobs: Sequence[Job]) -> None:
        """A batch for one core. It comes back in exactly one delivery."""

    def collect(self, outstanding: int, timeout: float) -> Iterator[Delivery]:
        """`outstanding` is how many runs could be under way if there were cores enough."""


def arrivals(inbox: "queue.SimpleQueue[Item]", timeout: float) -> Iterator[Item]:
    """What is there already, or else the first thing to come."""
    with contextlib.suppress(queue.Empty):
        yield inbox.get(timeout=timeout)
        for _ in range(inbox.qsize()):
            yield inbox.get_nowait()


class SerialExecutor:
    """No Dask. A thread waits on the solver, so that the driver is free to store and to stop."""

    cores = 1

    def __init__(self, workload: Workload) -> None:
        self._solvers = Solvers(workload)
        self._thread = ThreadPoolExecutor(1)
        self._done: queue.SimpleQueue[tuple[Sequence[Job], Future[Done]]]
        self._done = queue.SimpleQueue()

    def submit(self, jobs: Sequence[Job]) -> None:
        future = self._thread.submit(self._solvers.perform, jobs)
        future.add_done_callback(lambda done: self._done.put((jobs, done)))

    def collect(self, outstanding: int, timeout: float) -> Iterator[Delivery]:
        for jobs, future in arrivals(self._done, timeout):
            yield Delivery(jobs, future.result())

    def close(self) -> None:
        self._solvers.close()
        self._thread.shutdown(cancel_futures=True)
