"""The order in which waiting runs go out."""

import heapq
import math

from orchestrator.campaign.ledger import Ledger
from orchestrator.execution.workload import Job

SCOUTS = 6
_BATCH_SECONDS = 0.7  # of work, beside which Dask's 20 ms or so a task no longer matter
_LARGEST_BATCH = 256
_FIBER_OVER_LUMPED = 10  # the cost of a step


class Backlog:
    """A few scouts, whose fate tells whether anything can run; then the longest work first."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._plan = ledger, ledger.plan
        self._durations = [len(record.acceleration) * record.dt for record in self._plan.records]
        self._heap: list[tuple[float, str]] = []
        self._work: dict[str, float] = {}  # seconds of shaking in a run and those that wait on it
        self._seconds_a_run = math.inf
        self.work_left = self.work_done = 0.0
        self.scouts = self._choose_scouts()
        self.add(list(ledger.waiting))

    def __bool__(self) -> bool:
        return bool(self._heap)

    def add(self, run_ids: list[str]) -> None:
        for run_id in run_ids:
            if run_id not in self._work:
                chain = 1 + self._ledger.waiting[run_id][0].still_to_come
                self._work[run_id] = chain * self._cost(self._job(run_id))
                self.work_left += self._work[run_id]
            urgency = math.inf if run_id in self.scouts else self._work[run_id]
            heapq.heappush(self._heap, (-urgency, run_id))

    def take(self, cores: int) -> list[Job]:
        """Several runs if they are quick, but never so many that a core is left idle at the end."""
        size = min(_BATCH_SECONDS / self._seconds_a_run, len(self._heap) / (4 * cores))
        count = min(max(int(size), 1), _LARGEST_BATCH)
        return [self._job(heapq.heappop(self._heap)[1]) for _ in range(count)]

    def finish(self, job: Job, seconds: float) -> None:
        self.work_left -= self._work.pop(job.run_id)
        self.work_done += self._cost(job)
        if seconds:
            usual = seconds if math.isinf(self._seconds_a_run) else self._seconds_a_run
            self._seconds_a_run = 0.9 * usual + 0.1 * seconds

    def _cost(self, job: Job) -> float:
        return self._durations[job.record] * (_FIBER_OVER_LUMPED if job.fiber else 1)

    def _job(self, run_id: str) -> Job:
        return self._plan.job(self._ledger.waiting[run_id][0], run_id)

    def _choose_scouts(self) -> set[str]:
        # Ids are hashes, so their order is a shuffle. One bad record must not condemn the rest.
        untried = sorted(self._ledger.waiting.keys() - self._ledger.failed_before)
        one_a_record = {self._job(run_id).record: run_id for run_id in reversed(untried)}
        candidates = list(dict.fromkeys([*sorted(one_a_record.values()), *untried]))
        return set(candidates[:SCOUTS]) if len(candidates) > SCOUTS else set()
