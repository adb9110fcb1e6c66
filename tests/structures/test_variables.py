import pytest
from pytest import approx

from orchestrator.errors import InputError
from orchestrator.structures.hinges import hinge_of
from orchestrator.structures.shear_columns import shear_column_of
from orchestrator.structures.variables import (
    HINGE_VARIABLES,
    check_variable,
    held,
    places,
    sampled_frame,
)
from tests.structures.frames import library, member_at, model, portal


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


def test_a_place_confines_a_variable_and_the_most_particular_value_holds():
    values = {"concrete.fc": 30, "column.fc@storey 2": 40, "concrete.fc@column 2.3": 50}
    frame = sampled_frame(library(), values, {"beam.fc@storey 1": 2.0})
    expected = {"column 2.3": 50} | {f"column 2.{line}": 40 for line in (1, 2, 4)}
    expected |= {f"beam 1.{bay}": 60 for bay in (1, 2, 3)}
    for member in frame.members:
        assert member.section.concrete.fc == expected.get(member.label, 30)


def test_places_are_the_storeys_or_the_members_that_a_variable_reaches():
    frame = library()
    assert places(frame, "mass", "storey") == ["storey 1", "storey 2", "storey 3", "storey 4"]
    assert places(frame, "beam.my", "member")[:4] == [
        "beam 1.1",
        "beam 1.2",
        "beam 1.3",
        "beam 2.1",
    ]
    assert len(places(frame, "steel.fy", "member")) == 16 + 12
    for name, per in (("mass", "member"), ("damping", "storey")):
        with pytest.raises(InputError, match=name):
            places(frame, name, per)


def test_load_changes_gravity_alone_and_mass_changes_inertia_alone():
    frame = model("aschheim-like")
    loaded = sampled_frame(frame, {}, {"load@storey 4": 2.0})
    assert loaded.floor_weights == frame.floor_weights
    assert (loaded.floor_loads[2:], loaded.leaning_loads[2:]) == ((1401, 2802), (7006, 14012))
    assert member_at(loaded, "column", 1, 2).axial_load == approx(5 * 1401 / 4)
    heavy = sampled_frame(frame, {"mass": 100}, {})
    assert heavy.floor_weights == approx([980.665] * 4)
    assert (heavy.floor_loads, heavy.members) == (frame.floor_loads, frame.members)


def test_wider_hoops_are_less_steel(tmp_path):
    sampled = sampled_frame(portal(tmp_path), {}, {"column.hoop_spacing": 2.0})
    written = portal(tmp_path, {"hoop_spacing = 0.1\n": "hoop_spacing = 0.2\n"})
    assert sampled.members == written.members


@pytest.mark.parametrize(
    ("values", "factors", "rule"),
    [
        ({}, {"beam.mc_my@beam 2.1": 0.8}, "Mc/My fell below 1"),
        ({"column.my": -5.0}, {}, '"column.my" was not positive'),
        ({}, {"damping": -0.1}, "held at zero"),
        ({"beam.hoop_spacing": 0.001}, {}, "Hoops overlapped"),
        ({"concrete.ultimate_strain": 0.001}, {}, "ultimate strain"),
        ({}, {"load": 9.0}, "exceeded the strength"),
    ],
)
def test_an_impossible_sample_meets_one_stated_rule(values, factors, rule):
    (sentence,) = held(library(), values, factors)
    assert rule in sentence


@pytest.mark.parametrize("name", ["haselton-4", "aschheim-like", "bridge-column"])
def test_the_count_of_held_caps_agrees_with_the_hinges(name):
    frame, found = model(name), set()
    for factor in (0.8, 0.835, 0.86, 0.9, 0.95):
        factors = {"column.mc_my": factor, "load": 1.5}
        raised = any(hinge_of(m).cap_raised for m in sampled_frame(frame, {}, factors).members)
        assert bool(held(frame, {}, factors)) == raised
        found.add(raised)
    assert found == {True, False}


def test_a_strength_that_is_not_positive_is_a_hundredth_of_the_models_own():
    frame = sampled_frame(model("bridge-column"), {"column.my": -5.0}, {})
    assert hinge_of(frame.members[0]).sagging.my == approx(58)


@pytest.mark.parametrize(
    ("name", "form", "variable", "median", "message"),
    [
        ("haselton-4", "lumped", "beam.thetap", None, 'Did you mean "beam.theta_p"'),
        ("haselton-4", "lumped", "column.hoop_spacing", None, "hinges are given"),
        ("haselton-4", "fiber", "column.my", None, "belongs to hinges"),
        ("haselton-4", "fiber", "column.shear_strength", None, "fails in shear"),
        ("haselton-4", "lumped", "concrete.fc", 4000, "in MPa"),
        ("haselton-4", "lumped", "column.my", 1.0, "in kN m"),
        ("bridge-column", "lumped", "beam.my", None, "no beams"),
        ("aschheim-like", "lumped", "beam.lambda", None, "do not deteriorate"),
    ],
)
def test_an_idle_or_implausible_variable_is_refused(name, form, variable, median, message):
    with pytest.raises(InputError, match=message):
        check_variable(model(name, form), variable, median, print)


def test_the_shear_variables_move_their_own_capacities():
    frame = model("van-nuys-like-transverse")

    def column(**factors):
        sampled = sampled_frame(frame, {}, {f"column.{k}": v for k, v in factors.items()})
        return shear_column_of(member_at(sampled, "column", 3))

    assert column(shear_strength=1.1).vn == approx(1.1 * column().vn)
    assert column(shear_drift=2).shear_stiffness == approx(column().shear_stiffness / 2)
    assert column(axial_drift=2).failure.axial_drift == approx(2 * column().failure.axial_drift)
