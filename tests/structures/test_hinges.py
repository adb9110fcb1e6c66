from dataclasses import replace

from pytest import approx

from orchestrator.structures.hinges import hinge_of, yield_moment
from tests.structures.frames import member_at, portal


def test_a_poorly_confined_column_worked_by_hand(tmp_path):
    edits = {"hoop_spacing = 0.1\n": "hoop_spacing = 0.3\n", "hoop_legs = 4": "axial_ratio = 0.3"}
    hinge = hinge_of(member_at(portal(tmp_path, edits), "column"))
    # nu 0.3, rho_sh 0.001047, sn 24, rho 0.02677, Ls/h 4, EIg 134 078 kN m2.
    assert hinge.flexural_rigidity == approx(0.634 * 134_078, rel=1e-4)
    assert hinge.sagging.mc_my == approx(1.25 * 0.96564 * 0.97210, rel=1e-4)
    assert hinge.sagging.theta_pc == approx(0.76 * 0.35270 * 0.058538, rel=1e-3)
    assert hinge.sagging.theta_p == approx(
        0.186 * 0.57708 * 0.30226 * 0.83122 * 0.36890 * 1.24544, rel=1e-3
    )
    assert hinge.hogging == hinge.sagging


def test_a_beam_rotates_further_with_its_heavier_steel_in_compression(tmp_path):
    hinge = hinge_of(member_at(portal(tmp_path), "beam"))
    assert hinge.sagging.theta_p / hinge.hogging.theta_p == approx(4**0.225)


def test_yield_moment_is_near_the_rule_of_thumb(tmp_path):
    section = member_at(portal(tmp_path), "beam").section
    assert yield_moment(section, 0, sagging=True) == approx(1473e-6 * 400e3 * 0.9 * 0.54, rel=0.03)


def test_a_heavily_loaded_column_yields_by_its_concrete(tmp_path):
    """Against a layer-by-layer sum at the strain where the concrete is taken to soften."""
    section = replace(member_at(portal(tmp_path), "column").section, web_steel=0.0)
    strain, neutral_axis = 1.8 * 30 / 25_743, 0.3
    forces = {neutral_axis / 3: 0.5 * 25_743e3 * strain * 0.5 * neutral_axis}
    for depth in (0.06, 0.44):
        forces[depth] = 200e6 * strain * (1 - depth / neutral_axis) * section.top_steel
    moment = sum(force * (0.25 - depth) for depth, force in forces.items())
    assert yield_moment(section, sum(forces.values()), sagging=True) == approx(moment, rel=0.01)


def test_given_values_replace_predictions(tmp_path):
    given = "hinge = { my_sagging = 200, my_hogging = 400, stiffness = 0.5, lambda = 100 }"
    hinge = hinge_of(member_at(portal(tmp_path, more=given), "beam"))
    rigidity = 0.5 * 25_743e3 * 0.0072
    assert (hinge.sagging.my, hinge.hogging.my) == (200, 400)
    assert hinge.hogging.theta_y == approx(400 * 6 / (6 * rigidity), rel=1e-4)
    assert hinge.energy_capacity == approx(100 * 300 * 300 * 6 / (6 * rigidity), rel=1e-4)
