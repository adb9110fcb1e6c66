"""The structure of each export. `make check-exports` has the real programs read them."""

import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import special, stats

import orchestrator
from orchestrator import InputError
from orchestrator.fragility import Fragility
from orchestrator.motions import Modes, parse_measure
from orchestrator.reporting.exports.curves import warn_of_crossings
from orchestrator.reporting.exports.measure_names import openquake_imt, pelicun_demand
from orchestrator.reporting.exports.nrml import openquake_names
from orchestrator.reporting.exports.tabulation import tabulated
from orchestrator.store.packs import Packs
from tests.reporting import exported
from tests.reporting.exported import IN_ORDER, LEVELS, MODERATE, RECORDS, SLIGHT, read

IM = np.geomspace(0.003, 30, 500)


@pytest.fixture(scope="module")
def ida(tmp_path_factory):
    return exported.ida(tmp_path_factory.mktemp("ida"))


@pytest.fixture(scope="module")
def cloud(tmp_path_factory):
    return exported.cloud(tmp_path_factory.mktemp("cloud"))


@pytest.fixture
def export(tmp_path):
    def paths_by_name(study, to, **options):
        paths = orchestrator.export(study.out, to=to, out=tmp_path / "out", **options)
        assert {path.parent for path in paths} == {tmp_path / "out"}
        return {path.name: path for path in paths}

    return paths_by_name


def found(path, tag):
    return ElementTree.parse(path).findall(f".//{{*}}{tag}")


def numbers(text):
    return np.array(re.split(r"[\s,]+", text.strip()), dtype=float)


def discrete(path):
    levels = numbers(found(path, "imls")[0].text)
    return [np.interp(IM, [0, *levels], [0, *numbers(p.text)]) for p in found(path, "poes")]


def moments(path):
    return [(float(p.get("mean")), float(p.get("stddev"))) for p in found(path, "params")]


def five_parameters(p):
    collapse = special.expit(p["alpha_0"] + p["alpha_1"] * np.log(IM))
    standing = stats.norm.cdf(p["ln_a"] + p["b"] * np.log(IM), scale=p["sigma"])
    return collapse + (1 - collapse) * standing


@pytest.mark.parametrize("kind", ["continuous", "discrete"])
def test_nrml_is_laid_out_as_openquakes_own(ida, export, shared, kind):
    ours = ElementTree.parse(export(ida, "nrml")[f"fragility-{kind}.xml"])
    theirs = ElementTree.parse(shared / f"data/exports/openquake_fragility_{kind}.xml")
    for one, other in zip(ours.iter(), theirs.iter(), strict=True):
        assert one.tag == other.tag
        assert set(one.attrib) ^ set(other.attrib) <= {"noDamageLimit", "shape"}


def test_nrml_holds_moments_and_probabilities_in_order_of_severity(ida, export):
    paths = export(ida, "nrml", id="CR/LFM+DUH/H:4")
    continuous = paths["fragility-continuous.xml"]
    tables = discrete(paths["fragility-discrete.xml"])
    fits = [ida.summary.limit_states[name] for name in IN_ORDER]
    capacities = [stats.lognorm(fit.beta, scale=fit.median) for fit in fits]
    for k, (capacity, written) in enumerate(zip(capacities, moments(continuous), strict=True)):
        assert written == pytest.approx((capacity.mean(), capacity.std()), rel=1e-12)
        this_or_worse = np.max([each.cdf(IM) for each in capacities[k:]], axis=0)
        assert tables[k] == pytest.approx(this_or_worse, abs=6e-4)
    assert found(continuous, "limitStates")[0].text == "1_1 b_legere_b x collapse"
    assert all(name in found(continuous, "description")[0].text for name in IN_ORDER[:3])
    assert found(continuous, "imls")[0].get("imt") == "SA(1.0)"
    assert found(continuous, "fragilityFunction")[0].get("id") == "CR/LFM+DUH/H:4"


def test_names_that_openquake_refuses_stay_distinct():
    names = ["a b", "a_b", "a/b", "no_damage", "集", "集集", "LS-1", "x" * 80]
    expected = ["a_b_2", "a_b", "a_b_3", "no_damage_2", "limit_state", "limit_state_2", "LS_1"]
    assert list(openquake_names(names).values()) == [*expected, "x" * 70]


