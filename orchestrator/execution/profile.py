"""A cluster profile: how to ask one batch system for jobs."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from orchestrator.reading.toml import Count, Table, read_toml
from orchestrator.shipped import shipped_or_own

System = Literal["slurm", "pbs", "lsf", "sge"]
_WALLTIME = r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)"


def seconds_of(walltime: str) -> int:
    match = re.fullmatch(_WALLTIME, walltime)
    if not match:
        raise ValueError('should be hours, minutes and seconds, as in "04:00:00".')
    days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return ((24 * days + hours) * 60 + minutes) * 60 + seconds


def _long_enough(walltime: str) -> str:
    if seconds_of(walltime) < 10:
        raise ValueError("is too short for a worker to start in.")
    return walltime


def _matching(pattern: str, remedy: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(remedy)
        return text

    return AfterValidator(check)


# Batch systems each have their own rules of quoting in directives, so these must need none.
Name = Annotated[str, _matching(r"[\w.@:,+/-]+", "should be one word, without spaces or quotes.")]
Memory = Annotated[
    str, _matching(r"(?i)(?=.*[1-9])\d+(\.\d+)? ?[MGT](i?B)?", 'needs a unit, as in "2 GB".')
]
Line = Annotated[str, _matching(r"[^\r\n]*", "should be a single line.")]
Walltime = Annotated[str, AfterValidator(_long_enough)]


class DriverJob(Table):
    queue: Name | None = None
    memory: Memory = "4 GB"
    walltime: Walltime | None = None


class Profile(Table):
    system: System
    queue: Name | None = None
    account: Name | None = None
    jobs: Count = 8
    cores: Count = 1
    memory: Memory = "2 GB"
    walltime: Walltime = "04:00:00"
    interface: Name | None = None
    setup: list[str] = Field(default_factory=list)
    directives: list[Line] = Field(default_factory=list)
    parallel_environment: Name = "smp"
    driver: DriverJob = DriverJob()


def find_profile(name: str) -> Path:
    return shipped_or_own("cluster", name, Path.cwd(), "cluster profile")


def read_profile(name: str) -> Profile:
    return read_toml(find_profile(name), Profile)
