"""Messages on standard error, and the exit status."""

import contextlib
import logging
import signal
import sys
from collections.abc import Iterable, Iterator

import typer

from orchestrator.campaign.interrupts import stop_signals
from orchestrator.errors import InputError, OrchestratorError

STOPPED, BAD_INPUT, RUNS_FAILED, INTERRUPTED = 1, 2, 3, 130


class Messages(logging.Handler):
    """Says each thing once, whether it is logged on the way or listed at the end."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.warn([record.getMessage()])
        else:
            say(record.getMessage())

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            if warning not in self._said:
                self._said.add(warning)
                say(f"Warning: {warning}")


def say(message: str) -> None:
    with contextlib.suppress(OSError):
        sys.stdout.flush()
        print(message, file=sys.stderr, flush=True)


@contextlib.contextmanager
def reporting() -> Iterator[Messages]:
    messages, log = Messages(), logging.getLogger("orchestrator")
    log.addHandler(messages)
    log.setLevel(logging.INFO)
    for number in stop_signals():
        signal.signal(number, signal.default_int_handler)
    # A name that the terminal cannot show must not cost the user their result.
    with contextlib.suppress(AttributeError):
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        yield messages
    except OrchestratorError as error:
        say(f"Error: {error}")
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else STOPPED) from None
    except KeyboardInterrupt:
        say("Interrupted. Nothing finished is lost: give the same command to carry on.")
        raise typer.Exit(INTERRUPTED) from None
    finally:
        log.removeHandler(messages)