def test_a_curve_that_is_not_lognormal_becomes_one_only_on_request(cloud, export, caplog):
    expected = five_parameters(cloud.summary.limit_states[MODERATE].parameters)
    paths = export(cloud, "nrml", limit_states=MODERATE)
    assert list(paths) == ["fragility-discrete.xml"]
    assert "No continuous model" in caplog.text
    assert discrete(paths["fragility-discrete.xml"])[0] == pytest.approx(expected, abs=6e-4)

    (row,) = read(export(cloud, "pelicun", limit_states=MODERATE)["pelicun-fragility.csv"])
    levels, probabilities = map(numbers, row["LS1-Theta_0"].split("|"))
    assert (row["LS1-Family"], *probabilities[[0, -1]]) == ("multilinear_CDF", 0, 1)
    assert np.diff(probabilities).min() > 0
    assert np.interp(IM, levels, probabilities) == pytest.approx(expected, abs=6e-4)

    assert len(export(cloud, "nrml", limit_states=MODERATE, lognormal=True)) == 2
    fit = cloud.summary.limit_states[MODERATE]
    error = np.abs(stats.lognorm.cdf(IM, fit.beta, scale=fit.median) - expected).max()
    assert f"up to {error:.3f} from the fit" in caplog.text
    export(cloud, "nrml")
    assert "also holds fragility-continuous.xml" in caplog.text


def test_the_robust_curve_is_exported_on_request(ida, export):
    path = export(ida, "nrml", curve="robust", limit_states="collapse")["fragility-discrete.xml"]
    curve = ida.summary.limit_states["collapse"].curve
    assert np.interp(curve.im, IM, discrete(path)[0]) == pytest.approx(curve.robust, abs=2e-3)
    assert np.abs(np.subtract(curve.robust, curve.probability)).max() > 0.01


@pytest.mark.parametrize("to", ["nrml", "pelicun"])
@pytest.mark.parametrize(("name", "im"), [("ida", None), ("ida", "PGV"), ("cloud", None)])
def test_an_exported_robust_curve_gives_the_robust_rate(request, export, tmp_path, name, im, to):
    study, options = request.getfixturevalue(name), {"im": im} if im else {}
    median = orchestrator.fit(study.out, im=im).limit_states["collapse"].median
    levels = median * np.geomspace(0.02, 100, 4000)
    rates = 1e-4 * (levels / median) ** -2.5
    np.savetxt(tmp_path / "site.txt", np.column_stack([levels, rates]))
    fit = orchestrator.fit(study.out, im=im, hazard=tmp_path / "site.txt").limit_states["collapse"]
    paths = export(study, to, curve="robust", limit_states="collapse", **options)
    if to == "nrml":
        texts = [found(paths["fragility-discrete.xml"], tag)[0].text for tag in ("imls", "poes")]
    else:
        texts = read(paths["pelicun-fragility.csv"])[0]["LS1-Theta_0"].split("|")
    table = (np.append(0, numbers(text)) for text in texts)
    rate = np.interp(np.sqrt(levels[1:] * levels[:-1]), *table) @ -np.diff(rates)
    assert rate == pytest.approx(fit.risk.robust_rate, rel=0.01)


def test_a_table_keeps_the_lower_tail_and_never_crosses(caplog):
    curves = {"mild": Fragility(1.0, 0.2, ""), "severe": Fragility(1.2, 0.7, "")}
    mild, severe = (stats.lognorm.cdf(IM, c.beta, scale=c.median) for c in curves.values())
    levels, table = tabulated(curves.values())
    assert len(levels) < 200
    assert np.interp(IM, levels, table[0]) == pytest.approx(np.maximum(mild, severe), abs=6e-4)
    assert np.interp(IM, levels, table[1]) == pytest.approx(severe, rel=0.006, abs=1.1e-6)
    warn_of_crossings(curves, "")
    assert f'up to {(severe - mild).max():.3f} more probable than "mild"' in caplog.text


