"""Which runs a campaign has, and which it still needs. Resuming is replaying into a new one."""

from collections import Counter, deque
from collections.abc import Iterable
from typing import NamedTuple

from orchestrator.campaign.counts import Failure, RunCounts
from orchestrator.campaign.plan import Plan
from orchestrator.campaign.procedure import procedure_of
from orchestrator.outcome import Outcome
from orchestrator.procedures.trial import Trial
from orchestrator.solver.run import Result
from orchestrator.store.folder import Find


class Row(NamedTuple):
    case: int
    scale: float
    run_id: str
    result: Result


class Ledger:
    def __init__(self, plan: Plan, find: Find, *, retry_failed: bool) -> None:
        self.plan = plan
        self.waiting: dict[str, list[Trial]] = {}  # several trials can be one and the same run
        self.failed_before: set[str] = set()
        self.failures: list[Failure] = []
        self._find, self._retry_failed = find, retry_failed
        self.procedure = procedure_of(plan)
        self._rows: list[Row] = []
        self._fresh: dict[str, Result] = {}
        self._outcomes: Counter[Outcome] = Counter()
        self._foreseen = 0
        self._place(self.procedure.start())

    @property
    def rows(self) -> list[Row]:
        """By record, realization and scale."""
        return sorted(self._rows, key=lambda row: (row.case, row.scale))

    @property
    def counts(self) -> RunCounts:
        total, executed = len(self._rows), len(self._fresh)
        outcomes = {outcome.value: self._outcomes[outcome] for outcome in Outcome}
        return RunCounts(total, executed, total - executed, **outcomes)

    @property
    def expected(self) -> int:
        """The total in the end: an estimate, where runs depend on those before."""
        return len(self._rows) + self._foreseen

    def record(self, run_id: str, result: Result) -> list[str]:
        """Enter a run that was waited for. Returns those that are newly needed."""
        self._fresh[run_id] = result
        trials = self.waiting.pop(run_id)
        self._foreseen -= sum(1 + trial.still_to_come for trial in trials)
        return self._place([new for trial in trials for new in self._enter(trial, run_id, result)])

    def _place(self, trials: Iterable[Trial]) -> list[str]:
        needed, unplaced = [], deque(trials)
        while unplaced:
            trial = unplaced.popleft()
            run_id = self.plan.run_id(trial.case, trial.scale)
            if result := self._fresh.get(run_id) or self._stored(run_id):
                unplaced.extend(self._enter(trial, run_id, result))
                continue
            if run_id not in self.waiting:
                needed.append(run_id)
            self.waiting.setdefault(run_id, []).append(trial)
            self._foreseen += 1 + trial.still_to_come
        return needed

    def _stored(self, run_id: str) -> Result | None:
        result = self._find(run_id, self.plan.campaign.keep_every)
        if result and result.outcome.failed and self._retry_failed:
            self.failed_before.add(run_id)
            return None
        return result

    def _enter(self, trial: Trial, run_id: str, result: Result) -> Iterable[Trial]:
        self._rows.append(Row(trial.case, trial.scale, run_id, result))
        self._outcomes[result.outcome] += 1
        if not result.outcome.failed:
            return self.procedure.observe(trial, self.plan.response(result))
        record, realization, *_ = self.plan.cases[trial.case]
        name, outcome = self.plan.records[record].name, result.outcome.value
        self.failures.append(
            Failure(run_id, name, realization, trial.scale, outcome, result.message)
        )
        return self.procedure.abandon(trial)
