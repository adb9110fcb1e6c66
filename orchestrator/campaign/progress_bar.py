"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from orchestrator.campaign.counts import RunCounts

_LINE_INTERVAL = 30.0  # s


class Pace(NamedTuple):
    runs: RunCounts
    expected: int
    cores: int
    seconds_left: float | None

    def __str__(self) -> str:
        parts = [f"{self.runs.total} of about {self.expected} runs"]
        if self.runs.failed:
            parts.append(f"{self.runs.failed} failed")
        if not self.cores:
            return ", ".join([*parts, "waiting for workers"])
        parts.append(f"{self.cores} core{'s' * (self.cores > 1)}")
        if self.seconds_left is not None:
            parts.append(f"{in_words(self.seconds_left)} remaining")
        return ", ".join(parts)


Show = Callable[[Pace], None]


def in_words(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


@contextlib.contextmanager
def progress_display(wanted: bool) -> Iterator[Show]:
    console = Console(stderr=True)
    if not wanted:
        yield lambda pace: None
    elif console.is_terminal or console.is_jupyter:
        columns = BarColumn(), TextColumn("{task.description}")
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("starting", total=None)
            yield lambda pace: bar.update(
                task, description=str(pace), completed=pace.runs.total, total=pace.expected
            )
    else:
        yield _Lines().show


class _Lines:
    def __init__(self) -> None:
        self._due, self._interval = 0.0, 5.0

    def show(self, pace: Pace) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + self._interval
            self._interval = min(2 * self._interval, _LINE_INTERVAL)
            # A log on a full disk, or a closed pipe, is no reason to stop.
            with contextlib.suppress(OSError):
                print(pace, file=sys.stderr, flush=True)