@pytest.mark.parametrize(
    ("ours", "openquake", "pelicun"),
    [
        ("SA(T1)", "SA(0.9412)", "SA_0.9412 g"),
        ("psa(2, 5%)", "SA(2.0)", "SA_2.0 g"),
        ("RotD50(1.5)", "SA(1.5)", "SA_1.5 g"),
        ("SA(1.0, 2%)", None, "IM unitless"),
        ("SA(T1, T2)", None, "IM unitless"),
        ("AvgSA(0.2, 2)", "AvgSA", "IM unitless"),
        ("PGV", "PGV", "PGV cmps"),
        ("PGD", None, "IM unitless"),
        ("SD(1)", None, "SD_1.0 cm"),
    ],
)
def test_measures_go_by_the_other_programs_names(ours, openquake, pelicun):
    measure, modes = parse_measure(ours), Modes((0.941234, 0.3), (0.8, 0.1), (1.3, 0.4))
    assert getattr(openquake_imt(measure, modes), "name", None) == openquake
    assert " ".join(pelicun_demand(measure, modes)[1:]) == pelicun


def test_a_fit_in_another_measure_is_exported(ida, export):
    fit = orchestrator.fit(ida.out, im="PGV").limit_states["collapse"]
    capacity = stats.lognorm(fit.beta, scale=fit.median)
    paths = export(ida, "nrml", im="PGV", limit_states="collapse")
    assert moments(paths["fragility-continuous.xml"])[0][0] == pytest.approx(capacity.mean())
    assert found(paths["fragility-discrete.xml"], "imls")[0].get("imt") == "PGV"


def test_pelicuns_fragility_is_laid_out_as_its_own(ida, export, shared):
    paths = export(ida, "pelicun")
    whole, collapse = read(paths["pelicun-fragility.csv"])
    sample = read(shared / "data/exports/pelicun_fragility.csv")[2]
    assert list(whole) == list(sample)
    fits = [ida.summary.limit_states[name] for name in IN_ORDER]
    own = {"LS1-Theta_0": str(fits[3].median), "LS1-Theta_1": str(fits[3].beta)}
    assert collapse == sample | own | {"Demand-Type": "Peak Spectral Acceleration|1.0"}
    assert [float(whole[f"LS{k}-Theta_0"]) for k in (1, 2, 3, 4)] == [fit.median for fit in fits]
    key = [row["limit_state"] for row in read(paths["pelicun-limit-states.csv"])]
    assert key == [f"'{SLIGHT}", *IN_ORDER[1:]]


def test_each_stripe_gives_a_sample_of_the_runs_that_stood(tmp_path, export, caplog):
    study = exported.stripes(tmp_path)
    paths = export(study, "pelicun")
    listed = read(paths["pelicun-samples.csv"])
    assert [float(row["level"]) for row in listed] == LEVELS
    assert (listed[-1]["file"], listed[-1]["collapsed"]) == ("", "12")
    assert any(row["file"] and int(row["collapsed"]) for row in listed)
    for row in listed[:-1]:
        stood = (study.column("im") == float(row["level"])) & (study.column("peak_drift") < 0.1)
        _, *runs = read(paths[row["file"]])
        for heading, column in (("1-PID-1-1", "peak_drift"), ("1-RID-1-1", "residual_drift")):
            assert [float(run[heading]) for run in runs] == study.column(column)[stood].tolist()
        assert int(row["collapsed"]) == 12 - stood.sum()
    assert "collapsed, and are left out of the demands" in caplog.text


def test_demands_go_by_floor_and_direction_without_any_fit(tmp_path, export, shared, caplog):
    study = exported.building(tmp_path)
    paths = export(study, "pelicun")
    assert '"collapse" is left out' in caplog.text and "pelicun-fragility.csv" not in paths
    units, first, _ = read(paths["pelicun-demands-0.2.csv"])
    sample = read(shared / "data/exports/pelicun_demands.csv")[0]
    two_storeys = [name for name in sample if not re.search(r"-[34]-|SA", name)]
    assert list(units)[:11] == two_storeys
    assert [units[name] for name in ("", "1-PFA-2-2", "1-PID-1-1")] == ["Units", "g", "unitless"]
    ground = [float(first[name]) for name in ("1-PFA-0-1", "1-PFA-0-2", "1-PGA-0-1")]
    assert ground == pytest.approx([0.2, 0.1, 0.2])
    drifts = [float(first[f"1-PID-{place}"]) for place in ("1-1", "2-1", "1-2", "2-2")]
    assert drifts == study.column("storey_peak_drift")[0].tolist()
    with pytest.raises(InputError, match="no limit state has a curve"):
        export(study, "nrml")


