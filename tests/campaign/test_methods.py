"""Whole campaigns on an elastic oscillator, against SciPy's solution of it."""

import numpy as np
import pytest
from scipy import optimize, signal, stats

import orchestrator
from orchestrator.campaign.replaying import replay_script
from orchestrator.store.folder import Folder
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


# A small load on a massless node whose tie snaps, after which there is no equilibrium.
STALL = """
    if ticket > 1:
        ops.node(3, 0.0, 3.0)
        ops.node(4, 0.0, 3.0)
        ops.fix(3, 0, 1, 1)
        ops.fix(4, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", 2, 1.0)
        ops.uniaxialMaterial("MinMax", 3, 2, "-max", 0.00101)
        ops.uniaxialMaterial("ElasticPP", 4, 0.002, 0.05)
        ops.element("zeroLength", 2, 2, 3, "-mat", 3, "-dir", 1)
        ops.element("zeroLength", 3, 4, 3, "-mat", 4, "-dir", 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(3, 0.001, 0.0, 0.0)
"""


@pytest.mark.parametrize("rule", ["collapse", "exclude"])
def test_runs_that_do_not_converge_are_counted_and_treated_as_asked(study, rule):
    with (study.folder / "model.py").open("a") as model:
        model.write(STALL)
    study.set(
        analysis={"method": "cloud", "scale": 0.2, "im": "PGA"},
        limit_states=LIMIT,
        uncertainty={"variables": {"ticket": {"cov": 0.5}}},
        collapse={"nonconverged": rule},
    )
    summary = study.run()
    assert summary.runs.nonconverged == summary.runs.completed == RECORDS / 2
    assert study.column("counts_as_collapse").sum() == (6 if rule == "collapse" else 0)
    assert any("6 of 12 runs did not converge" in warning for warning in summary.warnings)
    basis = "12 runs, 6 reached it" if rule == "collapse" else "6 runs, 0 reached it"
    assert summary.limit_states["collapse"].basis == basis
    assert any("did not converge decide" in warning for warning in summary.warnings)
    way = "collapse" if rule == "exclude" else "exclude"
    study.set(collapse={"nonconverged": way})
    other = study.run().limit_states["moderate"]
    both = summary.limit_states["moderate"].other_way
    assert (both.median, both.beta) == (other.median, other.beta) != (None, None)


@pytest.mark.parametrize("search", ["steps", "hunt-fill"])
def test_traced_curves_give_capacities_and_fractiles(study, search):
    study.records(5)
    analysis = {"method": "ida", "im": "PGA", "search": search, "step": 0.15}
    study.set(analysis=analysis, limit_states=LIMIT, records={"use": "records", "first": 5})
    summary = study.run()
    per_drift = (PGAS / DRIFTS)[:5]
    assert study.column("capacities/moderate/im") == pytest.approx(0.02 * per_drift, rel=0.005)
    lower, upper = (study.column(f"capacities/collapse/{end}") for end in ("lower", "upper"))
    assert np.all((lower < 0.1 * per_drift * 1.03) & (upper > 0.1 * per_drift / 1.03))
    at = summary.ida.drift.index(0.02)
    assert summary.ida.fractiles[1][at] == pytest.approx(0.02 * np.median(per_drift), rel=0.005)
    assert summary.ida.median[at] == pytest.approx(0.02 * stats.gmean(per_drift), rel=0.005)

    # Arias intensity goes as the square of the scale, so no straight line in it is elastic.
    arias = np.array([np.pi * 9.80665 / 2 * DT * np.sum(shaking(n) ** 2) for n in range(5)])
    squared, expected = orchestrator.fit(study.out, im="IA"), arias * (0.02 / DRIFTS[:5]) ** 2
    assert squared.limit_states["moderate"].median == pytest.approx(stats.gmean(expected), rel=0.01)
    assert squared.ida.median[at] == pytest.approx(stats.gmean(expected), rel=0.01)
    assert squared.ida.beta[at] == pytest.approx(np.log(expected).std(ddof=1), rel=0.01)
    # Two records pass the limit below the first step; only filling puts runs under it.
    assert any("2 curve(s) pass" in text for text in summary.warnings) == (search == "steps")


