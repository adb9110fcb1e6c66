"""Response histories of one mass, against exact solutions."""

import numpy as np
import pytest
from pytest import approx
from scipy import signal

from orchestrator.outcome import Outcome
from orchestrator.solver.presets import CAUTIOUS, FAST, REFERENCE
from orchestrator.solver.run import Motion
from tests.solver.bench import G, burst, oscillator, shake, survey


def exact(motion, period, damping, times):
    """Displacement in metres and absolute acceleration in g, for piecewise linear shaking."""
    omega = 2 * np.pi / period
    restoring = np.array([-(omega**2), -2 * damping * omega])
    system = [[0, 1], restoring], [[0], [-G]], [[1, 0], restoring / G], [[0], [0]]
    recorded = np.arange(len(motion.horizontal)) * motion.dt
    return signal.lsim(system, np.interp(times, recorded, motion.horizontal, right=0), times)[1].T


@pytest.mark.parametrize(("settings", "error"), [(FAST, 0.02), (CAUTIOUS, 0.01), (REFERENCE, 1e-3)])
@pytest.mark.parametrize(("period", "dt"), [(1.0, 0.01), (0.2, 0.02), (2.0, 0.0025)])
def test_an_elastic_oscillator_follows_its_exact_solution(settings, error, period, dt):
    motion = burst(dt=dt)
    result = shake(oscillator(period), motion, 0.7, settings)
    times = result.history[:, 0].astype(float) * result.dt
    displacement, acceleration = 0.7 * exact(motion, period, 0.05, times)
    peak = np.abs(displacement).max()
    assert result.outcome is Outcome.COMPLETED
    # The fast preset gives up the detail of the weak tail, where it doubles its step.
    until = round(2.5 / result.dt) if settings is FAST else None
    assert 10 * result.history[:until, 1] == approx(displacement[:until], abs=error * peak)
    assert 10 * result.peak_drifts[0] == approx(peak, rel=error)
    assert result.floor_accelerations[1] == approx(np.abs(acceleration).max(), rel=error)
    assert result.floor_accelerations[0] == approx(0.7)


def test_a_quiet_start_keeps_the_clock_of_the_record():
    motion = Motion(0.01, np.append(np.full(700, 1e-5), burst().horizontal))
    result = shake(oscillator(), motion, settings=FAST)
    displacement, _ = exact(motion, 1.0, 0.05, np.arange(result.steps + 1) * result.dt)
    assert 10 * result.history[:, 1] == approx(displacement, abs=0.02 * displacement.max())


def test_slow_waves_after_the_strong_shaking_are_followed():
    time = np.arange(0, 20, 0.01)
    strong = np.sin(2 * np.pi * 10 * time) * np.sin(np.pi * time / 10) ** 2 * (time < 10)
    motion = Motion(0.01, strong + 0.02 * np.sin(np.pi * time) * (time > 10))
    result = shake(oscillator(2.0), motion, settings=FAST)
    displacement, _ = exact(motion, 2.0, 0.05, np.arange(0, 30, 0.01))
    assert 10 * result.peak_drifts[0] == approx(np.abs(displacement).max(), rel=0.01)


def test_weak_shaking_is_followed_to_the_end_of_the_record():
    motion = Motion(
        0.01, np.concatenate([burst().horizontal, np.zeros(4000), 0.01 * burst().horizontal])
    )
    result = shake(oscillator(), motion, settings=FAST)
    displacement, _ = exact(motion, 1.0, 0.05, np.arange(4800) * 0.01)
    late = result.history[round(45 / result.dt) : round(48 / result.dt), 1]
    assert 10 * late.max() == approx(displacement[4500:].max(), rel=0.03)


def test_the_survey_of_one_mass():
    found = survey(oscillator(0.5))
    assert found.modes.periods == approx((0.5,))
    assert found.modes.mass_ratios == found.modes.participations == approx((1,))
    assert (found.storeys, found.drift_per_metre) == approx((1, 0.1))


