"""Elastic response spectra, exact for a record that is linear between its samples."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from orchestrator.motions.record import Record

STEPS_PER_PERIOD = 10  # as PEER: a coarser record is subdivided, or its peak falls between samples


def spectrum(
    record: Record, periods: Iterable[float], damping: float = 0.05
) -> NDArray[np.float64]:
    """Pseudo-spectral acceleration in g at each period."""
    responses = (response(record.acceleration, record.dt, period, damping) for period in periods)
    return np.array([np.abs(history).max() for history in responses])


def response(
    ground: NDArray[np.float64], dt: float, period: float, damping: float
) -> NDArray[np.float64]:
    """The pseudo-acceleration history of an oscillator that starts at rest."""
    from scipy.signal import lfilter

    parts = math.ceil(STEPS_PER_PERIOD * dt / period - 1e-9)
    if parts > 1:
        times = np.arange((len(ground) - 1) * parts + 1) / parts
        ground, dt = np.interp(times, np.arange(len(ground)), ground), dt / parts
    omega = 2 * math.pi / period
    pole = omega * complex(-damping, math.sqrt(1 - damping**2))
    growth = np.expm1(pole * dt)
    of_next = (growth - pole * dt) / (pole**2 * dt)
    of_last = growth / pole - of_next
    modal, _ = lfilter([of_next, of_last], [1, -1 - growth], ground, zi=[-of_next * ground[0]])
    return np.asarray(modal.imag * (-(omega**2) / pole.imag))