def test_cloud_to_ida_finds_the_capacities_even_past_a_crash(study):
    study.set(analysis={"method": "cloud-to-ida", "im": "PGA", "scale": 0.4}, limit_states=LIMIT)
    summary = study.run()
    assert summary.runs.total <= 3.5 * RECORDS
    assert study.column("capacities/moderate/im") == pytest.approx(PGAS * 0.02 / DRIFTS, rel=0.02)
    assert summary.scale_factors == (study.column("scale").min(), study.column("scale").max())

    study.set(analysis=study.tables["analysis"] | {"box": [1.5, 1.5]})
    boxed, inside = study.run().limit_states["moderate"], study.column("capacities/moderate/im")
    assert 3 <= np.isfinite(inside).sum() == boxed.intervals.resamples < RECORDS

    study.set(analysis={"method": "cloud-to-ida", "im": "PGA", "scale": 0.4})
    study.model("if ticket > 4: os._exit(0)")  # the top twelfth of this hypercube is one run
    study.set(uncertainty={"variables": {"ticket": {"beta": np.log(4).item() / 1.383}}})
    summary = study.run()
    assert summary.runs.crashed == 1
    assert summary.limit_states["moderate"].basis == "11 capacities"


def test_intervals_ranking_and_epsilon_come_from_the_same_runs(study):
    exact = np.log(PGAS * 0.02 / DRIFTS)
    epsilon = np.round(2 * (exact - exact.mean()) + np.cos(np.arange(RECORDS)), 3)
    rows = "".join(f"records/r{n:02d}.AT2,{epsilon[n]}\n" for n in range(RECORDS))
    (study.folder / "suite.csv").write_text("file,epsilon\n" + rows)
    study.set(
        records={"use": "suite.csv"}, analysis={"method": "ida", "im": "PGA"}, limit_states=LIMIT
    )
    study.run()
    site = {"target": 1.3, "period": 1.0}
    refit = orchestrator.fit(study.out, rank=["PGA", "SA(1.02)", "IA"], epsilon=site)
    fit, line = refit.limit_states["moderate"], stats.linregress(epsilon, exact)
    student = np.exp(stats.t.interval(0.9, RECORDS - 1, exact.mean(), stats.sem(exact)))
    assert fit.intervals.median == pytest.approx(student, rel=0.005)
    assert fit.robust.median_interval == pytest.approx(student, rel=0.05)
    assert fit.epsilon_adjusted.median == pytest.approx(
        np.exp(line.intercept + 1.3 * line.slope), rel=0.005
    )
    low, high = fit.epsilon_adjusted.intervals.median
    assert low < fit.epsilon_adjusted.median < high
    study.set(fit={"epsilon": site | {"deviation": 2.0, "target": 0.0}})
    wider = study.run().limit_states["moderate"].epsilon_adjusted
    moved = orchestrator.fit(study.out, epsilon={"target": 3.9})
    assert moved.limit_states["moderate"].epsilon_adjusted.beta == wider.beta
    assert any("target epsilon of 3.9 is extrapolated" in text for text in moved.warnings)
    assert fit.ranking[0][0] == "SA(1.02)"
    assert dict(fit.ranking)["PGA"] == pytest.approx(exact.std(ddof=1), rel=0.01)


def test_a_prior_gives_a_robust_curve_where_the_data_give_none(study):
    study.set(analysis={"method": "stripes", "levels": [0.1]}, records={"use": "records/r00.AT2"})
    assert study.run().limit_states["collapse"].robust is None
    study.set(fit={"priors": {"collapse": {"median": 2.0, "median_dispersion": 0.1}}})
    summary = study.run()
    fit = summary.limit_states["collapse"]
    assert fit.median is None and fit.robust.median == pytest.approx(2.0, rel=0.03)
    assert any("rests on its prior" in warning for warning in summary.warnings)


def test_a_mixed_model_runs_each_form_at_its_levels_and_is_reweighted_for_free(study, caplog):
    analysis = {"method": "stripes", "im": "PGA", "fiber_levels": [0.05], "levels": [0.1, 0.2]}
    frame, limit = {"use": "haselton-4"}, {"slight": {"drift": 0.003}}
    study.set(
        model=frame, analysis=analysis, limit_states=limit, records={"use": "records", "first": 3}
    )
    study.run()
    fiber, x, y = study.column("fiber"), *np.log([*map(study.column, ("im", "dcr/slight"))])
    assert np.exp(x[fiber]) == pytest.approx([0.05] * 3) and len(x) == 9
    for weight in (0.5, 0.9):
        model = orchestrator.fit(study.out, fiber_weight=weight).limit_states["slight"].parameters
        expected = np.polyfit(x, y, 1, w=np.sqrt(np.where(fiber, weight, 1 - weight)))
        assert (model["b"], model["ln_a"]) == pytest.approx(tuple(expected))

    other = orchestrator.fit(study.out, im="PGV", estimator="empirical").limit_states["slight"]
    assert other.median is None and "own measure" in other.reason

    replay_script(Folder(study.out), study.column("id")[fiber][0])
    assert "other versions" not in caplog.text

    alone = {"method": "stripes", "im": "PGA", "levels": [0.05]}
    study.set(model=frame | {"form": "fiber"}, analysis=alone)
    assert study.run().runs.executed == 0
