"""One campaign with nearly every figure, and names that try to be more than text."""

import csv
import inspect
import re
import shutil
import tomllib
import unicodedata
from collections import Counter

import h5py
import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import signal, stats

import orchestrator
from orchestrator import InputError
from orchestrator.campaign.keys.file import CampaignFile
from orchestrator.reading.toml import read_toml
from orchestrator.reporting import methods, wording
from orchestrator.reporting.figure_files import figure_name, write_figures
from orchestrator.reporting.figures import plot
from orchestrator.reporting.references import WORKS
from orchestrator.reporting.settings import settings_of
from orchestrator.solver.excitation import excitation_of
from orchestrator.solver.presets import FAST
from orchestrator.solver.run import Motion
from orchestrator.store.folder import Folder
from tests.reporting.pages import Page, series
from tests.studies import DT, Study, shaking, write_at2

STATE = "=$a_1$ <script>x</script> ../../up"
RECORD = "_<b>$r^$&amp;"
K0, K = 2e-4, 2.5
FIGURES = {
    *("fragility", "fragility-collapse", "fragility-members", "hazard", "deaggregation"),
    *("ida", "ida-members", "frame", "modes", "pushover", "drift-profile", "acceleration-profile"),
    *("governing-storey", "governing-member-members", "drift-history", "dcr-history-members"),
    *("spectra", "ranking-collapse", "variables", "sensitivity-collapse", "outcomes"),
    "fragility-a_1-script-x-script-up",
}


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("frame"))
    (study.folder / "records" / "r00.AT2").unlink()
    write_at2(study.folder / "records" / f"{RECORD}.AT2", shaking(0))
    study.set(
        model={"use": "haselton-4"},
        analysis={"method": "ida"},
        limit_states={STATE: {"drift": 0.02}, "members": {"capacity": "near_collapse"}},
        uncertainty={"seed": 7, "variables": {"beam.theta_p": {"cov": 0.6}}},
        fit={"rank": ["PGA", "PGV"]},
        risk={"power_law": {"k0": K0, "k": K}},
    )
    study.set(output={"report": True})
    study.summary = study.run()
    study.page_of_the_run = Page(study.out / "report.html")
    orchestrator.report(study.out)
    study.csv = lambda name, *which: series(study.out / "figures" / f"{name}.csv", *which)
    return study


def fitted(frame):
    """The collapse curve, by hand from the capacities in the results file."""
    logs = np.log(frame.column("capacities/collapse/im"))
    return np.exp(logs.mean()), logs.std(ddof=1)


def test_a_run_writes_the_page_and_report_saves_each_figure(frame):
    page = frame.page_of_the_run
    assert set(page.figures) >= FIGURES and "could not be drawn" not in page.text
    saved = {path.name for path in (frame.out / "figures").glob("[!.]*")}
    assert saved == {f"{name}.{kind}" for name in page.figures for kind in ("png", "pdf", "csv")}
    assert (frame.out / "figures" / "ida.png").read_bytes().startswith(b"\x89PNG")
    assert b"/Type3" not in (frame.out / "figures" / "ida.pdf").read_bytes()


def test_the_page_opens_with_the_answer_and_ends_with_the_methods(frame):
    text, (median, beta) = frame.page_of_the_run.text, fitted(frame)
    assert f"median SA(T1) of {median:#.3g} g and a dispersion of {beta:.2f}" in text[:400]
    for warning in frame.summary.warnings:
        assert text.index(warning) < text.index("Hazard and risk")
    for words in ("Latin hypercube sampling with the seed 7", "Vamvatsikos D, Cornell CA (2002)"):
        assert words in text
    assert "Ugurhan" not in text
    campaign = read_toml(frame.campaign, CampaignFile)
    assert CampaignFile.model_validate(tomllib.loads("\n".join(settings_of(campaign)))) == campaign


def test_the_answer_gives_its_period_its_hazard_and_the_interval_of_its_rate(frame):
    opening = frame.page_of_the_run.text.partition("Hazard and risk")[0]
    ends = frame.summary.limit_states["collapse"].risk.robust_rate_interval
    interval = " ".join(wording.span(ends, wording.rate).split())
    assert f"90 % credible interval of {interval}" in opening and "T1 = 0.941 s" in opening
    assert f"Hazard: {frame.summary.hazard.source}" in opening


def test_the_methods_and_captions_say_what_was_done_and_no_more(frame):
    text = frame.page_of_the_run.text
    for words in ("5 % in modes 1 and 3", "lost 20 % of its peak", "one horizontal component"):
        assert words in text
    assert "It is halved" not in text and "A cross at the right" not in text
    tapered = np.pad(shaking(0) * np.geomspace(1, 0.01, len(shaking(0))), (1000, 1000))
    excitation = excitation_of(Motion(DT, tapered), FAST, 0.94)
    assert excitation.at_rest and "quiet start was skipped" in text
    assert max(stride for _, stride in excitation.stretches) == 3 and "Up to three steps" in text


