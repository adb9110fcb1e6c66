"""The page of each kind of campaign, and of several at once."""

import re

import numpy as np
import pandas as pd
import pytest

import orchestrator
from orchestrator import InputError
from orchestrator.campaign.findings.estimate import Estimate, Risk
from orchestrator.campaign.findings.evidence import Evidence
from orchestrator.campaign.findings.risk import doubts_of_rates
from orchestrator.campaign.ledger import Ledger
from orchestrator.campaign.plan_tree import plan_tree
from orchestrator.campaign.planning import prepare
from orchestrator.campaign.procedure import procedure_of
from orchestrator.campaign.stored import replayed
from orchestrator.outcome import Outcome
from orchestrator.reporting import catalogue
from orchestrator.reporting.figures import plot
from orchestrator.reporting.page import write_report
from orchestrator.solver.run import Result
from orchestrator.store.folder import Folder
from orchestrator.store.writer import writing
from tests.campaign.test_structures import BUILDING
from tests.reporting.pages import Page, series
from tests.studies import DT, HEIGHT, PERIOD, TICKETS, G, Study, shaking

MILD = {"mild": {"drift": 0.02}}
STRENGTH = {"strength": {"cov": 0.2}}
LAW = {"power_law": {"k0": 1e-10, "k": 5}}


def page_of(study, summary):
    page = Page(write_report(Folder(study.out), summary, figures=False))
    assert "could not be drawn" not in page.text
    return page


def drawn(study, summary, name, label, **options):
    ax = plot(Folder(study.out), summary, name, **options)
    return next(line for line in ax.lines if line.get_label().startswith(label)).get_data()


def test_a_cloud_shows_its_regression(study):
    study.model(strength=2.0)
    study.records(12)
    study.set(limit_states=MILD, collapse={"drift": 0.4})
    summary = study.run()
    page = page_of(study, summary)
    assert {"cloud-mild", "fragility-collapse"} <= set(page.figures) and "frame" not in page.figures
    assert 'No fit for "collapse": no run reached it' in page.text[:900]
    slope, intercept = np.polyfit(np.log(study.column("im")), np.log(study.column("dcr/mild")), 1)
    im, median = drawn(study, summary, "cloud", "Median")
    assert median == pytest.approx(np.exp(intercept) * im**slope)


def test_stripes_show_their_fractions_and_percentiles(study):
    study.model(strength=2.0)
    study.records(7)
    levels = [0.1, 0.25, 0.6, 1.2, 3.0]
    study.set(analysis={"method": "stripes", "levels": levels}, limit_states=MILD)
    summary = study.run()
    assert "scaled to 0.1, 0.25, 0.6, 1.2 and 3 g" in page_of(study, summary).text
    drift, fell = (study.column(k).reshape(7, 5) for k in ("peak_drift", "counts_as_collapse"))
    im, share = drawn(study, summary, "fragility", "Observed share", limit_state="mild")
    assert im == pytest.approx(levels) and share == pytest.approx((drift >= 0.02).mean(axis=0))
    median = np.where(fell.sum(axis=0) > 3, np.nan, 100 * np.median(drift, axis=0))
    assert np.isnan(median[-1])
    assert drawn(study, summary, "stripes", "Median")[0] == pytest.approx(median, nan_ok=True)


def test_a_traced_ida_of_an_elastic_oscillator_has_straight_percentiles(study):
    study.set(
        analysis={"method": "ida", "search": "steps", "step": 0.3}, output={"histories": False}
    )
    summary = study.run()
    page = page_of(study, summary)
    assert "drift-history" not in page.figures and "in steps of 0.3 g" in page.text
    assert "method, in steps of 0.01 s, with at least 4 periods" in page.text
    assert "4 of 4 capacities censored or known only within bounds" in page.text
    drift, im = (each[:15] for each in drawn(study, summary, "ida", "Median"))
    assert im == pytest.approx(drift / 100 * HEIGHT * (2 * np.pi / PERIOD) ** 2 / G, rel=0.01)


@pytest.mark.parametrize(
    ("tables", "figures", "words"),
    [
        ({"analysis": {"method": "cloud-to-ida"}}, {"cloud", "ida"}, "Miano A, Jalayer F, Ebra"),
        ({"analysis": {"method": "adaptive"}}, {"ida"}, "capacities were bracketed for 4 of them"),
        ({"analysis": {"method": "pushover"}}, {"pushover", "modes"}, "The peak base shear is"),
        ({"analysis": {"method": "spo2ida"}}, {"ida", "pushover"}, "No response history was run"),
        (
            {
                "analysis": {"method": "spo2ida"},
                "uncertainty": {"method": "fosm", "variables": STRENGTH},
            },
            {"tornado-collapse", "variables", "fragility"},
            "from the fragilities of 3 models by the first-order",
        ),
    ],
)
def test_other_methods(study, tables, figures, words):
    study.model(strength=2.0)
    study.set(limit_states=MILD, **tables)
    page = page_of(study, study.run())
    assert figures <= set(page.figures) and words in page.text


