"""A record on the analysis' own time step."""

import math
from collections.abc import Callable

import numpy as np

from orchestrator.solver.run import Array, Motion, Settings

_FINEST_DIVISION = 40  # of a record's step; a structure that needs more just follows the ground
# Shares of the squared motion that may be left out before and after the shaking.
_QUIET_START, _QUIET_END = 1e-4, 5e-3


def on_analysis_step(motion: Motion, settings: Settings, period: float) -> Motion:
    """The step is a whole multiple or fraction of the record's, so the two clocks never part."""
    longest = min(settings.longest_step, period / settings.steps_per_period)
    samples_per_step = longest / motion.dt
    if samples_per_step >= 1 - 1e-9:
        count = math.floor(samples_per_step + 1e-9) if settings.merge_samples else 1
        ground = _changed(motion, motion.dt * count, lambda samples: _merged(samples, count))
    else:
        count = min(math.ceil(1 / samples_per_step - 1e-9), _FINEST_DIVISION)
        ground = _changed(motion, motion.dt / count, lambda samples: _divided(samples, count))
    start, end = _shaking(ground, period) if settings.merge_samples else (0, None)
    # The first sample is always zero, for the model starts from rest.
    still = max(start, 1)
    return _changed(
        ground, ground.dt, lambda samples: np.append(np.zeros(still), samples[still:end])
    )


def steps_at_rest(ground: Motion) -> int:
    """Those before the step in which the ground first moves."""
    return max(min(int((samples != 0).argmax()) for samples in _components(ground)) - 1, 0)


def _components(motion: Motion) -> list[Array]:
    return [samples for samples in (motion.horizontal, motion.vertical) if samples is not None]


def _changed(motion: Motion, dt: float, change: Callable[[Array], Array]) -> Motion:
    vertical = None if motion.vertical is None else change(motion.vertical)
    return Motion(dt, change(motion.horizontal), vertical)


def _merged(samples: Array, count: int) -> Array:
    """Triangular averages, which keep the impulse; picking samples would alias short periods."""
    weights = np.convolve(np.ones(count), np.ones(count)) / count**2
    return np.convolve(samples, weights)[count - 1 :: count]


def _divided(samples: Array, count: int) -> Array:
    # The last interval runs down to zero, as it does on the record's own step.
    at = np.arange(len(samples) * count) / count
    return np.interp(at, np.arange(len(samples) + 1), np.append(samples, 0.0))


def _shaking(ground: Motion, period: float) -> tuple[int, int | None]:
    """The samples between the record's quiet ends.

    Arias intensity alone would overlook the slow waves that follow the strong shaking, and a
    yielded frame answers to those. So the motion must be quiet at the frame's own periods too.
    """
    signals = [
        signal
        for samples in _components(ground)
        if samples.any()
        for signal in (samples, _running_mean(samples, round(period / ground.dt)))
    ]
    if not signals:
        return 0, None
    energies = [np.cumsum(signal**2) for signal in signals]
    starts = [np.searchsorted(energy, _QUIET_START * energy[-1]) for energy in energies]
    ends = [np.searchsorted(energy, (1 - _QUIET_END) * energy[-1]) for energy in energies]
    return int(min(starts)), int(max(ends)) + 2


def _running_mean(samples: Array, count: int) -> Array:
    return np.convolve(samples, np.ones(count) / count)[: len(samples)]
