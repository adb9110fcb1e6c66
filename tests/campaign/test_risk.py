"""Risk from a campaign or a table, under hazards whose rates have a closed form."""

import json
import re
import shutil

import h5py
import numpy as np
import pytest
from scipy import special, stats

import orchestrator
from orchestrator import InputError

K0, K = 1e-5, 2.5
LAW = {"power_law": {"k0": K0, "k": K}}
IM_10, IM_2 = (K0 * -50 / np.log([0.9, 0.98])) ** (1 / K)
LEVELS = np.geomspace(0.001, 20, 30)


def closed_form(fit, k0=K0):
    return pytest.approx(k0 * fit.median**-K * np.exp((K * fit.beta) ** 2 / 2), rel=0.002)


def write_hazard(path, k0=K0, levels=LEVELS, heading=""):
    np.savetxt(path, np.column_stack([levels, k0 * levels**-K]), header=heading)
    return path


@pytest.fixture
def study(study):
    study.records(6)
    write_hazard(study.folder / "site.txt")
    study.set(
        analysis={"method": "ida", "im": "PGA"},
        limit_states={"moderate": {"drift": 0.02}},
        risk={"hazard": "site.txt"},
    )
    return study


@pytest.fixture
def capacities(tmp_path):
    values = 0.5 * np.exp(0.4 * stats.norm.ppf((np.arange(200) + 0.5) / 200))
    np.savetxt(tmp_path / "capacities.csv", values, header="im", comments="")
    return tmp_path / "capacities.csv"


def test_a_run_gives_the_risk_and_keeps_the_curve(study):
    summary = study.run()
    hazard = summary.hazard
    assert (hazard.im_10_in_50, hazard.im_2_in_50) == pytest.approx((IM_10, IM_2))
    for fit in summary.limit_states.values():
        found, curve = fit.risk, stats.lognorm(fit.beta, scale=fit.median)
        assert fit.annual_rate == closed_form(fit)
        assert found.probability_in_50_years == pytest.approx(1 - np.exp(-50 * fit.annual_rate))
        assert found.at_10_in_50.probability == pytest.approx(curve.cdf(IM_10))
        assert found.at_2_in_50.probability == pytest.approx(curve.cdf(IM_2))
        assert found.margin_ratio == pytest.approx(fit.median / IM_2)
        assert found.robust_rate_interval[0] < fit.annual_rate < found.robust_rate_interval[1]
    with h5py.File(study.results) as root:
        assert root["hazard/annual_rate"][()] == pytest.approx(K0 * root["hazard/im"][()] ** -K)
    assert study.run().limit_states == summary.limit_states

    write_hazard(study.folder / "site.txt", 3 * K0)
    tripled = study.run()
    fit = tripled.limit_states["collapse"]
    assert tripled.runs.executed == 0 and fit.annual_rate == closed_form(fit, 3 * K0)

    (study.folder / "site.txt").unlink()
    shutil.rmtree(study.out / "store")
    assert orchestrator.fit(study.out).limit_states == tripled.limit_states
    assert f"{fit.annual_rate:.2e}" in study.command("fit").stdout


def test_a_hazard_never_serves_another_measure(study):
    study.run()
    other = orchestrator.fit(study.out, im="PGV")
    assert other.hazard is None and other.limit_states["collapse"].annual_rate is None
    assert any("no risk in PGV" in warning for warning in other.warnings)
    assert orchestrator.fit(study.out, im="pga").limit_states["collapse"].annual_rate
    with pytest.raises(InputError, match="cannot serve for PGV"):
        orchestrator.fit(study.out, im="PGV", hazard=study.folder / "site.txt")
    path = write_hazard(study.folder / "v.txt", 1.0, 100 * LEVELS, "PGV (cm/s), rate")
    fit = orchestrator.fit(study.out, im="PGV", hazard=path).limit_states["collapse"]
    assert fit.annual_rate == closed_form(fit, 1.0)
    with pytest.raises(InputError, match="for PGV, but the fragility is in PGA"):
        orchestrator.fit(study.out, hazard=path)


def test_a_new_hazard_inherits_no_key_or_warning_of_the_old(study):
    (study.folder / "p.txt").write_text("0.01 0.9\n0.1 0.5\n1 0.3\n")
    study.set(risk={"hazard": "p.txt", "investigation_time": 50})
    assert any("has no 10 % or 2 %" in warning for warning in study.run().warnings)
    refit = orchestrator.fit(study.out, hazard=study.folder / "site.txt")
    assert refit.limit_states["collapse"].annual_rate == closed_form(refit.limit_states["collapse"])
    assert not any("has no 10 %" in warning for warning in refit.warnings)
    with pytest.raises(InputError, match="--hazard FILE"):
        orchestrator.fit(study.out, risk={"investigation_time": 1})


