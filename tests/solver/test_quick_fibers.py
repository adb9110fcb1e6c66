"""The shortcuts that fibre frames take by default, against the same steps without them."""

from dataclasses import replace

import pytest
from pytest import approx

from orchestrator.outcome import Outcome
from orchestrator.solver import analysis
from orchestrator.solver.opensees import ops
from orchestrator.solver.presets import default_settings
from tests.solver.bench import burst, shake, survey
from tests.structures.frames import library, portal


def settings_for(frame):
    quick = replace(default_settings(frame, [burst()], survey(frame)), free_periods=1)
    return quick, replace(quick, unbalance=None)


@pytest.mark.parametrize("scale", [0.01, 0.2, 1.5])
def test_they_save_iterations_and_keep_the_drift_however_weak_the_shaking(scale, monkeypatch):
    frame, analyze, iterations = library(form="fiber"), ops.analyze, []

    def counted(*arguments):
        status = analyze(*arguments)
        iterations[-1] += ops.testIter()
        return status

    quick, plain = settings_for(frame)
    monkeypatch.setattr(ops, "analyze", counted)
    drifts = []
    for settings in (quick, replace(plain, tolerance=1e-7)):
        iterations.append(0)
        drifts.append(max(shake(frame, burst(3.0), scale, settings).peak_drifts))
    assert drifts[0] == approx(drifts[1], rel=0.01)
    assert iterations[0] < iterations[1] / 2


def test_they_do_not_add_up_over_the_short_steps_of_a_frame_that_leans():
    frame = library(8, "fiber")
    quick, plain = (max(shake(frame, burst(), 1.0, s).peak_drifts) for s in settings_for(frame))
    assert 0.02 < quick == approx(plain, rel=0.002)


def test_a_run_that_stalls_with_them_is_made_again_without(tmp_path, monkeypatch):
    frame, history = portal(tmp_path, form="fiber"), analysis.response_history
    quick, plain = settings_for(frame)
    expected = shake(frame, burst(2.0), 1.0, plain)

    def stalls_when_quick(built, periods, weight, run):
        with monkeypatch.context() as patch:
            if run.settings.unbalance:
                patch.setattr(ops, "analyze", lambda *arguments: -3)
            return history(built, periods, weight, run)

    monkeypatch.setattr(analysis, "response_history", stalls_when_quick)
    found = shake(frame, burst(2.0), 1.0, quick)
    assert (found.outcome, found.repeated, expected.repeated) == (Outcome.COMPLETED, True, False)
    assert found.peak_drifts == expected.peak_drifts
