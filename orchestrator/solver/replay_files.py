"""How a replayed script runs the user's own. This file is copied into it."""

import atexit
import os
import shutil
import sys
import tempfile
import types
from collections.abc import Mapping, Sequence
from pathlib import Path

from orchestrator.solver.opensees import ops


def lay_out(files: Mapping[str, bytes], folders: Sequence[str]) -> Path:
    """In a temporary folder, which goes when this script ends."""
    root = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    for name in folders:
        (root / name).mkdir(parents=True, exist_ok=True)
    for name, contents in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(contents)
    return root


def run_script(path: Path, function: str | None, arguments: dict[str, float], wipes: int) -> int:
    """Without its recorders or a final wipe. Returns the status of its last analysis."""
    wipe, analyze, status = ops.wipe, ops.analyze, 0

    def wipe_unless_final() -> None:
        nonlocal wipes, status
        if (wipes := wipes - 1) >= 0:
            wipe()
            status = 0

    def analyze_and_note(*given: object) -> int:
        nonlocal status
        status = int(analyze(*given))
        return status

    ops.wipe, ops.analyze, ops.recorder = wipe_unless_final, analyze_and_note, lambda *_: 0
    os.environ.setdefault("MPLBACKEND", "Agg")
    os.chdir(path.parent)
    sys.path.insert(0, str(path.parent))
    sys.argv = [str(path)]
    module = types.ModuleType(path.stem if function else "__main__")
    module.__file__ = str(path)
    sys.modules.setdefault(module.__name__, module)
    try:
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    except SystemExit as error:
        if error.code:
            raise
    if function:
        getattr(module, function)(**arguments)
    ops.wipe, ops.analyze = wipe, analyze
    return status