def test_a_design_of_models_and_an_adjusted_curve_have_rates(study):
    rows = "".join(f"records/r{n:02d}.AT2,{n % 3}\n" for n in range(6))
    (study.folder / "suite.csv").write_text("file,epsilon\n" + rows)
    study.set(
        records={"use": "suite.csv"},
        uncertainty={"method": "mvfosm", "variables": {"ticket": {"beta": 0.3}}},
        fit={"epsilon": {"target": 1.9, "period": 1.0}},
        risk=LAW,
    )
    fit = study.run().limit_states["moderate"]
    assert fit.annual_rate == closed_form(fit) and fit.risk.robust_rate is None
    assert fit.risk.epsilon_adjusted_rate == closed_form(fit.epsilon_adjusted)
    assert fit.risk.epsilon_adjusted_rate != closed_form(fit)


def test_spo2ida_has_a_rate_in_the_hazard_between_two_periods(study):
    for period in (0.5, 2.0):
        write_hazard(study.folder / f"h{period}.txt", K0 * period**-K, heading=f"SA({period})")
    del study.tables["records"]
    study.set(model={"use": "haselton-4"}, analysis={"method": "spo2ida"}, risk={"hazard": "h*"})
    summary = study.run()
    fit = summary.limit_states["collapse"]
    assert fit.annual_rate == closed_form(fit, K0 * summary.periods[0] ** -K)


@pytest.mark.parametrize(
    ("risk", "cause"),
    [
        ({"hazard": "absent.csv"}, "absent.csv: cannot be read"),
        ({"hazard": "site.txt", "im": "SA(1.0)"}, "the fragility is in PGA"),
        ({"hazard": "site.txt", "im": ["PGA", "PGV"]}, "one for each"),
        ({"hazard": ["site.txt", "site.txt"]}, "does not name its measure"),
        ({"hazard": "site.txt", "site": 0}, "from 1"),
        ({"hazard": "site.txt"} | LAW, "either"),
        ({"site": 1} | LAW, "no effect"),
        ({"power_law": {"k0": 1e-4, "k": -3}}, "power_law.k"),
        ({"hazzard": "site.txt"}, 'Did you mean "hazard"'),
    ],
)
def test_a_bad_hazard_stops_before_any_analysis(study, risk, cause):
    study.set(risk=risk)
    with pytest.raises(InputError, match=cause):
        study.run()
    assert not study.out.exists()


def test_intensities_in_warnings_have_their_unit(study):
    write_hazard(study.folder / "site.txt", levels=np.geomspace(0.1, 0.2, 5))
    study.set(analysis={"method": "ida", "im": "PGV"})
    assert "it ends at 0.2 cm/s, where" in " ".join(study.run().warnings)
    study.set(analysis={"method": "cloud", "im": "PGV"})
    assert re.search(r"below \S+ cm/s, .* is at \S+ cm/s", " ".join(study.run().warnings))


def test_check_tells_the_hazard_or_refuses_it(study):
    assert orchestrator.check(study.campaign).hazard.im_2_in_50 == pytest.approx(IM_2)
    write_hazard(study.folder / "site.txt", heading="SA(1.0)")
    done = study.command("check")
    assert done.returncode == 2 and "site.txt" in done.stderr


def test_a_table_takes_a_hazard_and_its_keys_from_the_command_line(study, capacities):
    rows = (f"S{n},0,{n}," + ",".join(map(str, n * K0 * LEVELS**-K)) for n in (1, 2))
    path = study.folder / "sites.csv"
    path.write_text("\n".join(["name,lon,lat," + ",".join(map(str, LEVELS)), *rows]))
    arguments = ("fit", capacities, "--as", "capacities", "--hazard", "sites.csv", "--json")
    assert study.command(*arguments).returncode == 2
    assert study.command(*arguments, "--set", 'hazard="sites.csv"').returncode == 2
    done = study.command(*arguments, "--set", "risk.site=2")
    printed = json.loads(done.stdout)
    assert list(printed) == ["limit_states"] and not done.stderr
    expected = 2 * K0 * 0.5**-K * np.exp((K * 0.4) ** 2 / 2)
    assert printed["limit_states"]["limit"]["annual_rate"] == pytest.approx(expected, rel=0.01)


def test_the_interval_of_a_rate_is_that_of_its_logarithm(capacities):
    fit = orchestrator.fit_table(capacities, "capacities", risk=LAW).limit_states["limit"]
    # By the delta method: the variances of the mean and of beta are beta^2 / n and half that.
    deviation = np.hypot(K, K**2 * 0.4 / np.sqrt(2)) * 0.4 / np.sqrt(200)
    expected = stats.lognorm(deviation, scale=fit.annual_rate)
    assert fit.risk.robust_rate_interval == pytest.approx(expected.interval(0.9), rel=0.02)
    assert fit.risk.robust_rate == pytest.approx(expected.mean(), rel=0.015)