def test_csv_holds_the_numbers_whole_and_no_formula(ida, cloud, export):
    tables = {name: read(path) for name, path in export(ida, "csv").items()}
    cells = {text for rows in tables.values() for row in rows for text in (*row, *row.values())}
    assert not [text for text in cells if text.startswith("=")]
    assert {f"'{RECORDS[0]}", RECORDS[1], f"'{SLIGHT}", MODERATE} <= cells
    drifts = [float(row["peak_drift"]) for row in tables["runs.csv"]]
    assert drifts == ida.column("peak_drift").tolist()
    row, fit = tables["limit-states.csv"][-1], ida.summary.limit_states["collapse"]
    columns = ("median", "beta", "intervals.median.lower", "robust.beta_interval.upper")
    expected = [fit.median, fit.beta, fit.intervals.median[0], fit.robust.beta_interval[1]]
    assert [float(row[name]) for name in columns] == expected
    assert (
        tuple(float(row["band.upper"]) for row in tables["curves.csv"][-41:]) == fit.curve.band[1]
    )
    sampled = read(export(cloud, "csv")["realizations.csv"])
    assert list(sampled[0]) == ["realization", "strength (factor)"]


def test_csv_carries_the_risk(ida, export):
    tables = {name: read(path) for name, path in export(ida, "csv").items()}
    row, fit = tables["limit-states.csv"][-1], ida.summary.limit_states["collapse"]
    closed_form = 1e-5 * fit.median**-2.5 * np.exp((2.5 * fit.beta) ** 2 / 2)
    assert float(row["annual_rate"]) == pytest.approx(closed_form, rel=0.01)
    assert float(row["risk.robust_rate_interval.upper"]) == fit.risk.robust_rate_interval[1]
    assert float(row["risk.at_2_in_50.probability"]) == fit.risk.at_2_in_50.probability
    for point in tables["hazard.csv"]:
        assert float(point["annual_rate"]) == pytest.approx(1e-5 * float(point["im"]) ** -2.5)
    bins = [row for row in tables["deaggregation.csv"] if row["limit_state"] == "collapse"]
    assert tuple(float(row["share"]) for row in bins) == fit.risk.deaggregation.share


def test_a_design_of_models_gives_a_curve_but_no_demands(tmp_path, export, caplog):
    design = {"method": "fosm", "variables": {"strength": {"cov": 0.3}}}
    analysis = {"method": "cloud", "im": "PGA", "scale": 0.3}
    study = exported.oscillator(tmp_path, analysis, uncertainty=design)
    assert list(export(study, "pelicun")) == ["pelicun-fragility.csv", "pelicun-limit-states.csv"]
    assert "not a random sample" in caplog.text


def test_an_unfinished_campaign_says_so_in_the_files(ida, tmp_path, caplog):
    folder = shutil.copytree(ida.out, tmp_path / "copy")
    packs = Packs(folder / "store")
    packs.load(pytest.fail)
    kept = [(run_id, packs.find(run_id, 0)) for run_id in ida.column("id")[:-20]]
    for path in (folder / "store").glob("runs-*"):
        path.unlink()
    Packs(folder / "store").commit(kept)
    path, _ = orchestrator.export(folder, to="nrml")
    assert path.parent == folder / "exports"
    assert "unfinished" in caplog.text and "unfinished" in found(path, "description")[0].text
    orchestrator.export(folder, to="csv")
    assert read(folder / "exports/limit-states.csv")[0]["finished"] == "False"


@pytest.mark.parametrize(
    ("to", "options", "message"),
    [
        ("nrm", {}, 'Did you mean "nrml"'),
        ("csv", {"id": "a"}, "takes no options"),
        ("nrml", {"lognorml": True}, 'Did you mean "lognormal"'),
        ("nrml", {"id": "a#b"}, "without spaces, quotes or #"),
        ("nrml", {"im": "CAV"}, "OpenQuake computes no damage from CAV"),
        ("nrml", {"limit_states": ["colapse"]}, 'Did you mean "collapse"'),
        ("nrml", {"curve": "epsilon_adjusted"}, "no limit state has a curve"),
        ("pelicun", {"id": "a-b"}, "should be a letter"),
    ],
)
def test_bad_input_writes_nothing(ida, export, tmp_path, to, options, message):
    with pytest.raises(InputError, match=message):
        export(ida, to, **options)
    assert not (tmp_path / "out").exists()
