"""One driver to a folder.

File locks are not to be trusted on a cluster's file system, so the lock is a file that names its
holder, who touches it every few seconds.
"""

import contextlib
import json
import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil

from orchestrator.errors import InputError, OrchestratorError
from orchestrator.store.files import explained

HEARTBEAT = 1.0  # s
WATCH = 10.0  # s of silence, seen on our own clock, after which the holder is taken for dead
_LONG_SILENT = 900.0  # s; more than the clocks of two hosts could differ
_RECENT = 60.0  # s; a network file system may show a time that old

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Holder:
    host: str = "an unknown host"
    pid: int = 0
    started: float = 0.0
    pid_space: str = ""
    token: str = ""

    def __str__(self) -> str:
        return f"process {self.pid} on {self.host}"

    def is_alive(self) -> bool | None:
        """None where only the heartbeat can tell."""
        if (self.host, self.pid_space) != (socket.gethostname(), _pid_space()):
            return None
        try:
            process = psutil.Process(self.pid)
            if process.status() == psutil.STATUS_ZOMBIE:
                return False
            return abs(process.create_time() - self.started) < 1 or None
        except psutil.NoSuchProcess:
            return False
        except psutil.Error:
            return None


class Lock:
    def __init__(self, path: Path) -> None:
        self._path = path
        started = psutil.Process().create_time()
        self._us = Holder(
            socket.gethostname(), os.getpid(), started, _pid_space(), uuid.uuid4().hex
        )

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with explained(self._path):
            while not self._create():
                self.clear_if_dead()
        released = threading.Event()
        threading.Thread(target=self._beat, args=(released,), daemon=True).start()
        try:
            yield
        finally:
            released.set()
            with contextlib.suppress(OSError):
                if _read(self._path)[0] == self._us:
                    self._path.unlink()

    def confirm(self) -> None:
        """A driver that was frozen for long enough to be replaced must not write on waking."""
        try:
            holder = _read(self._path)[0]
        except FileNotFoundError:
            raise OrchestratorError(
                f"{self._path}: was removed while this campaign ran. Run it again to carry on."
            ) from None
        if holder != self._us:
            raise OrchestratorError(f"{self._path}: {holder} has taken over, so this one stops.")

    def _create(self) -> bool:
        try:
            file = self._path.open("x")
        except FileExistsError:
            return False
        try:
            with file:
                json.dump(asdict(self._us), file)
        except BaseException:
            self._path.unlink(missing_ok=True)
            raise
        return True

    def clear_if_dead(self) -> None:
        """Refuses, naming the holder, if it is alive."""
        with contextlib.suppress(FileNotFoundError):
            seen = holder, touched = _read(self._path)
            alive = holder.is_alive()
            if alive is None and time.time() - touched < _LONG_SILENT:
                log.info("Waiting up to %.0f s to see whether %s still runs.", WATCH, holder)
                deadline = time.monotonic() + WATCH
                while not alive and time.monotonic() < deadline:
                    time.sleep(HEARTBEAT / 4)
                    alive = _read(self._path) != seen
            if alive:
                raise InputError(
                    f"{self._path.parent.parent}: is in use by {_read(self._path)[0]}. Wait for "
                    "it, stop it, or choose another folder."
                )
            if _read(self._path) == seen:
                self._path.unlink()

    def _beat(self, released: threading.Event) -> None:
        while not released.wait(HEARTBEAT):
            with contextlib.suppress(OSError):
                os.utime(self._path)


def running_driver(path: Path) -> Holder | None:
    """A quick answer, which may be a minute out of date for a driver on another host."""
    try:
        holder, touched = _read(path)
    except OSError:
        return None
    alive = holder.is_alive()
    return holder if (time.time() - touched < _RECENT if alive is None else alive) else None


def _read(path: Path) -> tuple[Holder, float]:
    # Opening the file makes NFS fetch its time afresh.
    with path.open("rb") as file:
        touched = os.fstat(file.fileno()).st_mtime
        try:
            return Holder(**json.load(file)), touched
        except (ValueError, TypeError):
            return Holder(), touched


def _pid_space() -> str:
    """Containers can share a host's name, yet not see each other's processes."""
    try:
        return str(Path("/proc/self/ns/pid").readlink())
    except OSError:
        return ""
