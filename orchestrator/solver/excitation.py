"""A record on the analysis' own time step."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orchestrator.solver.run import Array, Motion, Settings

_FINEST_DIVISION = 40  # of a record's step; a structure that needs more just follows the ground
# Shares of a record's intensity. Its quiet end is kept, since a yielded frame creeps under it.
_FIRST_FELT = 1e-4
_STRONG = (0.05, 0.85)
_WEAK_STRIDE = 2


@dataclass(frozen=True)
class Excitation:
    ground: Motion
    at_rest: int  # steps before the ground first moves
    strong: range  # the steps to be taken one at a time
    stride: int  # how many of the others are taken at once


def excitation_of(motion: Motion, settings: Settings, period: float) -> Excitation:
    ground = _on_analysis_step(motion, settings, period)
    if settings.merge_samples and any(samples.any() for samples in _components(ground)):
        return _abridged(ground, period)
    # The first sample is always zero, for the model starts from rest.
    from_rest = _changed(ground, ground.dt, lambda samples: np.append(0.0, samples[1:]))
    return Excitation(from_rest, 0, range(len(ground.horizontal)), 1)


def _on_analysis_step(motion: Motion, settings: Settings, period: float) -> Motion:
    """The step is a whole multiple or fraction of the record's, so the two clocks never part."""
    longest = min(settings.longest_step, period / settings.steps_per_period)
    samples_per_step = longest / motion.dt
    if samples_per_step >= 1 - 1e-9:
        count = math.floor(samples_per_step + 1e-9) if settings.merge_samples else 1
        return _changed(motion, motion.dt * count, lambda samples: _merged(samples, count))
    count = min(math.ceil(1 / samples_per_step - 1e-9), _FINEST_DIVISION)
    return _changed(motion, motion.dt / count, lambda samples: _divided(samples, count))


def _abridged(ground: Motion, period: float) -> Excitation:
    """Without its quiet start, and smoothed where it is weak to suit the longer steps there."""
    # Arias intensity alone would overlook the slow waves that follow the strong shaking, and a
    # yielded frame answers to those. So the motion is judged by its running mean as well.
    window = np.ones(math.ceil(period / 2 / ground.dt))
    intensities = [
        np.cumsum(signal**2)
        for samples in _components(ground)
        if samples.any()
        for signal in (samples, np.convolve(samples, window))
    ]
    at_rest = _between(intensities, _FIRST_FELT, 1.0).start
    strong = _between(intensities, *_STRONG)

    def abridge(samples: Array) -> Array:
        padded = np.pad(samples, (0, max(strong.stop - len(samples), 0)))
        kept = _divided(_merged(padded, _WEAK_STRIDE), _WEAK_STRIDE)
        kept[strong.start : strong.stop] = padded[strong.start : strong.stop]
        kept[: at_rest + 1] = 0.0
        return kept

    return Excitation(_changed(ground, ground.dt, abridge), at_rest, strong, _WEAK_STRIDE)


def _between(intensities: list[Array], first: float, last: float) -> range:
    """The steps in which any of them is between these shares, widened to whole strides."""
    start = min(int(np.searchsorted(rising, first * rising[-1])) for rising in intensities)
    stop = max(int(np.searchsorted(rising, last * rising[-1])) for rising in intensities)
    stride = _WEAK_STRIDE
    return range(max(start // stride - 1, 0) * stride, (stop // stride + 2) * stride)


def _components(motion: Motion) -> list[Array]:
    every = (motion.horizontal, motion.vertical, motion.transverse)
    return [samples for samples in every if samples is not None]


def _changed(motion: Motion, dt: float, change: Callable[[Array], Array]) -> Motion:
    others = (
        None if each is None else change(each) for each in (motion.vertical, motion.transverse)
    )
    return Motion(dt, change(motion.horizontal), *others)


def _merged(samples: Array, count: int) -> Array:
    """Triangular averages, which keep the impulse; picking samples would alias short periods."""
    weights = np.convolve(np.ones(count), np.ones(count)) / count**2
    return np.convolve(samples, weights)[count - 1 :: count]


def _divided(samples: Array, count: int) -> Array:
    # The last interval runs down to zero, as it does on the record's own step.
    at = np.arange(len(samples) * count) / count
    return np.asarray(np.interp(at, np.arange(len(samples) + 1), np.append(samples, 0.0)))
