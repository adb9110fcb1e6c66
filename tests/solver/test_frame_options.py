"""Leaning columns, diaphragms, code hinges, integration rules, circles and damping."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from orchestrator.solver.frame_builder import build_frame, joint
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Motion
from orchestrator.structures.confinement import confined_core
from orchestrator.structures.hinges import hinge_of
from orchestrator.structures.moment_curvature import bending_of
from tests.solver.bench import CAUTIOUS, G, push, shake, survey
from tests.structures.frames import model, portal

TOP = joint(1, 1)


def pushed(frame, distance, steps):
    build_frame(frame)
    lines = range(1, len(frame.bay_widths) + 2)
    return np.array(list(push({joint(1, line): 1 for line in lines}, TOP, distance, steps))).T


@pytest.mark.parametrize("form", ["lumped", "fiber"])
def test_a_leaning_column_adds_its_p_delta_and_no_axial_load(tmp_path, form):
    tied = {"[loads]": "rigid_diaphragm = true\n[loads]"}
    plain = portal(tmp_path, tied | {"[1500]": "[4500]\ngravity_loads = [1500]"}, form=form)
    leaning = portal(tmp_path, tied | {"[1500]": "[4500]\nleaning_loads = [3000]"}, form=form)
    (sway, alone), (_, burdened) = pushed(plain, 0.06, 12), pushed(leaning, 0.06, 12)
    assert alone - burdened == approx(3000 * sway / 4, rel=0.005)
    ops.reactions()
    assert ops.nodeReaction(joint(0, 1), 2) + ops.nodeReaction(joint(0, 2), 2) == approx(1500)


def test_a_rigid_diaphragm_ties_the_floor_and_leaves_fibre_beams_unsqueezed(tmp_path):
    frame = portal(tmp_path, {"[loads]": "rigid_diaphragm = true\n[loads]"}, form="fiber")
    pushed(frame, 0.08, 16)
    assert ops.nodeDisp(joint(1, 2), 1) == ops.nodeDisp(TOP, 1)
    assert ops.basicDeformation(3)[0] > 1e-3
    assert ops.basicForce(3)[0] == approx(0, abs=0.01)
    assert abs(ops.basicForce(3)[2]) > 100


@pytest.mark.parametrize(
    ("rule", "end_weight"),
    [("lobatto", 6 / 20), ("newton-cotes", 6 * 7 / 90), ("hinge-radau", 0.6)],
)
def test_the_rule_of_integration_sets_the_length_of_the_end_section(tmp_path, rule, end_weight):
    build_frame(portal(tmp_path, more=f'integration = "{rule}"', form="fiber"))
    weights = ops.eleResponse(3, "integrationWeights")
    assert (weights[0], sum(weights)) == approx((end_weight, 6))


def test_code_limits_are_reached_at_the_plastic_rotation_of_the_hinge(tmp_path):
    """The weak beam's two ends differ in strength, so its chord rotations alone would mislead."""
    more = '[[columns]]\nbars = 24\n[hinges]\nmodel = "asce41"'
    frame = portal(tmp_path, {"[loads]": "rigid_offset = 0.25\n[loads]"}, more)
    built, _ = build_frame(frame)
    hinge = hinge_of(frame.members[2])
    steps = []
    for _ in push({TOP: 1}, TOP, 0.16, 160):
        rotations, moments = np.reshape(ops.eleResponse(3, "hingeDefoAndForce"), (2, 2)).T
        plastic = abs(rotations[0]) - abs(moments[0]) * 5.5 / (66 * hinge.flexural_rigidity)
        steps.append((plastic, *built.read()))
    plastic, readings = np.array(steps)[:, 0], np.array(steps)[:, 1:]
    for level, limit in (("IO", 0.010), ("LS", 0.025)):
        ratios = built.capacities[level].peaks(readings)[:, 4]
        assert np.interp(1, ratios, plastic) == approx(limit, rel=0.01)


def test_the_bridge_column_is_the_oscillator_of_its_file():
    frame = model("bridge-column")
    stiffness = 7333 - 2245 / 7.315
    assert survey(frame).modes.periods == approx(
        [2 * math.pi * (2245 / G / stiffness) ** 0.5], 1e-3
    )
    sway, force = pushed(frame, 1.2, 120)
    corners = np.cumsum([0, 0.01478, 0.081, 0.10]), [0, 5800, 1.13 * 5800, 0]
    assert 7.315 * force + 2245 * sway == approx(np.interp(sway / 7.315, *corners), abs=10)


def test_a_circular_core_is_confined_after_mander():
    core = confined_core(model("bridge-column").members[0].section, "column")
    # ds = 1.1007 m, rho_s = 0.009494, ke = 0.8973, and so a pressure of 0.05392 fc.
    assert (core.depth, core.strength) == approx((1.1007, 41 * 1.3318), rel=1e-3)


def test_a_circle_of_fibres_has_its_gross_stiffness_and_the_strength_of_its_section():
    frame = model("bridge-column", "fiber")
    column = frame.members[0]
    rigidity = 30_095e3 * math.pi * 1.219**4 / 64 + 200e6 * 0.018119 * 0.5245**2 / 2
    stiffness = 3 * rigidity / 7.315**3 - 2245 / 7.315
    assert survey(frame).modes.periods[0] == approx(
        2 * math.pi * (2245 / G / stiffness) ** 0.5, 0.01
    )
    sway, force = pushed(frame, 0.25, 50)
    peak = bending_of(column.section, "column", 2245.0).peak
    assert max(7.315 * force + 2245 * sway) == approx(peak, rel=0.03)


def test_unconfined_concrete_peaks_at_fc_and_keeps_a_fifth(tmp_path):
    frame = portal(tmp_path, {"fc = 30": "fc = 30\nconfined = false"}, form="fiber")
    build_frame(frame)
    (_, _, _, stress, strain) = ops.eleResponse(1, "section", 3, "fiberData")[:5]
    assert stress / strain == approx(25_743e3, rel=0.05)
    assert sum(ops.eleResponse(1, "section", 3, "fiberData")[2::5]) == approx(
        0.25 + 3 * math.pi * 0.025**2
    )
    ops.testUniaxialMaterial(4)
    stresses = []
    for strain in np.linspace(0, -0.01, 101):
        ops.setStrain(float(strain))
        stresses.append(-ops.getStress() / 1000)
    assert (max(stresses), stresses[60], stresses[-1]) == approx((30, 6, 6), rel=1e-3)


def test_damping_set_at_two_periods_follows_rayleigh_between_them():
    frame = replace(model("bridge-column"), damping_periods=(4.0, 0.2))
    settings = replace(CAUTIOUS, free_periods=5)
    sway = shake(frame, Motion(0.01, np.array([0.0, 1.0, 0.0])), settings=settings).history[:, 1]
    period, cycle = 1.134, round(1.134 / 0.01)
    decay = math.log(sway[:cycle].max() / sway[3 * cycle : 4 * cycle].max()) / 3
    expected = 0.05 * (period + 4.0 * 0.2 / period) / (4.0 + 0.2)
    assert decay / (2 * math.pi) == approx(expected, rel=0.03)
