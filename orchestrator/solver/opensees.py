"""The import of OpenSeesPy, made to work on a machine with no system BLAS."""

import ctypes
import importlib
import importlib.util
from pathlib import Path
from typing import Any


def _load_bundled_libraries() -> None:
    # The wheel's LAPACK has no search path, so it finds the BLAS beside it only if already loaded.
    package = importlib.util.find_spec("openseespylinux")
    if package is None or package.origin is None:
        return
    for name in ("libquadmath", "libgfortran", "libblas"):
        for library in (Path(package.origin).parent / "lib").glob(f"{name}.so*"):
            ctypes.CDLL(str(library), mode=ctypes.RTLD_GLOBAL)


_load_bundled_libraries()
ops: Any = importlib.import_module("openseespy.opensees")
