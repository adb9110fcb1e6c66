"""A record on the analysis' own time step."""

import math

import numpy as np

from orchestrator.solver.run import Array, Motion, Settings

_FINEST_DIVISION = 40  # of a record's step; a structure that needs more just follows the ground


def on_analysis_step(motion: Motion, settings: Settings, period: float) -> Motion:
    """The step is a whole multiple or fraction of the record's, so the two clocks never part."""
    longest = min(settings.longest_step, period / settings.steps_per_period)
    samples_per_step = longest / motion.dt
    if samples_per_step >= 1 - 1e-9:
        count = math.floor(samples_per_step + 1e-9) if settings.merge_samples else 1
        dt, resampled = motion.dt * count, _merged
    else:
        count = min(math.ceil(1 / samples_per_step - 1e-9), _FINEST_DIVISION)
        dt, resampled = motion.dt / count, _divided
    vertical = None if motion.vertical is None else resampled(motion.vertical, count)
    return Motion(dt, resampled(motion.horizontal, count), vertical)


def _merged(samples: Array, count: int) -> Array:
    """Triangular averages, which keep the impulse; picking samples would alias short periods."""
    weights = np.convolve(np.ones(count), np.ones(count)) / count**2
    return np.convolve(samples, weights)[count - 1 :: count]


def _divided(samples: Array, count: int) -> Array:
    # The last interval runs down to zero, as it does on the record's own step.
    at = np.arange(len(samples) * count) / count
    return np.interp(at, np.arange(len(samples) + 1), np.append(samples, 0.0))
