"""The time step of a column of times."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from orchestrator.digest import rounded
from orchestrator.errors import InputError
from orchestrator.reading.numbers import Line


def runs_one_way(column: NDArray[np.float64]) -> bool:
    """True of times, even faulty ones, and never of shaking."""
    rises, falls = int(np.sum(column[1:] > column[:-1])), int(np.sum(column[1:] < column[:-1]))
    return max(rises, falls) > max(9 * min(rises, falls), len(column) / 20, 1)


def time_step(times: NDArray[np.float64], lines: Sequence[Line]) -> float:
    if len(times) < 2:
        raise InputError("holds a single sample. Check that the file is whole.")
    dt = (times[-1] - times[0]) / (len(times) - 1)
    error = np.abs(times - times[0] - dt * np.arange(len(times))).max()
    if dt > 0 and error <= min(max(0.01 * dt, _printing_error(times, dt)), 0.3 * dt):
        return rounded(dt)
    steps = np.diff(times)
    usual = np.median(steps)
    worst = int(np.abs(steps - usual).argmax()) if usual > 0 else int((steps <= 0).argmax())
    raise InputError(
        f"line {lines[worst + 1].number}: uneven time: it goes from {times[worst]:g} to "
        f"{times[worst + 1]:g}, where the usual step is {usual:g}. "
        "Correct the line, or resample the record at one rising step."
    )


def _printing_error(times: NDArray[np.float64], dt: float) -> float:
    """How far even times can stray when printed to six digits, or to too few decimals for dt."""
    six_digits = 1e-5 * float(np.abs(times).max())
    for decimals in range(2, 7):
        if np.allclose(times, times.round(decimals), rtol=0, atol=1e-9):
            printable = np.mean(np.abs(np.diff(times) - round(dt, decimals)) < 1e-9) > 0.98
            return six_digits if printable else max(six_digits, 10.0**-decimals)
    return six_digits
