"""Whole frames at rest, and pushed."""

from itertools import accumulate

import numpy as np
import pytest
from pytest import approx

from orchestrator.outcome import Outcome
from orchestrator.solver.built import UnstableError
from orchestrator.solver.frame_builder import build_frame, joint
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Motion, Realization
from tests.solver.bench import BRIEF, burst, push, shake, survey
from tests.structures.frames import library, portal, symmetric


def pushed(frame, drift, steps, exponent=1.0):
    levels = list(accumulate(frame.storey_heights))
    lines = range(1, len(frame.bay_widths) + 2)
    shares = {joint(f, line): y**exponent for f, y in enumerate(levels, 1) for line in lines}
    return push(shares, joint(len(levels), 1), drift * levels[-1], steps)


def strength(frame, drift, exponent=1.0):
    build_frame(frame)
    shears = [abs(shear) for _, shear in pushed(frame, drift, 50, exponent)]
    return max(shears) / sum(frame.floor_weights)


@pytest.mark.parametrize(("storeys", "published"), [(4, 0.94), (8, 1.80)])
def test_first_periods_are_near_the_published_ones(storeys, published):
    assert survey(library(storeys)).modes.periods[0] == approx(published, rel=0.05)


@pytest.mark.parametrize(
    ("storeys", "exponent", "expected"), [(4, 1.155, 0.229), (8, 1.495, 0.109)]
)
def test_strength_matches_a_separate_model_with_springs(storeys, exponent, expected):
    assert strength(library(storeys), 0.02, exponent) == approx(expected, rel=0.02)


def test_strength_is_the_same_both_ways_and_close_in_the_two_forms():
    lumped, fiber = (
        [strength(symmetric(form), drift) for drift in (0.02, -0.02)]
        for form in ("lumped", "fiber")
    )
    assert lumped[0] == approx(lumped[1], rel=1e-4)
    assert fiber[0] == approx(fiber[1], rel=0.005)
    assert fiber[0] == approx(lumped[0], rel=0.15)


@pytest.mark.parametrize("form", ["lumped", "fiber"])
def test_reactions_equal_the_weight_under_a_zero_record(form):
    result = shake(symmetric(form), Motion(0.01, np.zeros(20)), settings=BRIEF)
    assert result.outcome is Outcome.COMPLETED
    assert max(result.peak_drifts) < 1e-7
    ops.reactions()
    assert sum(ops.nodeReaction(joint(0, line), 2) for line in range(1, 5)) == approx(4 * 1048)


@pytest.mark.parametrize("form", ["lumped", "fiber"])
def test_chord_rotations_are_those_of_the_elements(form):
    frame = library(4, form)
    built, _ = build_frame(frame)
    list(pushed(frame, 0.01, 25))
    displacements = [ops.nodeDisp(*dof) for dof in built.sway_dofs + built.other_dofs]
    ours = built.capacities["near_collapse"].deformations @ displacements
    theirs = [ops.basicDeformation(tag)[1:] for tag in range(1, len(frame.members) + 1)]
    # OpenSees counts anticlockwise at both ends.
    assert ours.reshape(-1, 2) == approx(np.array(theirs) * [-1, 1], abs=1e-9)


def test_near_collapse_is_reached_as_a_member_loses_a_fifth_of_its_strength(tmp_path):
    rigid_beam = "hinge = { my = 3000, stiffness = 3 }\nslab_stiffness = 5"
    frame = portal(tmp_path, more=rigid_beam)
    built, _ = build_frame(frame)
    dofs = built.sway_dofs + built.other_dofs
    steps = [
        (abs(ops.eleForce(1, 3)), *(ops.nodeDisp(*dof) for dof in dofs))
        for _ in pushed(frame, 0.1, 400)
    ]
    moments, displacements = np.array(steps)[:, 0], np.array(steps)[:, 1:]
    ratios = built.capacities["near_collapse"].ratio(displacements)
    assert np.interp(1, ratios, moments) == approx(0.8 * moments.max(), rel=0.01)


def test_the_period_of_a_symmetric_fibre_frame_does_not_hang_on_rounding(tmp_path):
    frame = portal(tmp_path, form="fiber")
    periods = [
        survey(frame, Realization(factors={"concrete.fc": 1 + nudge * 1e-9})).modes.periods[0]
        for nudge in range(8)
    ]
    assert periods == approx([periods[0]] * 8, rel=1e-5)


def test_a_frame_that_buckles_under_its_weight_has_no_period_and_never_survives(tmp_path):
    frame, soft = portal(tmp_path), Realization(values={"column.stiffness": 0.002})
    with pytest.raises(UnstableError, match="no lateral stiffness"):
        survey(frame, soft)
    assert shake(frame, burst(), realization=soft).outcome is Outcome.NONCONVERGED
