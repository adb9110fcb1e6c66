"""Records on the analysis' own time steps."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from orchestrator.solver.excitation import excitation_of
from orchestrator.solver.presets import CAUTIOUS, FAST, REFERENCE, default_settings
from orchestrator.solver.run import Motion
from tests.solver.bench import burst, oscillator, survey
from tests.structures.frames import library


def waves(hertz, dt, seconds=20.0):
    return np.sin(2 * np.pi * hertz * np.arange(0, seconds, dt))


@pytest.mark.parametrize("dt", [0.0025, 0.004, 0.01])
def test_a_step_that_is_no_multiple_of_the_records_keeps_its_waves(dt):
    ground = excitation_of(Motion(dt, waves(3, dt)), FAST, 0.94).ground
    assert ground.dt == 0.015
    # Straight lines between samples themselves carry a little less than the sine.
    carried = np.sinc(3 * dt) ** 2 * waves(3, ground.dt)
    assert ground.horizontal[200:1000] == approx(carried[200:1000], abs=2e-4)


def test_a_wave_too_short_for_the_step_does_not_pass_for_a_long_one():
    # Picked out every 0.015 s, it would be a wave of 1 s, in resonance.
    short = waves(1 / 0.015 + 1, 0.001)
    ground = excitation_of(Motion(0.001, short + 0.1 * waves(1, 0.001)), FAST, 0.94).ground
    assert ground.horizontal[200:1000] == approx(0.1 * waves(1, 0.015)[200:1000], abs=1e-3)


def test_long_steps_keep_the_grounds_velocity():
    fading = np.exp(-np.arange(3000) / 400) * np.random.default_rng(2).normal(0.2, 1, 3000)
    fading[:5] = 0.0
    found = excitation_of(Motion(0.01, np.pad(fading, 100)), FAST, 0.94)
    assert {stride for _, stride in found.stretches} == {1, 2, 3}
    gained = integrate.trapezoid(found.ground.horizontal, dx=found.ground.dt)
    assert gained == approx(0.01 * fading.sum(), rel=1e-3)


@pytest.mark.parametrize("settings", [CAUTIOUS, REFERENCE])
def test_careful_settings_take_every_sample(settings):
    motion = burst(dt=0.005)
    found = excitation_of(motion, settings, 1.0)
    every = round(motion.dt / found.ground.dt)
    assert found.ground.horizontal[::every] == approx(motion.horizontal)
    assert (found.at_rest, found.stretches) == (0, [(every * len(motion.horizontal), 1)])


def test_scripts_and_vertical_shaking_get_the_cautious_settings():
    level, upward = burst(), Motion(0.01, burst().horizontal, burst().horizontal)
    for model, motion in ((library(), upward), (oscillator(), level)):
        assert default_settings(model, [motion], survey(model)) is CAUTIOUS


@pytest.mark.parametrize("form", ["lumped", "fiber"])
def test_a_frame_that_leans_more_gets_shorter_steps(form):
    frames = (library(storeys, form) for storeys in (4, 8))
    low, tall = (default_settings(frame, [burst()], survey(frame)) for frame in frames)
    assert low.merge_samples and tall.longest_step < 0.6 * low.longest_step
