"""Elastic response spectra, exact for a record that is linear between its samples."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from orchestrator.errors import InputError
from orchestrator.motions.record import Record

Array = NDArray[np.float64]

LONGEST_PERIOD = 1000.0  # s

_STEPS_PER_PERIOD = 10  # as PEER: a coarser record is subdivided, or a peak falls between samples
_FINEST_DIVISION = 50  # a stiffer oscillator just follows the ground
_ANGLES = np.radians(np.arange(180))
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def spectrum(record: Record, periods: Iterable[float], damping: float = 0.05) -> Array:
    """Pseudo-spectral acceleration in g at each period. Period 0 gives the peak acceleration."""
    responses = (response(record.acceleration, record.dt, period, damping) for period in periods)
    return np.array([np.abs(history).max() for history in responses])


def response(ground: Array, dt: float, period: float, damping: float) -> Array:
    """The pseudo-acceleration history of an oscillator that starts at rest."""
    from scipy.linalg.blas import ztbsv

    if not 0 <= period <= LONGEST_PERIOD:
        raise InputError(f"a period of {period} s is not between 0 and {LONGEST_PERIOD:g} s.")
    if not 0 <= damping < 1:
        raise InputError(f"damping of {damping} is not a ratio below 1. Write 5 % as 0.05.")
    if period < 1e-6:
        return -ground
    parts = min(math.ceil(_STEPS_PER_PERIOD * dt / period - 1e-9), _FINEST_DIVISION)
    if parts > 1:
        ground, dt = _subdivided(ground, parts), dt / parts
    # In its complex mode the oscillator is of first order, and a step has a closed form.
    omega = 2 * math.pi / period
    pole = omega * complex(-damping, math.sqrt(1 - damping**2))
    growth = np.expm1(pole * dt)
    of_next = (growth - pole * dt) / (pole**2 * dt)
    forcing = np.zeros(len(ground), complex)
    forcing[1:] = of_next * ground[1:] + (growth / pole - of_next) * ground[:-1]
    # The recurrence as a bidiagonal system, since scipy.signal takes a second to import.
    bands = np.full((2, len(ground)), -1 - growth, order="F")
    modal = ztbsv(1, bands, forcing, lower=1, diag=1, overwrite_x=1)
    return np.asarray(modal.imag * (-(omega**2) / pole.imag))


def median_rotated_peak(first: Array, second: Array) -> float:
    """RotD50 of Boore (2010): the median, over directions one degree apart, of the peak."""
    path = np.stack([first, second])
    # Points inside the least peak of a few extreme ones set no peak, and are nearly all of them.
    extremes = path[:, np.abs(_DIRECTIONS[::30] @ path).argmax(axis=1)]
    least = np.abs(_DIRECTIONS @ extremes).max(axis=1).min()
    outer = path[:, np.hypot(first, second) >= least * (1 - 1e-9)]
    return float(np.median([np.abs(direction @ outer).max() for direction in _DIRECTIONS]))


def _subdivided(ground: Array, parts: int) -> Array:
    fine, slope = np.empty((len(ground) - 1) * parts + 1), np.diff(ground) / parts
    fine[::parts] = ground
    for part in range(1, parts):
        fine[part::parts] = ground[:-1] + part * slope
    return fine
