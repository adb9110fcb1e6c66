"""OpenSees in a child process, which may exit, hang or leak without harm to its parent."""

import contextlib
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from pathlib import Path
from typing import IO, Any

import psutil

from orchestrator.errors import OrchestratorError

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
_START_TIMEOUT = 300.0  # s; a thousand imports at once can crawl on a shared file system
_OUTPUT_KEPT = 8192  # bytes
_LINES_SHOWN = 12
_GROWTH_ALLOWED = 256 << 20  # bytes, or as much again as the model needs if that is more
_FAREWELL = "Process 0 Terminating"  # which OpenSees prints at every exit


class SolverError(OrchestratorError):
    """The solver gave no answer. The message ends with its last output."""


class SolverTimeoutError(SolverError):
    """It was still at work at its deadline."""


class SolverStartError(OrchestratorError):
    """OpenSees cannot be loaded here, whatever the model."""


class SolverProcess:
    """Answers one call at a time. After any failure it is spent, and must be replaced."""

    def __init__(self) -> None:
        self._workspace = Path(tempfile.gettempdir()) / f"orchestrator-{uuid.uuid4().hex}"
        self._replies: queue.SimpleQueue[tuple[bool, Any] | None] = queue.SimpleQueue()
        self._output = b""
        self._settled_memory = 0
        self._version: str | None = None
        self._stopping = threading.Lock()
        started: queue.SimpleQueue[subprocess.Popen[bytes] | OSError] = queue.SimpleQueue()
        threading.Thread(target=self._live, args=(started,), daemon=True).start()
        child = started.get()
        if isinstance(child, OSError):
            raise SolverStartError(f"the solver process cannot be started: {child}")
        self._child = child
        self._listener = threading.Thread(target=self._listen, args=(child.stderr,), daemon=True)
        self._listener.start()

    def version(self) -> str:
        """Of OpenSees, once it has loaded."""
        if self._version is None:
            try:
                self._version = str(self._exchange("version", (), _START_TIMEOUT))
            except SolverError as error:
                raise SolverStartError(f"OpenSees cannot be loaded: {error}") from None
        return self._version

    def call(self, service: str, *arguments: object, timeout: float) -> Any:
        self.version()
        self._output = b""
        return self._exchange(service, arguments, timeout)

    def has_grown(self) -> bool:
        """Whether it now holds far more memory than after its first run."""
        try:
            memory = psutil.Process(self._child.pid).memory_info().rss
        except psutil.Error:
            return True
        self._settled_memory = self._settled_memory or memory
        return memory - self._settled_memory > max(_GROWTH_ALLOWED, self._settled_memory)

    def stop(self) -> None:
        """Safe from any thread, and more than once."""
        with self._stopping:
            # Only until it has been waited for is its number certain to be its own.
            if self._child.returncode is None:
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._child.pid, signal.SIGKILL)
                self._child.wait()
                shutil.rmtree(self._workspace, ignore_errors=True)
                with contextlib.suppress(OSError):
                    self._requests.close()

    @property
    def _requests(self) -> IO[bytes]:
        assert self._child.stdin
        return self._child.stdin

    def _exchange(self, service: str, arguments: tuple[object, ...], timeout: float) -> Any:
        request = pickle.dumps((service, arguments), pickle.HIGHEST_PROTOCOL)
        # If it has gone, the missing reply says so.
        with contextlib.suppress(OSError, ValueError):
            self._requests.write(request)
            self._requests.flush()
        try:
            reply = self._replies.get(timeout=min(timeout, threading.TIMEOUT_MAX))
        except queue.Empty:
            output = self._last_output()
            raise SolverTimeoutError(f"killed after {timeout:g} s{output}") from None
        if reply is None:
            output = self._last_output()
            raise SolverError(f"the solver {_ending(self._child.returncode)}{output}")
        succeeded, answer = reply
        if not succeeded:
            raise SolverError(f"{answer.strip()}{self._last_output()}")
        return answer

    def _last_output(self) -> str:
        self.stop()
        self._listener.join(timeout=2)
        lines = self._output.decode(errors="replace").splitlines()
        telling = [line[:300] for line in lines if line.strip() not in ("", _FAREWELL)]
        shown = "".join(f"\n    {line}" for line in telling[-_LINES_SHOWN:])
        return f"\n  Its last output:{shown}" if shown else ""

    def _live(self, started: "queue.SimpleQueue[subprocess.Popen[bytes] | OSError]") -> None:
        """Linux ends the child when the thread that started it ends, so this one outlasts it."""
        try:
            child = subprocess.Popen(
                # -P keeps a random.py in the user's folder from standing in for Python's own.
                [sys.executable, "-P", "-u", "-m", "orchestrator.solver", str(self._workspace)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | ONE_THREAD | {"MPLBACKEND": "Agg", "PYTHONHASHSEED": "0"},
                start_new_session=True,
            )
        except OSError as error:
            started.put(error)
            return
        started.put(child)
        assert child.stdout
        with child.stdout, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(child.stdout))
        # Its pipes close a moment before it ends, and the manner of its end is worth knowing.
        with contextlib.suppress(psutil.Error):
            for _ in range(100):
                if psutil.Process(child.pid).status() == psutil.STATUS_ZOMBIE:
                    break
                time.sleep(0.01)
        self._replies.put(None)

    def _listen(self, output: IO[bytes]) -> None:
        with output:
            while chunk := os.read(output.fileno(), 1 << 16):
                self._output = (self._output + chunk)[-_OUTPUT_KEPT:]


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    name = next((known.name for known in signal.Signals if known == -status), -status)
    hint = ", perhaps for want of memory" if -status == signal.SIGKILL else ""
    return f"was ended by signal {name}{hint}"
