"""Capacities made of members and mechanisms."""

import numpy as np
import pytest
from pytest import approx

from orchestrator.solver.built import Capacity, Mechanism

# Four deformations with limits of +1 and -2, which peak one after the other.
READINGS = np.array([[0.9, 0, 0, 0], [0, -1.0, 0, 0], [0, 0, 0.7, 0], [0, 0, 0, 0.2]])


@pytest.mark.parametrize(
    ("members", "mechanisms", "expected"),
    [
        (None, None, [0.9, 0.9, 0.9, 0.9]),
        (None, [Mechanism([0, 1, 2, 3])], [0, 0, 0, 0.2]),
        (None, [Mechanism([0, 1, 2, 3], needed=2)], [0, 0.5, 0.7, 0.7]),
        (None, [Mechanism([0, 3]), Mechanism([1, 2])], [0, 0, 0.5, 0.5]),
        ([[0, 3], [1, 2]], [Mechanism([0, 1])], [0, 0.5, 0.7, 0.7]),
    ],
)
def test_a_mechanism_forms_when_enough_members_have_peaked(members, mechanisms, expected):
    capacity = Capacity(np.eye(4), np.ones(4), np.full(4, 2.0), members, mechanisms)
    assert capacity.ratio(READINGS) == approx(expected)
