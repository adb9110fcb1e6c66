"""The terms in which a procedure asks and is answered."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, Protocol

COLLAPSE = "collapse"


class Trial(NamedTuple):
    case: int  # one record on one realization of the model
    scale: float
    still_to_come: int = 0  # runs expected to wait on this one


class Response(NamedTuple):
    collapsed: bool
    dcr: Mapping[str, float]  # peaks by limit state; for a collapse, up to where it stopped

    def exceeds(self, limit_state: str) -> bool:
        return self.collapsed or self.dcr[limit_state] >= 1


class Procedure(Protocol):
    def start(self) -> Iterable[Trial]: ...

    def observe(self, trial: Trial, response: Response | None) -> Iterable[Trial]:
        """The trials that follow. None stands for a run that ended without telling anything."""

    def abandon(self, trial: Trial) -> Iterable[Trial]:
        """The trials that can go ahead although this one failed, and will not be observed."""
        return ()


def replay(
    procedure: Procedure,
    runs: Mapping[tuple[int, float], Response | None],
    otherwise: Callable[[Trial], Iterable[Trial]] = lambda trial: (),
) -> list[Trial]:
    """Tell a new procedure of past runs, by case and scale. Returns the trials not among them.

    Each of those goes to `otherwise`, which may abandon it and return what then follows.
    """
    asked, missing = list(procedure.start()), []
    while asked:
        trial = asked.pop()
        if (trial.case, trial.scale) in runs:
            asked.extend(procedure.observe(trial, runs[trial.case, trial.scale]))
        else:
            missing.append(trial)
            asked.extend(otherwise(trial))
    return sorted(missing)