@pytest.mark.parametrize("upright", [True, False])
def test_verticals_that_went_unused_are_mentioned(study, upright):
    for seed, name in enumerate(["east", "up"]):
        np.savetxt(study.folder / f"{name}.txt", shaking(seed))
    manifest = f'units = "g"\ndt = {DT}\n[[records]]\nfile = "east.txt"\n'
    (study.folder / "suite.toml").write_text(manifest + 'vertical = "up.txt"' * upright)
    study.set(records={"use": "suite.toml"})
    assert ("Vertical components were not applied." in page_of(study, study.run()).text) == upright


def test_a_3d_building_has_profiles_in_each_direction(study):
    (study.folder / "own.py").write_text(BUILDING)
    for side, name in enumerate("xy"):
        np.savetxt(study.folder / f"gm_{name}.txt", shaking(side, 2.0))
    study.set(
        model={"script": "own.py", "g": G, "floor_nodes": [100, 101, 102]},
        records={"use": "gm*.txt", "dt": DT, "units": "g", "components": "first"},
    )
    summary = study.run()
    assert "The runs give no fragility curve" in page_of(study, summary).text
    drift, _ = drawn(study, summary, "drift-profile-2", "No collapse")
    assert drift == pytest.approx(100 * study.column("storey_peak_drift")[0, 2:])
    peaks, _ = drawn(study, summary, "acceleration-profile-2", "No collapse")
    assert peaks[0] == pytest.approx(np.abs(shaking(1, 2.0)).max())


def test_failures_are_shown_with_their_cause_and_a_bad_figure_costs_only_itself(study, monkeypatch):
    study.model("raise ValueError('<img src=x> broke')")
    study.records(2)
    study.set(records={"use": "records", "first": 2}, uncertainty=TICKETS)
    summary = study.run()
    page = page_of(study, summary)
    assert "Crashed: 2 runs" in page.text and "<img src=x> broke" in page.text
    assert "img" not in page.tags and summary.failures[0].id in page.text

    monkeypatch.setitem(catalogue.KINDS, "modes", catalogue.Kind("structure", lambda *_: 1 / 0))
    broken = Page(write_report(Folder(study.out), summary, figures=False))
    assert "The figure modes could not be drawn" in broken.text
    assert broken.figures == [name for name in page.figures if name != "modes"]


def invented(study, share=1.0):
    """Stores made-up results for a campaign, and gives the lock and the ledger."""
    plan, _ = prepare(study.campaign)
    ledger, rng = Ledger(plan, lambda *_: None, retry_failed=False), np.random.default_rng(0)
    results = []
    for run_id, (trial,) in list(ledger.waiting.items())[: round(share * len(ledger.waiting))]:
        im = plan.intensities[plan.cases[trial.case].record] * trial.scale
        drift = min(0.06 * im * rng.lognormal(0, 0.5), 0.1)
        outcome = Outcome.COLLAPSED if drift == 0.1 else Outcome.COMPLETED
        peaks = {"peak_drifts": (drift,), "floor_accelerations": (im, 2 * im)}
        results.append((run_id, Result(outcome, seconds=1.0, **peaks)))
    with writing(Folder(study.out)) as writer:
        writer.write_plan(plan_tree(plan), "")
        writer.commit(results, {}, {})


@pytest.mark.parametrize("share", [0, 0.5])
def test_an_unfinished_campaign_is_reported_under_another_lock_without_its_model(study, share):
    study.set(output={"histories": False}, limit_states=MILD)
    invented(study, share)
    (study.folder / "model.py").unlink()
    with writing(Folder(study.out)):
        page = page_of(study, None)
    assert "Unfinished" in page.text[:200] and f"{4 * share:.0f} of about 4 runs" in page.text


