import math

import numpy as np
import pytest
from pytest import approx

from orchestrator.procedures.ida import Reach
from orchestrator.procedures.tracing import HuntAndFill, SteppedIda
from tests.procedures.synthetic import REACH, Frame, curve_of, drive, straight

BOTH = pytest.mark.parametrize("kind", [SteppedIda, HuntAndFill])


def asked(procedure, drift_of):
    return [scale for _, scale in drive(procedure, drift_of)]


def test_steps_are_equal_in_intensity_and_end_at_the_first_collapse():
    scales = asked(SteppedIda([0.5], [REACH], 2, step=0.25), straight(1.5))
    assert 0.5 * np.square(scales) == approx([0.25, 0.5, 0.75, 1.0, 1.25])


def test_hunting_lengthens_its_steps_then_brackets_by_thirds_then_fills():
    procedure = HuntAndFill([1], [REACH], step=0.1, growth=0.05, runs=9, resolution=0.1)
    hunt, bracket, fill = [0.1, 0.25, 0.45, 0.7, 1.0], [0.8, 0.8 + 0.2 / 3], [0.575, 0.35]
    assert asked(procedure, straight(0.85)) == approx(hunt + bracket + fill)


def test_collapse_is_resolved_whatever_the_budget():
    scales = np.array(asked(HuntAndFill([1], [REACH], step=0.1, runs=3), straight(2.2)))
    assert scales[scales >= 2.2].min() / scales[scales < 2.2].max() <= 1.05


def test_a_collapse_met_in_filling_is_bracketed_in_its_turn():
    def resurrects(case, scale):
        return math.inf if 1.1 < scale < 1.3 else straight(1.6)(case, scale)

    scales, runs = curve_of(drive(HuntAndFill([1], [REACH], step=0.2, runs=14), resurrects))
    first = [run.collapsed for run in runs].index(True)
    assert scales[first - 1] <= 1.1 < scales[first] <= 1.05 * scales[first - 1]


@BOTH
def test_a_record_that_never_collapses_stops_at_the_ceiling(kind):
    assert max(asked(kind([0.7], [Reach(0.01, 1, 3.3)], step=0.5), straight(math.inf))) == 3.3


@BOTH
def test_instant_collapse_and_blanks_come_to_an_end(kind):
    assert len(asked(kind([1], [REACH], step=0.5), straight(0))) < 8
    assert len(asked(kind([1], [REACH], step=0.5), lambda case, scale: None)) == 5


@BOTH
def test_the_order_of_arrival_does_not_matter(kind):
    frame = Frame(2, 8)
    first, second = (
        drive(kind(frame.intensities, frame.reaches, step=0.2), frame, seed) for seed in (1, 2)
    )
    assert first == second and list(first) != list(second)


@BOTH
def test_a_step_must_be_positive(kind):
    with pytest.raises(ValueError, match="step"):
        kind([1], [REACH], step=0)
