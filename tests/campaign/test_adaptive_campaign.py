"""Adaptive campaigns on an elastic oscillator, beside their full IDAs."""

import numpy as np
import pytest
from pytest import approx

import orchestrator
from orchestrator import InputError

ADAPTIVE, IDA = ({"method": method, "im": "PGA"} for method in ("adaptive", "ida"))
MODELS = {"samples": 6, "variables": {"ticket": {"beta": 0.1}}}
K0, K = 1e-5, 2.5


@pytest.fixture
def study(study):
    study.records(12)
    study.set(analysis=ADAPTIVE, output={"histories": False})
    return study


def holds(estimate, truth):
    (least, most), (narrowest, widest) = estimate.intervals.median, estimate.intervals.beta
    return least < truth.median < most and narrowest < truth.beta < widest


def test_a_sample_of_the_cases_gives_the_fragility_of_them_all(study):
    study.set(analysis=IDA)
    study.run(out=study.folder / "ida")
    study.set(uncertainty=MODELS, analysis=ADAPTIVE | {"precision": 0.08})
    study.set(risk={"power_law": {"k0": K0, "k": K}}, fit={"confidence": 0.999, "rank": ["PGV"]})
    summary = study.run()
    found = summary.limit_states["collapse"]
    assert summary.finished and found.precision <= 0.08 and found.basis == "36 of 72 cases"
    assert found.annual_rate == approx(
        K0 * found.median**-K * np.exp((K * found.beta) ** 2 / 2), rel=0.002
    )
    # The ticket does nothing, so one model's IDA stands for all six.
    for im in ("PGA", "PGV"):
        ours, truth = (
            orchestrator.fit(folder, im=im).limit_states["collapse"]
            for folder in (study.out, study.folder / "ida")
        )
        assert holds(ours, truth)
    assert found.ranking == (("PGV", ours.beta),)
    assert np.isfinite(study.column("capacities/collapse/upper")).sum() == 36
    assert orchestrator.status(study.out).state == "finished"
    assert study.run().runs.executed == 0


def test_a_budget_that_runs_out_is_told_and_a_tight_precision_is_the_ida(study):
    study.set(analysis=ADAPTIVE | {"precision": 0.001, "budget": 30})
    assert orchestrator.check(study.campaign).expected_runs == 30
    summary = study.run()
    reached = summary.limit_states["collapse"].precision
    assert summary.runs.total <= 30 and reached > 0.01
    told = f'30 runs ran out: the median of "collapse" is known to within {100 * reached:.3g} %'
    # Twelve records, at the 4.5 runs that an IDA is expected to take for each.
    assert any(told in each and "a budget of 54 or more" in each for each in summary.warnings)

    study.set(analysis=IDA)
    full = study.run()
    study.set(analysis=ADAPTIVE | {"precision": 0.001})
    summary = study.run()
    ours, truth = summary.limit_states["collapse"], full.limit_states["collapse"]
    assert (summary.runs.total, summary.runs.executed, ours.precision) == (full.runs.total, 0, 0)
    assert (ours.median, ours.beta) == approx((truth.median, truth.beta), rel=1e-6)


def test_the_search_for_a_small_drift_does_not_start_at_collapse(study):
    study.set(limit_states={"moderate": {"drift": 0.01}})
    runs = study.run().runs
    assert runs.collapsed == 0 and runs.total <= 3.5 * 12


def test_a_crash_is_left_out_and_a_limit_state_far_from_the_runs_is_refused(study):
    study.model("if ticket > 4: os._exit(0)")  # the top twelfth of this hypercube is one model
    study.set(uncertainty={"variables": {"ticket": {"beta": np.log(4).item() / 1.383}}})
    study.set(limit_states={"moderate": {"drift": 0.02}})
    summary = study.run()
    assert summary.finished and summary.runs.crashed == 2
    assert any("1 of 12 sampled cases gave no result" in each for each in summary.warnings)
    assert summary.limit_states["moderate"].median
    assert "Name this one in analysis.limit_state" in summary.limit_states["collapse"].reason


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"analysis": ADAPTIVE | {"precision": 5}}, "5 % is 0.05"),
        ({"analysis": ADAPTIVE | {"budget": 3.5}}, "runs of the whole campaign"),
        ({"analysis": ADAPTIVE | {"tolerance": 0.1}}, 'belongs with method = "cloud-to-ida"'),
        ({"analysis": IDA | {"precision": 0.05}}, 'belongs with method = "adaptive"'),
        ({"uncertainty": {"method": "fosm", "variables": MODELS["variables"]}}, "of each model"),
        ({"fit": {"estimator": "empirical"}}, 'fit.estimator does not go with "adaptive"'),
        ({"fit": {"epsilon": {"target": 1}}}, 'fit.epsilon does not go with "adaptive"'),
    ],
)
def test_what_makes_no_sense_is_refused_with_the_reason(study, tables, message):
    study.set(**tables)
    with pytest.raises(InputError, match=message):
        study.run()
