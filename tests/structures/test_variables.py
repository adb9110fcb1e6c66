import pytest
from pytest import approx

from orchestrator.structures.hinges import hinge_of
from orchestrator.structures.variables import HINGE_VARIABLES, sampled_frame
from tests.structures.frames import library, member_at


def parameters(frame, kind):
    hinge = hinge_of(member_at(frame, kind))
    sides = hinge.sagging, hinge.hogging
    scale = sum(side.my for side in sides) * sum(side.theta_y for side in sides) / 4
    named = {
        f"{name} {number}": getattr(side, name)
        for name in ("my", "mc_my", "theta_p", "theta_pc")
        for number, side in enumerate(sides)
    }
    return named | {"lambda": hinge.energy_capacity / scale, "stiffness": hinge.flexural_rigidity}


@pytest.mark.parametrize("variable", HINGE_VARIABLES)
def test_a_factor_changes_its_own_parameter_alone(variable):
    frame = library()
    sampled = sampled_frame(frame, {}, {variable: 1.5})
    for kind in ("beam", "column"):
        expected = {
            name: value * (1.5 if f"{kind}.{name.split()[0]}" == variable else 1)
            for name, value in parameters(frame, kind).items()
        }
        assert parameters(sampled, kind) == approx(expected)


def test_a_value_replaces_that_of_every_member_of_its_kind():
    sampled = sampled_frame(library(), {"beam.theta_p": 0.02, "beam.my": 500}, {})
    for member in sampled.members:
        hinge = hinge_of(member)
        for side in (hinge.sagging, hinge.hogging):
            assert ((side.theta_p, side.my) == (0.02, 500)) == (member.kind == "beam")


def test_materials_act_through_the_equations():
    base = parameters(library(), "beam")
    stronger_steel = parameters(sampled_frame(library(), {}, {"steel.fy": 1.2}), "beam")
    assert stronger_steel["my 0"] == approx(1.2 * base["my 0"])
    assert stronger_steel["stiffness"] == base["stiffness"]
    stronger_concrete = parameters(sampled_frame(library(), {"concrete.fc": 4 * 34.5}, {}), "beam")
    assert stronger_concrete["stiffness"] == approx(2 * base["stiffness"])


def test_a_cap_sampled_below_yield_is_held_there():
    hinge = hinge_of(member_at(sampled_frame(library(), {}, {"beam.mc_my": 0.7}), "beam"))
    assert hinge.sagging.mc_my == 1
    assert hinge.cap_raised


def test_sampling_a_sampled_frame_keeps_the_first_factors():
    once = sampled_frame(library(), {}, {"beam.theta_p": 2.0, "beam.theta_pc": 2.0})
    hinge = hinge_of(member_at(sampled_frame(once, {}, {"beam.theta_p": 1.5}), "beam"))
    assert (hinge.sagging.theta_p, hinge.sagging.theta_pc) == approx((3 * 0.0414, 2 * 0.1))
