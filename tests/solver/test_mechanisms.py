"""Capacities made of members and mechanisms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from orchestrator.errors import InputError
from orchestrator.outcome import Outcome
from orchestrator.solver.built import Capacity, Mechanism
from orchestrator.solver.script_capacities import CapacityTable, capacities_of
from tests.solver.bench import BRIEF, burst, shake, survey
from tests.solver.buildings import HEIGHT, stick

# Four deformations with limits of +1 and -2, which peak one after the other.
READINGS = np.array([[0.9, 0, 0, 0], [0, -1.0, 0, 0], [0, 0, 0.7, 0], [0, 0, 0, 0.2]])


@pytest.mark.parametrize(
    ("members", "mechanisms", "expected", "governing"),
    [
        (None, None, [0.9, 0.9, 0.9, 0.9], "a"),
        (None, [Mechanism([0, 1, 2, 3])], [0, 0, 0, 0.2], "d"),
        (None, [Mechanism([0, 1, 2, 3], needed=2)], [0, 0.5, 0.7, 0.7], "c"),
        (None, [Mechanism([0, 3]), Mechanism([1, 2])], [0, 0, 0.5, 0.5], "b"),
        ([[0, 3], [1, 2]], [Mechanism([0, 1])], [0, 0.5, 0.7, 0.7], "c"),
    ],
)
def test_a_mechanism_forms_when_enough_members_have_peaked(
    members, mechanisms, expected, governing
):
    capacity = Capacity(np.eye(4), np.ones(4), np.full(4, 2.0), "abcd", members, mechanisms)
    assert capacity.ratio(READINGS) == approx(expected)
    assert capacity.governing(capacity.peaks(READINGS)) == governing


def capped(members, needed=None, collapse=False, model=None):
    table = CapacityTable.model_validate({"members": members, "needed": needed})
    return replace(
        model or stick(2, 2),
        capacities=capacities_of({"own": table}),
        collapse_capacity="own" if collapse else None,
    )


SPRINGS = {"elements": [1, 2], "response": "deformation", "components": 1, "limit": [2, 4]}
STOREYS = {"nodes": [1, 2], "relative_to": [0, 1], "response": "disp", "components": 1}
BASE_SHEAR = {"nodes": 0, "response": "reaction", "components": [1], "limit": 200}


@pytest.mark.parametrize(
    ("members", "needed", "storey", "limit"),
    [
        ([SPRINGS], None, 0, 2),
        ([SPRINGS | {"mechanism": "both"}], None, 1, 4),
        ([SPRINGS | {"mechanism": "both"}], {"both": 1}, 0, 2),
        ([STOREYS | {"limit": [1e9, 0.5]}], None, 1, 0.5),
        ([BASE_SHEAR], None, 0, 2),
        ([SPRINGS | {"response": ["material", 1, "stress"], "limit": [1e9, 50]}], None, 1, 0.5),
        ([SPRINGS | {"mechanism": "both"}, STOREYS | {"limit": [3, 90]}], None, 0, 3),
    ],
)
def test_a_script_has_its_own_capacities(members, needed, storey, limit):
    """Each storey is a spring of 100 kip/in, so every response follows from its drift."""
    result = shake(capped(members, needed), burst(1.0), 0.3, BRIEF)
    expected = np.maximum.accumulate(np.abs(result.history[:, 1 + storey])) * HEIGHT / limit
    assert result.history[:, 3] == approx(expected, rel=1e-5)
    assert result.capacity_ratios == {"own": approx(expected[-1])}


@pytest.mark.parametrize("scale", [0.3, -0.3])
def test_each_sign_has_its_own_limit(scale):
    result = shake(capped([SPRINGS | {"negative_limit": [1e9, 1e9]}]), burst(1.0), scale, BRIEF)
    assert result.capacity_ratios["own"] == approx(result.history[:, 1].max() * HEIGHT / 2)


def test_a_run_ends_as_its_collapse_mechanism_forms():
    members = [SPRINGS | {"limit": [0.2, 0.6], "mechanism": "both"}]
    whole, cut = (shake(capped(members, None, end), burst(2.0), 0.3) for end in (False, True))
    assert (whole.outcome, cut.outcome) == (Outcome.COMPLETED, Outcome.COLLAPSED)
    assert cut.steps == np.argmax(whole.history[:, 3] >= 1)
    assert survey(capped(members, None, True)).collapse_capacity == "own"


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (SPRINGS | {"elements": [1, 7]}, "model.capacities.own: .* no element 7"),
        (SPRINGS | {"response": "rotation"}, r"element 1 \(ZeroLength\) has no response"),
        (SPRINGS | {"response": ["material", 2, "stress"]}, "has no response"),
        (SPRINGS | {"components": [1, 2]}, "has 1 components"),
        (BASE_SHEAR | {"nodes": 9}, "no node 9"),
        (BASE_SHEAR | {"nodes": 1}, "always zero"),
        (BASE_SHEAR | {"response": "disp"}, "always zero"),
        (STOREYS | {"limit": 1, "relative_to": 8}, "no node 8"),
        (STOREYS | {"limit": 1, "relative_to": 1}, "relative to itself"),
    ],
)
def test_a_response_that_the_model_lacks_is_never_read_as_zero(members, message):
    with pytest.raises(InputError, match=message):
        survey(capped([members]))


@pytest.mark.parametrize(
    ("members", "needed", "message"),
    [
        (SPRINGS | {"nodes": [1]}, None, "either elements or nodes"),
        (SPRINGS | {"limit": [1, 2, 3]}, None, "3 values for 2 members"),
        (SPRINGS | {"elements": [1, 1]}, None, "twice"),
        (SPRINGS | {"relative_to": 1}, None, "only for"),
        (BASE_SHEAR | {"response": "accel"}, None, '"disp" or "reaction"'),
        (SPRINGS | {"mechanism": "both"}, {"both": 3}, "has 2 members"),
        (SPRINGS, {"both": 1}, "no members have"),
    ],
)
def test_a_table_that_contradicts_itself_is_refused(members, needed, message):
    with pytest.raises(ValueError, match=message):
        capped([members], needed)
