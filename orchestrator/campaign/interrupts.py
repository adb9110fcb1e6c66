"""Ctrl-C, and a batch system's signals, put off until a moment when stopping is safe."""

import contextlib
import signal
import threading
from collections.abc import Iterator

_PRESSES_THAT_INSIST = 3


class Interrupts:
    def __init__(self) -> None:
        self.received: list[int] = []

    def raise_if_any(self) -> None:
        if self.received:
            raise KeyboardInterrupt

    def _note(self, number: int, _: object) -> None:
        self.received.append(number)
        if self.received.count(signal.SIGINT) >= _PRESSES_THAT_INSIST:
            raise KeyboardInterrupt


def stop_signals() -> list[signal.Signals]:
    under_nohup = signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([] if under_nohup else [signal.SIGHUP])]


@contextlib.contextmanager
def held_interrupts() -> Iterator[Interrupts]:
    interrupts = Interrupts()
    numbers = stop_signals() if threading.current_thread() is threading.main_thread() else []
    before = {number: signal.signal(number, interrupts._note) for number in numbers}
    try:
        yield interrupts
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
    interrupts.raise_if_any()