def test_every_citation_has_its_reference():
    sentences = re.sub(r'"\s+(yield )?f?"', " ", inspect.getsource(methods)).replace("(", "")
    cited = re.findall(r"[A-Z]\w+(?: and [A-Z]\w+| et al\.)? \d{4}\)", " ".join(sentences.split()))
    assert {words.removesuffix(")") for words in cited} == set(WORKS)


def test_the_tables_give_the_closed_form_of_the_risk(frame):
    median, beta = fitted(frame)
    rate = K0 * median**-K * np.exp((K * beta) ** 2 / 2)
    fit, risk, *_ = (row for row in frame.page_of_the_run.rows if row and row[0][:8] == "collapse")
    assert float(fit[1].split()[0]) == pytest.approx(median, rel=0.005)
    mantissa, _, power = unicodedata.normalize("NFKC", risk[1]).split()
    assert float(mantissa) * 10.0 ** -int(power[3:]) == pytest.approx(rate, rel=0.01)
    assert float(risk[2].split()[0]) == pytest.approx(100 * (1 - np.exp(-50 * rate)), rel=0.05)


def test_the_fragility_figure_holds_the_curve_and_the_capacities(frame):
    median, beta = fitted(frame)
    im, probability = frame.csv("fragility-collapse", "Point estimate")
    assert probability == pytest.approx(stats.lognorm.cdf(im, beta, scale=median), abs=1e-9)
    im, share = frame.csv("fragility-collapse", "Observed capacities")
    assert im[1:] == pytest.approx(np.sort(frame.column("capacities/collapse/im")))
    assert share == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    drift, middle = frame.csv("ida", "Median", "collapse")
    assert (*drift, *middle) == pytest.approx((10, np.median(im[1:])))


def test_the_deaggregation_of_a_power_law_is_lognormal_like(frame):
    im, rate = frame.csv("hazard", "Hazard curve")
    assert rate == pytest.approx(K0 * im**-K)
    median, beta = fitted(frame)
    im, density = frame.csv("deaggregation", "collapse")
    whole = median**-K * np.exp((K * beta) ** 2 / 2)
    exact = stats.lognorm.cdf(im, beta, scale=median) * K * im**-K / whole
    assert density[1:-1] == pytest.approx(exact[1:-1], abs=0.01 * exact.max())


def test_a_spectrum_agrees_with_scipys_oscillator(frame):
    periods, sa = frame.csv("spectra", "Records", "r01")
    ground = shaking(1)
    for period, drawn in zip(periods[12::8], sa[12::8], strict=True):
        omega = 2 * np.pi / period
        oscillator = [omega**2], [1, 0.1 * omega, omega**2]
        response = signal.lsim(oscillator, ground, DT * np.arange(len(ground)))[1]
        assert drawn == pytest.approx(np.abs(response).max(), rel=1e-3)


def test_profiles_and_histories_are_of_the_runs_either_side_of_collapse(frame):
    record, fell, im = map(frame.column, ("record", "counts_as_collapse", "im"))
    first = np.array([np.flatnonzero((record == name) & fell)[0] for name in dict.fromkeys(record)])
    drifts = frame.column("storey_peak_drift")
    drift, storey = frame.csv("drift-profile", "Short of collapse (4")
    assert drift == pytest.approx(100 * np.median(drifts[first - 1], axis=0))
    assert list(storey) == [1, 2, 3, 4]
    peaks, _ = frame.csv("acceleration-profile", "Short of collapse (4")
    assert peaks == pytest.approx(np.median(frame.column("floor_acceleration")[first - 1], axis=0))

    counts = Counter(f"Storey {1 + worst}" for worst in drifts[first].argmax(axis=1))
    shares = zip(*frame.csv("governing-storey", "collapse"), strict=True)
    assert {name: share / 25 for share, name in shares if share} == counts
    shares = zip(*frame.csv("governing-member-collapse", "collapse"), strict=True)
    members = Counter(frame.column("governing/near_collapse")[first])
    assert {name: share / 25 for share, name in shares} == members

    middle = first[np.argsort(im[first])[1]]
    for row in (middle - 1, middle):
        label = f"{record[row]} at {im[row]:#.3g}"
        stored = frame.column(f"histories/{frame.column('id')[row]}/drift")
        assert frame.csv("drift-history", label)[1] == pytest.approx(
            100 * stored[:, drifts[row].argmax()]
        )


def test_the_structure_is_drawn_to_its_published_size_and_strength(frame):
    x, y = frame.csv("frame", "Column")
    assert (x.max(), y.max()) == pytest.approx((3 * 6.096, 4.572 + 3 * 3.962))
    for mode in (1, 2, 3):
        sway, _ = frame.csv("modes", f"Mode {mode}")
        assert np.count_nonzero(np.diff(np.sign(sway[1:]))) == mode - 1
    # A separate model of the frame gives 0.229, under nearly the same pattern.
    assert frame.csv("pushover", "Pushover")[1].max() == pytest.approx(0.229, rel=0.03)


