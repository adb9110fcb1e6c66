"""The lumped frame against the usual model, which reaches the solver as a user's script."""

import json
from dataclasses import asdict, replace
from pathlib import Path

from pytest import approx

from orchestrator.outcome import Outcome
from orchestrator.solver.script import Script
from orchestrator.structures.hinges import hinge_of
from tests.solver.bench import BRIEF, G, burst, shake, survey
from tests.structures.frames import library


def centre_line_frame():
    """Undamped, since the two forms cannot be given the same stiffness damping."""
    frame = library()
    members = tuple(replace(member, offsets=(0.0, 0.0)) for member in frame.members)
    return replace(frame, members=members, damping_ratio=0.0)


def with_springs(frame, mass_damping=0.0):
    members = [
        asdict(hinge_of(m))
        | {"kind": m.kind, "joints": m.joints, "length": m.length}
        | {"axial_rigidity": 1000 * m.section.concrete.modulus * m.section.area}
        for m in frame.members
    ]
    data = {"heights": frame.storey_heights, "members": members, "mass_damping": mass_damping}
    source = Path(__file__).with_name("spring_frame.py").read_bytes()
    files = {"model.py": source, "frame.json": json.dumps(data).encode()}
    return Script("model.py", files, None, (1, 11, 21, 31, 41), G)


def test_the_two_forms_have_the_same_modes():
    frame = centre_line_frame()
    ours, usual = survey(frame).modes, survey(with_springs(frame)).modes
    assert ours.periods == approx(usual.periods, rel=0.002)
    assert ours.mass_ratios == approx(usual.mass_ratios, rel=0.002)
    assert ours.participations == approx(usual.participations, rel=0.002)


def test_the_two_forms_drift_alike_far_past_yield():
    frame = centre_line_frame()
    ours, usual = (shake(model, burst(), 1.5, BRIEF) for model in (frame, with_springs(frame)))
    assert max(ours.peak_drifts) > 0.03
    assert ours.peak_drifts == approx(usual.peak_drifts, rel=0.02)


def test_fall_backs_do_not_part_the_tied_nodes_of_a_script_that_chose_transformation():
    model = with_springs(centre_line_frame(), mass_damping=0.6)
    usual = shake(model, burst(), 1.5, BRIEF)
    forced = shake(model, burst(), 1.5, replace(BRIEF, iterations=4))
    assert forced.outcome is usual.outcome is Outcome.COMPLETED
    assert forced.fallbacks > 20 + usual.fallbacks
    assert forced.peak_drifts == approx(usual.peak_drifts, rel=0.01)
