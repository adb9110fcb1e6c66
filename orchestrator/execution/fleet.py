"""Keeping enough workers alive, however they are launched."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from orchestrator.errors import InputError, OrchestratorError

_TICK = 0.2  # s
_FIRST_POLL, _SLOWEST_POLL = 2.0, 30.0  # s between questions to a busy batch system
_FAILURES_BEFORE_ANY_WORKER = 3
_REFUSAL_PATIENCE = 900.0  # s
_LOG_LINES_SHOWN = 15

log = logging.getLogger(__name__)


class RefusedError(InputError):
    """The batch system would not do as asked."""


class Launcher(Protocol):
    most: int  # workers
    cores_each: int
    log_file: Path

    def launch(self) -> str:
        """Start one worker, and return its id."""

    def alive(self, ids: set[str]) -> set[str]:
        """Those still waiting or running."""

    def cancel(self, ids: set[str]) -> None: ...


class Fleet:
    """Works in a thread of its own, since a batch system can take minutes to answer."""

    def __init__(self, launcher: Launcher) -> None:
        self._launcher = launcher
        self._ids: set[str] = set()
        self._stop = threading.Event()
        self._failure: Exception | None = None
        self._outstanding = self._cores = self._results = 0
        self._warned = self._ever_connected = False
        self._ended_since_result = 0
        self._last_had_jobs = -math.inf

    def report(self, outstanding: int, cores: int, results: int) -> None:
        """Hear how the campaign stands, and raise whatever has made it hopeless."""
        if results > self._results:
            self._ended_since_result = 0
        self._outstanding, self._cores, self._results = outstanding, cores, results
        self._ever_connected |= cores > 0
        if self._failure:
            raise self._failure

    @contextlib.contextmanager
    def maintained(self) -> Iterator["Fleet"]:
        thread = threading.Thread(target=self._keep_up, daemon=True)
        thread.start()
        try:
            yield self
        finally:
            self._stop.set()
            # A launch under way must end first, or its job would be missed.
            thread.join()
            if self._ids:
                self._launcher.cancel(self._ids)

    def _keep_up(self) -> None:
        interval, due, seen = _FIRST_POLL, 0.0, (0, 0)
        try:
            while not self._stop.wait(_TICK):
                if (self._cores, self._wanted()) != seen:
                    seen, interval = (self._cores, self._wanted()), _FIRST_POLL
                    due = min(due, time.monotonic() + interval)
                if time.monotonic() >= due and self._outstanding:
                    self._strike_off_ended()
                    self._top_up()
                    due = time.monotonic() + interval
                    interval = min(1.5 * interval, _SLOWEST_POLL)
        except Exception as failure:
            self._failure = failure

    def _wanted(self) -> int:
        return min(self._launcher.most, math.ceil(self._outstanding / self._launcher.cores_each))

    def _strike_off_ended(self) -> None:
        if self._ids:
            self._last_had_jobs = time.monotonic()
        if self._cores >= len(self._ids) * self._launcher.cores_each:
            return
        ended = self._ids - self._launcher.alive(self._ids)
        self._ids -= ended
        self._ended_since_result += len(ended)
        if not self._ever_connected and self._ended_since_result >= _FAILURES_BEFORE_ANY_WORKER:
            raise self._stalled(
                "workers end before they reach the driver. Check the profile's set-up lines and "
                "interface, and that the nodes can see this folder"
            )
        if self._ended_since_result > 2 * self._launcher.most + 2:
            raise self._stalled(
                "workers keep ending with no run finished. Give them a longer wall time or more "
                "memory"
            )

    def _top_up(self) -> None:
        while len(self._ids) < self._wanted() and not self._stop.is_set():
            try:
                self._ids.add(self._launcher.launch())
            except RefusedError as refusal:
                # Once a job has been accepted, a refusal is a limit on jobs or a passing fault.
                if time.monotonic() - self._last_had_jobs > _REFUSAL_PATIENCE:
                    raise
                if not self._warned:
                    log.warning("%s\nCarrying on, and trying again later.", refusal)
                self._warned = True
                return
            self._last_had_jobs = time.monotonic()

    def _stalled(self, cause: str) -> OrchestratorError:
        path, shown = self._launcher.log_file, ""
        with contextlib.suppress(OSError):
            lines = path.read_text(errors="replace").splitlines()[-_LOG_LINES_SHOWN:]
            shown = "".join(f"\n    {line[:300]}" for line in lines)
        return OrchestratorError(f"{cause}. {path} " + (f"ends:{shown}" if shown else "is empty."))
