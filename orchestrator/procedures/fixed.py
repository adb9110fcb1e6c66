"""Procedures that know all their runs from the start."""

from collections.abc import Iterable, Sequence

from orchestrator.digest import rounded
from orchestrator.procedures.trial import Procedure, Response, Trial


class FixedTrials(Procedure):
    def __init__(self, trials: Iterable[Trial]) -> None:
        self._trials = list(trials)

    def start(self) -> Iterable[Trial]:
        return self._trials

    def observe(self, trial: Trial, response: Response | None) -> Iterable[Trial]:
        return ()


def cloud(cases: int, scale: float) -> FixedTrials:
    return FixedTrials(Trial(case, scale) for case in range(cases))


def stripes(
    intensities: Sequence[float], levels: Sequence[Sequence[float]], exponent: float
) -> FixedTrials:
    """Each case, from its intensity as recorded to each of its own levels."""
    return FixedTrials(
        Trial(case, rounded((level / intensity) ** (1 / exponent), 9))
        for case, intensity in enumerate(intensities)
        for level in levels[case]
    )
