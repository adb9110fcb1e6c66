"""The five ways in which a run ends."""

from enum import StrEnum


class Outcome(StrEnum):
    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NONCONVERGED = "nonconverged"
    CRASHED = "crashed"
    TIMED_OUT = "timed_out"

    @property
    def failed(self) -> bool:
        """Whether the computer failed, so that the run says nothing about the structure."""
        return self in (Outcome.CRASHED, Outcome.TIMED_OUT)
