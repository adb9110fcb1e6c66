"""Standing between OpenSees and the code that commands it."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from orchestrator.solver.opensees import ops

Command = Callable[..., object]
Listener = Callable[[str, Command, tuple[Any, ...]], object]


@contextlib.contextmanager
def intercepted(listener: Listener) -> Iterator[None]:
    """Every command goes to the listener, with its name and arguments, for it to carry out."""
    listening = True  # a module imported meanwhile may keep a command by its name

    def diverted(name: str, command: Command) -> Command:
        return lambda *given: listener(name, command, given) if listening else command(*given)

    originals = {
        name: command
        for name, command in vars(ops).items()
        if callable(command) and not isinstance(command, type)
    }
    vars(ops).update({name: diverted(name, command) for name, command in originals.items()})
    try:
        yield
    finally:
        listening = False
        vars(ops).update(originals)
