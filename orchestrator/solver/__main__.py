"""The solver process: answers pickled requests on its standard input until that closes."""

import ctypes
import os
import pickle
import signal
import sys
import traceback
from pathlib import Path
from typing import BinaryIO

_PR_SET_PDEATHSIG = 1


def _die_with_parent() -> None:
    """Left to the kernel, since a hung analysis holds the interpreter and can notice nothing."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # A batch system signals every process of a job; that must not look like a crash of the model.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the conversation out of the way of scripts that print, or wait for a key."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _serve(requests: BinaryIO, replies: BinaryIO) -> None:
    # Imported only now, so that what OpenSees prints as it loads goes to the log.
    from orchestrator.errors import InputError
    from orchestrator.solver import analysis, pushover, replay, script_files
    from orchestrator.solver.built import UnstableError
    from orchestrator.solver.opensees import ops

    workspace = script_files.Workspace(Path(sys.argv[1]))
    services = {
        "version": ops.version,
        "gather": script_files.gather,
        "survey": lambda model, realization: analysis.survey(model, realization, workspace),
        "analyse": lambda run: analysis.analyse(run, workspace),
        "pushover": lambda push: pushover.pushover(push, workspace),
        "replay": lambda run, title="": replay.replay(run, workspace, title),
    }
    sys.dont_write_bytecode = True
    while requests.peek(1):  # type: ignore[attr-defined]
        service, arguments = pickle.load(requests)
        try:
            reply = True, services[service](*arguments)
        except (InputError, UnstableError) as error:
            reply = False, str(error)
        except Exception:
            reply = False, traceback.format_exc(limit=-3)
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()


if __name__ == "__main__":
    _die_with_parent()
    _serve(*_private_pipes())
