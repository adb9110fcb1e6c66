"""A campaign's runs in brief: how many ended in each way, and which failed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RunCounts:
    """`total` is `executed` plus `reused`, and also the sum of the five outcomes."""

    total: int = 0
    executed: int = 0
    reused: int = 0
    completed: int = 0
    collapsed: int = 0
    nonconverged: int = 0
    crashed: int = 0
    timed_out: int = 0

    @property
    def failed(self) -> int:
        return self.crashed + self.timed_out


@dataclass(frozen=True)
class Failure:
    id: str
    record: str
    realization: int
    scale: float
    outcome: str
    cause: str
