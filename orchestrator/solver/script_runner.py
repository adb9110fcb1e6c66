"""Running a user's script as if from its own folder, and leaving no trace of it."""

import contextlib
import importlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError, suggest
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Realization

_WATCHED = (
    *("wipe", "recorder", "pattern", "timeSeries", "analyze"),
    *(
        "rayleigh",
        "modalDamping",
        "region",
        "equalDOF",
        "equalDOF_Mixed",
        "rigidLink",
        "rigidDiaphragm",
    ),
)


@dataclass
class Trace:
    """What a script did that cannot be seen in the model it leaves."""

    commands: dict[str, list[tuple[Any, ...]]] = field(default_factory=dict)
    imported: list[Path] = field(default_factory=list)
    last_analysis_failed: bool = False


def execute(path: Path, function: str | None, realization: Realization) -> Trace:
    if not function and (realization.values or realization.factors):
        raise InputError("variables reach a script only as arguments. Name its model.function.")
    ops.wipe()
    trace = Trace()
    namespace = {"__name__": path.stem if function else "__main__", "__file__": str(path)}
    with _beside(path, trace), _watching_opensees(trace):
        try:
            exec(compile(path.read_bytes(), str(path), "exec"), namespace)
            if function:
                build = _function(namespace, function)
                build(**_arguments(build, realization))
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(_describe(error)) from None
    return trace


def _function(namespace: dict[str, Any], name: str) -> Callable[..., object]:
    functions: dict[str, Callable[..., object]]
    functions = {key: value for key, value in namespace.items() if callable(value)}
    if name not in functions:
        own = [key for key, value in functions.items() if inspect.isfunction(value)]
        remedy = suggest(name, own) if own else "Leave out model.function to run it as it is."
        raise InputError(f'it defines no function "{name}". {remedy}')
    return functions[name]


def _arguments(build: Callable[..., object], realization: Realization) -> dict[str, float]:
    parameters = inspect.signature(build).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    for name in (*realization.values, *realization.factors):
        if name not in parameters and not takes_any:
            remedy = suggest(name, parameters) if parameters else "Add it as an argument."
            raise InputError(f'its function takes no variable "{name}". {remedy}')
    arguments = dict(realization.values)
    for name, factor in realization.factors.items():
        own = parameters[name].default if name in parameters else None
        if not isinstance(own, int | float):
            raise InputError(f'its function has no default for "{name}". Give that a median.')
        arguments[name] = own * factor
    return arguments


def _describe(error: BaseException) -> str:
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        return f"{Path(error.filename or '').name}, line {error.lineno}: {error.msg}"
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if is_users(Path(frame.filename)) and frame.line]
    if not own:
        return cause
    return f"{Path(own[-1].filename).name}, line {own[-1].lineno}: {cause}\n    {own[-1].line}"


def is_users(path: Path) -> bool:
    """As opposed to a file of Python, an installed package, the system or a cache."""
    installed = {"site-packages", "dist-packages", "__pycache__"} & set(path.parts)
    ours, python = Path(__file__).parent.parent, Path(os.__file__).parent
    home = Path("~").expanduser()
    system = ("/proc", "/sys", "/dev", "/etc", "/usr/share", "/usr/lib")
    elsewhere = (ours, python, home / ".cache", home / ".config", *system)
    return not installed and not any(path.is_relative_to(folder) for folder in elsewhere)


@contextlib.contextmanager
def _beside(path: Path, trace: Trace) -> Iterator[None]:
    known, search_path, arguments = set(sys.modules), sys.path[:], sys.argv
    sys.path.insert(0, str(path.parent))
    sys.argv = [str(path)]
    importlib.invalidate_caches()  # the folder may have held another script a moment ago
    try:
        with contextlib.chdir(path.parent):
            yield
    finally:
        sys.path[:], sys.argv = search_path, arguments
        # A neighbour may build part of the model as it is imported, so it must be imported anew.
        for name in sys.modules.keys() - known:
            file = getattr(sys.modules[name], "__file__", None)
            if file and file.endswith(".py") and is_users(path.parent / file):
                trace.imported.append(path.parent / file)
                del sys.modules[name]


@contextlib.contextmanager
def _watching_opensees(trace: Trace) -> Iterator[None]:
    def watched(name: str) -> Callable[..., object]:
        def command(*arguments: object) -> object:
            trace.commands.setdefault(name, []).append(arguments)
            # A recorder would slow every step, and overwrite the user's own output files.
            returned = 0 if name == "recorder" else originals[name](*arguments)
            if name == "wipe":
                trace.commands.clear()
                trace.last_analysis_failed = False
            if name == "analyze":
                trace.last_analysis_failed = returned != 0
            return returned

        return command

    originals = {name: getattr(ops, name) for name in _WATCHED}
    for name in _WATCHED:
        setattr(ops, name, watched(name))
    try:
        yield
    finally:
        for name, original in originals.items():
            setattr(ops, name, original)
