"""Running a user's script as if from its own folder, and leaving no trace of it."""

import ast
import contextlib
import functools
import importlib
import inspect
import os
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError, suggest
from orchestrator.solver.interception import intercepted
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Realization

_TIDYING = {"wipeAnalysis", "stop"}


@dataclass
class Trace:
    """What a script did that cannot be seen in the model it leaves."""

    commands: dict[str, list[tuple[Any, ...]]] = field(default_factory=dict)
    imported: list[Path] = field(default_factory=list)
    last_analysis_failed: bool = False
    arguments: dict[str, float] = field(default_factory=dict)  # that its function was given
    wipes: int = 0  # that were carried out

    @property
    def has_modal_damping(self) -> bool:
        calls = (self.commands.get(name, []) for name in ("modalDamping", "modalDampingQ"))
        return any(any(each[-1]) for each in calls if each)


def execute(path: Path, function: str | None, realization: Realization) -> Trace:
    if not function and (realization.values or realization.factors):
        raise InputError("variables reach a script only as arguments. Name its model.function.")
    ops.wipe()
    trace = Trace()
    module = types.ModuleType(path.stem if function else "__main__")
    module.__file__ = str(path)
    with _beside(path, trace), _watching_opensees(trace):
        sys.modules.setdefault(module.__name__, module)  # where a dataclass looks for it
        try:
            _run_to_its_end(path, vars(module))
            if function:
                build = _function(vars(module), function)
                trace.arguments = _arguments(build, realization)
                build(**trace.arguments)
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(_describe(error)) from None
    return trace


def _run_to_its_end(path: Path, namespace: dict[str, Any]) -> None:
    source = path.read_bytes()
    try:
        exec(compile(source, str(path), "exec", dont_inherit=True), namespace)
    except SystemExit as error:
        # An exit on the last line is a habit; any other leaves the model unfinished.
        last = ast.parse(source).body[-1]
        while isinstance(last, ast.If) and "__main__" in ast.unparse(last.test):
            last = last.body[-1]
        where = _users_frames(error)[-1]
        at_end = where.filename == str(path) and where.lineno == last.lineno
        if error.code or not (at_end and isinstance(last, ast.Expr | ast.Raise)):
            raise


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
    own = _users_frames(error)
    if not own:
        return cause
    return f"{Path(own[-1].filename).name}, line {own[-1].lineno}: {cause}\n    {own[-1].line}"


def _users_frames(error: BaseException) -> list[traceback.FrameSummary]:
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if is_users(Path(frame.filename)) and frame.line]


@functools.cache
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
        # A neighbour may build part of the model as it is imported, so it must be imported anew.
        # So must a plain folder of them, which would otherwise go on holding them.
        own = {name: _own_places(name, path.parent) for name in sys.modules.keys() - known}
        for name, places in own.items():
            if places:
                trace.imported += places
                del sys.modules[name]
        sys.path[:], sys.argv = search_path, arguments


def _own_places(module: str, folder: Path) -> list[Path]:
    file = getattr(sys.modules[module], "__file__", None)
    if file and not file.endswith(".py"):
        return []  # a compiled extension cannot be loaded twice
    places = [file] if file else getattr(sys.modules[module], "__dict__", {}).get("__path__", ())
    return [folder / place for place in places if is_users(folder / place)]


def _watching_opensees(trace: Trace) -> contextlib.AbstractContextManager[None]:
    wipe, postponed = ops.wipe, 0

    def watch(name: str, command: Callable[..., object], arguments: tuple[Any, ...]) -> object:
        nonlocal postponed
        # A wipe waits for the next command, so that one which ends the script spares the model.
        if name == "wipe":
            postponed += 1
            return None
        if postponed and name not in _TIDYING:
            wipe()
            trace.wipes, postponed = trace.wipes + postponed, 0
            trace.commands.clear()
            trace.last_analysis_failed = False
        trace.commands.setdefault(name, []).append(arguments)
        # A recorder would slow every step, and overwrite the user's own output files.
        returned = 0 if name == "recorder" else command(*arguments)
        if name == "analyze":
            trace.last_analysis_failed = returned != 0
        return returned

    return intercepted(watch)