def test_the_pushover_is_no_run_of_the_campaign_and_is_never_repeated(frame, tmp_path):
    assert frame.summary.runs.total == frame.summary.runs.executed == len(frame.column("id"))
    with h5py.File(frame.results) as root:
        assert list(root["pushovers"]) == [root.attrs["base_pushover"]]
    alone = tmp_path / "alone"
    alone.mkdir()
    shutil.copy(frame.results, alone)
    drawn = plot(Folder(alone), frame.summary, "pushover").lines[0].get_ydata()
    assert drawn == pytest.approx(frame.csv("pushover", "Pushover")[1])

    other = frame.folder / "static.toml"
    other.write_text('model = {use = "haselton-4"}\nanalysis = {method = "pushover"}\n')
    runs = orchestrator.run(other, out=alone, workers=0, report=False).runs
    assert (runs.executed, runs.reused) == (0, 1)


def test_names_stay_text(frame):
    page = frame.page_of_the_run
    assert not page.tags & {"script", "img"} and page.rows[1][0].startswith(STATE)
    assert STATE in page.drawn and [RECORD] in [row[:1] for row in page.rows]
    assert {path.name for path in frame.out.iterdir()} == {
        *("figures", "report.html", "results.h5", "store")
    }
    for path in (frame.out / "figures").glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)
    assert frame.csv("fragility", f"'{STATE}") and frame.csv("spectra", "Records", RECORD)


def test_file_names_are_plain_and_never_collide():
    taken = []
    for name in ("Mild", "mild", "../mild", "轻微", "严重", "é" * 300):
        taken.append(figure_name(["cloud", name], taken))
    assert taken == [
        *("cloud-mild", "cloud-mild-2", "cloud-mild-3", "cloud-x", "cloud-x-2"),
        "cloud-" + "e" * 40,
    ]


def test_only_our_own_stale_figures_are_removed(frame, tmp_path):
    figures = shutil.copytree(frame.out / "figures", tmp_path / "figures")
    for path in (figures / "mine.png", figures / "ida.svg", tmp_path / "outside.png"):
        path.touch()
    with (figures / ".written").open("a") as listing:
        listing.write("../outside\n")
    write_figures(figures, {})
    assert {path.name for path in figures.glob("[!.]*")} == {"mine.png", "ida.svg"}
    assert (tmp_path / "outside.png").exists()


def test_a_figure_goes_onto_the_users_axes_in_the_measure_fitted(frame):
    folder, ax = Folder(frame.out), Figure().add_subplot()
    in_pga = orchestrator.fit(frame.out, im="PGA")
    assert plot(folder, in_pga, "fragility", ax, limit_state=STATE) is ax
    assert ax.get_xlabel() == "PGA (g)" and ax.get_legend().get_title().get_text() == STATE
    steps = next(line for line in ax.lines if line.get_label() == "Observed capacities")
    assert stats.gmean(steps.get_xdata()[1:]) == pytest.approx(in_pga.limit_states[STATE].median)

    with mpl.rc_context({"text.usetex": True, "font.size": 30}):
        before = dict(dict.items(mpl.rcParams))
        own = plot(folder, frame.summary, "modes")
        assert dict(dict.items(mpl.rcParams)) == before
    assert own.xaxis.label.get_size() == 7

    for name, options, complaint in [
        ("tornado", {}, r"Choose from: fragility, ida, hazard, .*outcomes\.$"),
        ("ida", {"limit_state": "member"}, 'Did you mean "members"'),
        ("modes", {"limit_state": "members"}, "Leave out limit_state"),
    ]:
        with pytest.raises(InputError, match=complaint):
            plot(folder, frame.summary, name, **options)


# Whether each figure has a size, lines or markers within its axes, and all of its text in view.
INSPECTION = """[...document.querySelectorAll("figure")].map(figure => {
    const svg = figure.querySelector("svg"), box = svg.getBoundingClientRect();
    const inked = [...svg.querySelectorAll("[clip-path]")].filter(e => {
        const b = e.getBBox(); return b.width > 0 && b.height > 0; });
    const strays = [...svg.querySelectorAll("text")].filter(e => {
        const b = e.getBoundingClientRect();
        return b.left < box.left - 2 || b.right > box.right + 2 || b.bottom > box.bottom + 2; });
    return {id: figure.id, width: box.width, inked: inked.length,
            strays: strays.map(e => e.textContent)};
})"""


@pytest.mark.parametrize("width", [1200, 380])
def test_chromium_draws_every_figure_with_no_error_and_no_request(frame, chromium, width):
    page = frame.out / "report.html"
    requests, said = chromium.open(page, width)
    assert len(requests) == 1 and requests[0].endswith("/report.html") and not said
    found = chromium.evaluate(INSPECTION)
    assert len(found) == len(frame.page_of_the_run.figures)
    assert [
        each for each in found if each["width"] < 300 or not each["inked"] or each["strays"]
    ] == []
    assert chromium.evaluate("document.documentElement.scrollWidth") <= width


def test_chromium_would_notice_a_request(chromium, tmp_path):
    (tmp_path / "page.html").write_text('<img src="missing.png">')
    requests, said = chromium.open(tmp_path / "page.html")
    assert requests[1].endswith("missing.png") and said