@pytest.mark.parametrize(
    ("first", "last", "doubt"), [(0.01, 5, ""), (0.4, 5, "starts at 0.4"), (0.01, 0.5, "ends at")]
)
def test_a_curve_that_covers_too_little_draws_a_warning(capacities, caplog, first, last, doubt):
    path = write_hazard(capacities.with_name("h.txt"), levels=np.geomspace(first, last, 9))
    orchestrator.fit_table(capacities, "capacities", hazard=path)
    said = [message for message in caplog.messages if "covers too little" in message]
    assert [doubt in message for message in said] == [True] * bool(doubt)


def write_logit_stripes(path, slope):
    im = np.exp(np.linspace(-3, 3, 7) / slope)
    exceeded = np.round(1000 * special.expit(slope * np.log(im)))
    rows = np.column_stack([im, np.full(7, 1000), exceeded])
    np.savetxt(path, rows, "%g", ",", header="im,runs,exceeded", comments="")


@pytest.mark.parametrize(("slope", "heavy"), [(2.6, True), (8.0, False)])
def test_flat_log_odds_are_blamed_and_not_the_hazard_curve(tmp_path, caplog, slope, heavy):
    write_logit_stripes(tmp_path / "t.csv", slope)
    hazard = write_hazard(tmp_path / "h.txt", levels=np.geomspace(0.01, 100, 30))
    found = orchestrator.fit_table(tmp_path / "t.csv", "stripes", estimator="logit", hazard=hazard)
    said = [message for message in caplog.messages if "may be too high" in message]
    assert len(said) == heavy and "starts lower" not in caplog.text
    for message in said:
        lognormal = float(re.search(r"gives (\S+)\. ", message)[1])
        assert lognormal == closed_form(found.limit_states["limit"]) and "slope of 2.6" in message


def test_a_rate_is_not_called_both_too_high_and_too_low(tmp_path, caplog):
    write_logit_stripes(tmp_path / "t.csv", 2.6)
    levels = np.geomspace(0.1, 100, 30)
    np.savetxt(tmp_path / "h.txt", np.column_stack([levels, 1e-5 * levels**-4]))
    options = {"estimator": "logit", "hazard": tmp_path / "h.txt"}
    orchestrator.fit_table(tmp_path / "t.csv", "stripes", **options)
    assert "may be too high" in caplog.text and "too low" not in caplog.text


def test_the_ends_of_an_empirical_curve_draw_warnings(tmp_path, caplog):
    (tmp_path / "t.csv").write_text("im,runs,exceeded\n0.5,20,2\n1.0,20,10\n1.2,20,17\n")
    levels = np.geomspace(0.3, 9, 9)
    np.savetxt(tmp_path / "h.txt", np.column_stack([levels, 1e-3 / levels]))
    options = {"estimator": "empirical", "hazard": tmp_path / "h.txt"}
    orchestrator.fit_table(tmp_path / "t.csv", "stripes", **options)
    assert "a line to the origin" in caplog.text and "probability of 0.85" in caplog.text


def test_a_prior_alone_gives_a_robust_rate_alone(tmp_path):
    (tmp_path / "t.csv").write_text("im,runs,exceeded\n0.01,5,0\n")
    prior = {"median": 2.0, "median_dispersion": 0.3, "beta": 0.4, "beta_dispersion": 0.001}
    found = orchestrator.fit_table(tmp_path / "t.csv", "stripes", priors={"limit": prior}, risk=LAW)
    fit = found.limit_states["limit"]
    assert fit.annual_rate is None and fit.risk.margin_ratio is None
    expected = K0 * 2.0**-K * np.exp((K * 0.5) ** 2 / 2)
    assert fit.risk.robust_rate == pytest.approx(expected, rel=0.05)


def test_rates_that_rest_on_a_tail_draw_warnings(tmp_path, capacities, caplog):
    orchestrator.fit_table(capacities, "capacities", risk=LAW)
    assert not caplog.messages
    (tmp_path / "few.csv").write_text("im\n0.2\n0.5\n0.6\n1.1\n2.9\n")
    orchestrator.fit_table(tmp_path / "few.csv", "capacities", risk=LAW)
    assert "ruled by a few" in caplog.text
    caplog.clear()
    orchestrator.fit_table(capacities, "capacities", risk={"power_law": {"k0": K0, "k": 8}})
    assert "form of the curve's tail" in caplog.text