def test_peak_and_residual_drift_under_a_sudden_force():
    """Three quarters of the strength, suddenly applied, give a ductility of two."""
    motion = Motion(0.002, np.full(1500, 0.75 * 4 / G))
    result = shake(oscillator(damping=0, strength=4), motion)
    yield_drift = 4 / (2 * np.pi) ** 2 / 10
    assert result.peak_drifts == approx((2 * yield_drift,), rel=0.002)
    assert result.residual_drifts == approx((yield_drift,), rel=0.005)


def test_a_mass_still_sliding_when_the_record_ends_is_followed():
    """Kicked to 0.2 m/s against a resistance of 0.02 m/s2, it slides 1 m in ten periods."""
    weak, kick = oscillator(damping=0, strength=0.02), Motion(0.01, np.array([0, 20 / G, 0]))
    assert shake(weak, kick, collapse=0.2).peak_drifts == approx((0.1,), rel=0.002)
    assert shake(weak, kick, collapse=0.09).outcome is Outcome.COLLAPSED


@pytest.mark.parametrize("scale", [1, -1])
def test_a_run_stops_at_the_first_step_past_the_collapse_drift(scale):
    motion = Motion(0.01, scale * np.minimum(np.arange(400) / 100, 1))
    result = shake(oscillator(strength=1), motion, collapse=0.05)
    assert result.outcome is Outcome.COLLAPSED
    assert abs(result.history[-2, 1]) < 0.05 <= abs(result.history[-1, 1]) == result.peak_drifts[0]
    assert result.residual_drifts == ()


# A massless node holds a steady load by a tie to the mass. Once that snaps, nothing can hold it.
BRITTLE_TIE = """
ops.node(3, 0.0, 10.0)
ops.node(4, 0.0, 10.0)
ops.fix(3, 0, 1, 1)
ops.fix(4, 1, 1, 1)
ops.uniaxialMaterial("Elastic", 2, 1000.0)
ops.uniaxialMaterial("MinMax", 3, 2, "-max", 0.00109)
ops.uniaxialMaterial("ElasticPP", 4, 2.0, 0.05)
ops.element("zeroLength", 2, 2, 3, "-mat", 3, "-dir", 1)
ops.element("zeroLength", 3, 4, 3, "-mat", 4, "-dir", 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(3, 1.0, 0.0, 0.0)
"""


def test_a_stall_in_the_middle_of_a_record_is_never_survival():
    model = oscillator(more=BRITTLE_TIE)
    assert shake(model, burst(), 0.01).outcome is Outcome.COMPLETED
    result = shake(model, burst())
    assert result.outcome is Outcome.NONCONVERGED
    assert 0.5 < result.steps * result.dt < 3.5
    assert f"{result.steps * result.dt:.2f} s" in result.message
    assert result.residual_drifts == ()


def test_a_fall_back_never_accepts_a_load_that_nothing_carries():
    """On the initial stiffness of so stiff a tie, the load that it drops moves next to nothing."""
    stiff = BRITTLE_TIE.replace("1000.0", "1e7").replace("0.00109", "1.09e-7")
    model = oscillator(more=stiff)
    assert shake(model, burst(), 0.01).outcome is Outcome.COMPLETED
    assert shake(model, burst()).outcome is Outcome.NONCONVERGED


YIELDING_CHAIN = """
ops.uniaxialMaterial("ElasticPP", 4, 1.0, 1e-5)
ops.node(4, 0.0, 1.5)
ops.fix(4, 0, 1, 1)
ops.element("twoNodeLink", 4, 1, 4, "-mat", 4, "-dir", 2)
ops.element("twoNodeLink", 5, 4, 2, "-mat", 4, "-dir", 2)
"""


def test_singular_equations_never_pass_for_a_response():
    """The chain carries next to no force, but its massless node has no stiffness once it yields."""
    chained = shake(oscillator(height=3.0, more=YIELDING_CHAIN), burst(1.0), 0.2)
    plain = shake(oscillator(height=3.0), burst(1.0), 0.2)
    assert chained.fallbacks > 0
    assert chained.outcome is Outcome.COMPLETED
    assert chained.peak_drifts == approx(plain.peak_drifts, rel=0.02)
