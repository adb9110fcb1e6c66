"""Stick models and 3D buildings, in kip and inch, against exact linear solutions."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

from orchestrator.errors import InputError
from orchestrator.outcome import Outcome
from orchestrator.solver.run import Motion
from tests.solver.bench import BRIEF, burst, oscillator, shake, survey
from tests.solver.buildings import (
    ECCENTRIC,
    G_INCH,
    HANDLERS,
    HEIGHT,
    MASS,
    SQUARE,
    building,
    chain,
    exact,
    matrices,
    pair,
    stick,
)


def assert_exact(result, mass, stiffness, motion, scale):
    directions = 1 if motion.transverse is None else 2
    times = result.history[:, 0].astype(float) * result.dt
    sways, accelerations = (
        scale * each[:, : 2 * directions].reshape(-1, directions, 2)
        for each in exact(mass, stiffness, motion, times)
    )
    drifts = np.diff(sways, prepend=0).reshape(len(times), -1) / HEIGHT
    assert result.outcome is Outcome.COMPLETED
    assert result.history[:, 1:] == approx(drifts, abs=0.03 * np.abs(drifts).max())
    assert result.peak_drifts == approx(np.abs(drifts).max(axis=0), rel=0.01)
    floors = np.reshape(result.floor_accelerations, (directions, 3))
    assert floors[:, 1:] == approx(np.abs(accelerations).max(axis=0), rel=0.02)
    assert floors[:, 0] == approx(scale * np.array([1, 0.6][:directions]))
    assert len(result.residual_drifts) == 2 * directions


@pytest.mark.parametrize(("up", "springs"), [(3, False), (2, False), (3, True)])
def test_an_eccentric_building_follows_its_exact_solution(up, springs):
    result = shake(building(up=up, handler=("Auto",), springs=springs), pair(), 0.3, BRIEF)
    assert_exact(result, *matrices(), pair(), 0.3)


# The script's own analysis of a rigid floor fails under the other two.
@pytest.mark.parametrize("handler", HANDLERS[2:], ids=lambda handler: handler[0])
def test_rigid_floors_hold_after_retried_steps(handler):
    # One iteration never suffices, so every step fails before it is crossed.
    springs = handler[0] != "Transformation"  # which fails on chains of ties
    model, motion = building(handler=handler, springs=springs), pair(1.0)
    result = shake(model, motion, 0.3, replace(BRIEF, iterations=1))
    assert result.fallbacks > 0.9 * result.steps
    assert_exact(result, *matrices(), motion, 0.3)


@pytest.mark.parametrize(("storeys", "springs"), [(2, False), (2, True), (18, False), (8, True)])
def test_each_direction_has_its_own_modes(storeys, springs):
    mass, stiffness = matrices(ECCENTRIC, storeys)
    squares, shapes = linalg.eigh(stiffness, mass)
    ratios = (shapes.T @ mass).reshape(-1, 3, storeys).sum(axis=2) ** 2 / (storeys * MASS)
    first, second = ratios[:, :2].argmax(axis=0)
    found = survey(building(handler=("Auto",), springs=springs, storeys=storeys))
    assert (found.directions, found.storeys, found.warnings) == (2, storeys, ())
    assert found.weight == approx(storeys * MASS * G_INCH)
    periods = found.modes.periods[0], found.transverse_periods[0]
    assert periods == approx(2 * np.pi / squares[[first, second]] ** 0.5, rel=1e-4)
    shares = found.modes.mass_ratios[0], found.transverse_mass_ratios[0]
    assert shares == approx((ratios[first, 0], ratios[second, 1]), rel=1e-4)


def test_a_symmetric_building_has_the_modes_of_its_plane_frame():
    found = survey(building(SQUARE))
    assert found.modes.periods == approx(found.transverse_periods)
    assert found.modes.mass_ratios == approx((0.94721, 0.05279), abs=1e-5)
    assert found.modes.participations == approx((1.17082, -0.17082), abs=1e-5)


@pytest.mark.parametrize(
    ("dimensions", "up"), [(1, 1), (1, None), (2, 2), (2, 1), (2, None), (3, 1), (3, 2), (3, 3)]
)
def test_a_stick_follows_its_exact_solution_whichever_way_is_up(dimensions, up):
    directions, model = max(dimensions - 1, 1), stick(dimensions, up)
    motion = pair() if directions == 2 else burst(2.0)
    mass, stiffness = MASS * np.eye(2 * directions), np.kron(np.eye(directions), 100 * chain(2))
    assert_exact(shake(model, motion, 0.3, BRIEF), mass, stiffness, motion, 0.3)
    assert survey(model).modes.participations == approx((1.17082, -0.17082), abs=1e-5)
    assert survey(model).modes.mass_ratios == approx((0.94721, 0.05279), abs=1e-5)
    assert survey(model).weight == approx(2 * MASS * G_INCH)


def test_drift_in_the_second_direction_is_collapse_too():
    across = Motion(0.01, np.zeros(200), transverse=burst(2.0).horizontal)
    result = shake(stick(3, 3), across, collapse=0.01)
    assert result.outcome is Outcome.COLLAPSED
    assert result.peak_drifts[:2] == (0, 0)


def test_the_vertical_component_acts_along_the_vertical_axis():
    upward = Motion(0.01, np.zeros(200), burst(2.0).horizontal, np.zeros(200))
    assert max(shake(building(), upward, settings=BRIEF).peak_drifts) < 1e-9


def test_floor_nodes_need_not_stand_above_one_another():
    model = replace(building(storeys=1), floor_nodes=(1, 103))
    assert survey(model).modes.periods == survey(building(storeys=1)).modes.periods


@pytest.mark.parametrize(
    ("model", "motion", "message"),
    [
        (building(), burst(), "both horizontal components"),
        (oscillator(), pair(), "both horizontal components"),
        (stick(1), Motion(0.01, np.ones(9), np.ones(9)), "no vertical"),
        (replace(stick(1), storey_heights=None), burst(), "Give model.storey_heights"),
        (replace(stick(1), storey_heights=(1.0,)), burst(), "2 storeys"),
        (replace(stick(2, 2), storey_heights=(1.0, 1.0)), burst(), "Remove model.storey_heights"),
        (replace(building(), floor_nodes=(101, 104)), pair(), "do not rise"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_model_and_its_input_must_agree(model, motion, message):
    with pytest.raises(InputError, match=message):
        shake(model, motion)