def test_an_unfinished_search_is_told_to_go_on_and_not_to_change(study):
    study.set(analysis={"method": "ida"}, output={"histories": False})
    plan, _ = prepare(study.campaign)
    stood = Result(Outcome.COMPLETED, peak_drifts=(0.01,), floor_accelerations=(0.1, 0.2))
    firsts = [(plan.run_id(t.case, t.scale), stood) for t in procedure_of(plan).start()]
    with writing(Folder(study.out)) as writer:
        writer.write_plan(plan_tree(plan), "")
        writer.commit(firsts, {}, {})
    done = study.command("fit")
    assert "collapse: not yet reached under r00" in done.stdout
    assert "Finish the campaign" in done.stderr and "stronger shaking" not in done.stderr


def test_ten_thousand_runs_make_a_small_page(study):
    study.records(250)
    study.set(
        output={"histories": False},
        limit_states={f"state {k}": {"drift": 0.01 * k} for k in (1, 2, 3)},
        uncertainty=TICKETS | {"samples": 40},
    )
    invented(study)
    assert "10,000 runs" in page_of(study, None).text
    assert (study.out / "report.html").stat().st_size < 5e6


def test_a_comparison_overlays_one_measure_and_parts_two(tmp_path):
    study, fits = Study(tmp_path), {}
    study.records(30)
    for name, im, drift in (
        ("a/out", "SA(T1)", 0.02),
        ("b/out", "SA(1.0)", 0.03),
        ("=c", "PGA", 0.02),
    ):
        study.out = tmp_path / name
        study.set(
            analysis={"method": "cloud", "im": im},
            limit_states={"mild": {"drift": drift}},
            output={"histories": False},
        )
        invented(study)
        fits[name] = orchestrator.fit(study.out).limit_states["mild"]
    folders = [tmp_path / name for name in fits]
    page = Page(orchestrator.report(*folders, out=tmp_path / "all"))
    assert {"fragility-mild", "fragility-mild-2"} <= set(page.figures)
    assert "different measures" in page.text and '"mild" is not defined alike' in page.text

    overlaid = tmp_path / "all" / "comparison-figures" / "fragility-mild.csv"
    assert set(pd.read_csv(overlaid)["series"]) == {"a/out", "b/out"}
    im, probability = series(overlaid, "b/out")
    assert np.interp(0.5, probability, im) == pytest.approx(fits["b/out"].median, rel=1e-3)
    table = pd.read_csv(tmp_path / "all" / "comparison.csv").query("limit_state == 'mild'")
    assert list(table["median"]) == pytest.approx([fit.median for fit in fits.values()])
    assert list(table["runs"]) == [30] * 3
    with pytest.raises(InputError, match="is named twice"):
        orchestrator.report(folders[0], folders[0], out=tmp_path / "all")


def test_a_rate_from_below_every_run_is_said_to_be_extrapolated(study):
    study.records(30)
    study.set(output={"histories": False}, limit_states={"mild": {"drift": 0.005}}, risk=LAW)
    invented(study)
    summary = orchestrator.fit(study.out)
    weakest = orchestrator.open_results(study.out).runs["im"].min()
    assert summary.limit_states["mild"].risk.deaggregation.median_im < weakest
    text = page_of(study, summary).text
    assert f"the weakest run is at {weakest:.3g} g, so it is extrapolated" in text
    assert "Every scale factor is 1.00." in text


@pytest.mark.parametrize(
    ("rates", "robust", "doubts"),
    [
        ((3, 2, 1), (3, 2, 2.05), []),
        ((1, 2, 1), (1, 2, 1), [("annual", "mild", "worse")]),
        ((3, 2, 1), (4, 2, 3), [("robust", "worse", "collapse")]),
    ],
)
def test_a_milder_limit_state_with_a_lower_rate_is_flagged(study, rates, robust, doubts):
    study.set(limit_states={**MILD, "worse": {"drift": 0.04}}, output={"histories": False})
    invented(study)
    estimates = {
        name: Estimate(annual_rate=rate, risk=Risk(robust_rate=mean))
        for name, rate, mean in zip(("mild", "worse", "collapse"), rates, robust, strict=True)
    }
    said = " ".join(doubts_of_rates(Evidence(replayed(Folder(study.out))), estimates))
    assert re.findall(r'The (\w+) rate of "(\w+)", \S+ is under that of "(\w+)"', said) == doubts


def test_a_lone_column_has_no_governing_member_and_runs_are_counted_whole(study):
    study.records(12)
    study.set(model={"use": "bridge-column"}, analysis={"method": "stripes", "levels": [9.0]})
    summary = study.run()
    assert summary.runs.collapsed
    page = page_of(study, summary)
    assert "governing-member-collapse" not in page.figures and "5 % in mode 1," in page.text
    assert not (plot(Folder(study.out), summary, "outcomes").get_yticks() % 1).any()
