"""Whole campaigns on an elastic oscillator, against SciPy's solution of it."""

import numpy as np
import pytest
from scipy import optimize, signal, stats

import orchestrator
from tests.studies import DAMPING, DT, HEIGHT, PERIOD, G, shaking

RECORDS = 12
LIMIT = {"moderate": {"drift": 0.02}}


def exact_drift(seed):
    omega, ground = 2 * np.pi / PERIOD, np.append(shaking(seed), np.zeros(400)) * G
    oscillator = ([-1], [1, 2 * DAMPING * omega, omega**2])
    return np.abs(signal.lsim(oscillator, ground, np.arange(len(ground)) * DT)[1]).max() / HEIGHT


DRIFTS = np.array([exact_drift(seed) for seed in range(RECORDS)])
PGAS = np.array([np.abs(shaking(seed)).max() for seed in range(RECORDS)])


@pytest.fixture
def study(study):
    study.records(RECORDS)
    return study


def test_ida_brackets_each_capacity_within_five_percent(study):
    study.set(analysis={"method": "ida", "im": "PGA"}, limit_states=LIMIT)
    summary = study.run()
    for name, drift, closeness in (("moderate", 0.02, 0.005), ("collapse", 0.10, 0.03)):
        exact = PGAS * drift / DRIFTS
        lower, upper = (study.column(f"capacities/{name}/{end}") for end in ("lower", "upper"))
        assert np.all(upper / lower <= 1.05)
        assert np.all((lower < exact * 1.005) & (upper > exact / 1.005))
        assert summary.limit_states[name].median == pytest.approx(stats.gmean(exact), rel=closeness)
        assert summary.limit_states[name].beta == pytest.approx(np.log(exact).std(ddof=1), abs=0.02)


def test_records_that_never_collapse_are_censored(study):
    exact = PGAS * 0.10 / DRIFTS
    ceiling = float(np.sort(exact)[7:9].mean())
    study.set(analysis={"method": "ida", "im": "PGA", "max_im": ceiling})
    fit = study.run().limit_states["collapse"]
    highest = study.column("capacities/collapse/lower")
    standing = study.column("capacities/collapse/censored")
    assert study.column("im").max() <= ceiling
    assert np.all(standing[exact > ceiling]) and not np.any(standing[exact < ceiling / 1.06])
    assert [name[:3] for name in fit.censored] == [f"r{n:02d}" for n in np.flatnonzero(standing)]
    data = stats.CensoredData(np.log(exact[~standing]), right=np.log(highest[standing]))
    mean, deviation = stats.norm.fit(data)
    assert (fit.median, fit.beta) == pytest.approx((np.exp(mean), deviation), rel=0.03)


def test_stripes_give_the_binomial_likelihood_fit(study):
    levels = np.array([0.1, 0.2, 0.4, 0.8])
    study.set(
        analysis={"method": "stripes", "im": "PGA", "levels": levels.tolist()}, limit_states=LIMIT
    )
    fit = study.run().limit_states["moderate"]
    counts = (levels[:, None] * DRIFTS / PGAS >= 0.02).sum(axis=1)

    def misfit(p):
        chance = stats.norm.cdf(np.log(levels / p[0]) / p[1])
        return -stats.binom.logpmf(counts, RECORDS, chance).sum()

    best = optimize.minimize(misfit, [0.3, 0.5], method="Nelder-Mead").x
    assert (fit.median, fit.beta) == pytest.approx(tuple(best), rel=0.002)
    assert set(study.column("im")) == set(levels)


def test_cloud_gives_the_regression(study):
    study.set(analysis={"method": "cloud", "im": "PGA", "scale": 0.5}, limit_states=LIMIT)
    summary = study.run()
    x, y = np.log(0.5 * PGAS), np.log(0.5 * DRIFTS / 0.02)
    line = stats.linregress(x, y)
    sigma = np.sqrt(np.sum((y - line.intercept - line.slope * x) ** 2) / (RECORDS - 2))
    fit = summary.limit_states["moderate"]
    assert fit.median == pytest.approx(np.exp(-line.intercept / line.slope), rel=0.005)
    assert fit.beta == pytest.approx(sigma / line.slope, rel=0.005)
    assert summary.limit_states["collapse"].median is None
    assert "no run reached it" in summary.limit_states["collapse"].reason


def test_another_measure_needs_no_analysis(study):
    study.set(analysis={"method": "ida"}, limit_states=LIMIT)
    own = study.run().limit_states["moderate"]
    assert own.median == pytest.approx(0.02 * HEIGHT * (2 * np.pi / PERIOD) ** 2 / G, rel=0.005)
    refit = orchestrator.fit(study.out, im="PGA")
    expected = stats.gmean(PGAS * 0.02 / DRIFTS)
    assert refit.limit_states["moderate"].median == pytest.approx(expected, rel=0.005)
    assert refit.runs.executed == 0


def test_a_manifest_gives_each_stripe_its_own_records(study):
    rows = "".join(f"records/r{n:02d}.AT2,{0.2 if n < 3 else 0.6}\n" for n in range(5))
    (study.folder / "sets.csv").write_text("file,stripes\n" + rows)
    study.set(records={"use": "sets.csv"}, analysis={"method": "stripes", "im": "PGA"})
    study.run()
    assert study.column("im").tolist() == [0.2, 0.2, 0.2, 0.6, 0.6]


STALL = """
test = ops.__dict__.setdefault("own_test", ops.test)
ops.test = (lambda *_: test("NormDispIncr", 1e-30, 1)) if ticket > 1 else test
"""


@pytest.mark.parametrize("rule", ["collapse", "exclude"])
def test_runs_that_do_not_converge_are_counted_and_treated_as_asked(study, rule):
    study.model(STALL)
    study.set(
        analysis={"method": "cloud", "scale": 0.2},
        uncertainty={"variables": {"ticket": {"cov": 0.5}}},
        collapse={"nonconverged": rule},
    )
    summary = study.run()
    assert summary.runs.nonconverged == summary.runs.completed == RECORDS / 2
    assert study.column("counts_as_collapse").sum() == (6 if rule == "collapse" else 0)
    assert any("6 of 12 runs did not converge" in warning for warning in summary.warnings)
    basis = "12 runs, 6 reached it" if rule == "collapse" else "6 runs, 0 reached it"
    assert summary.limit_states["collapse"].basis == basis
