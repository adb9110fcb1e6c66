"""`make check-exports`: OpenQuake and pelicun read our exports, and give our numbers back."""

import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import orchestrator
from orchestrator.fragility import Fragility
from tests.reporting import exported
from tests.reporting.exported import IN_ORDER

G = 9.80665
TAXONOMY = "CR/LFM+DUH/H:4"


class Case(NamedTuple):
    study: str
    im: str | None
    imt: str | None
    demand: tuple[str, str, float]  # pelicun's name, a unit, and how many of those ours is
    lognormal: bool = True


CASES = {
    "ida": Case("ida", None, "SA(1.0)", ("SA_1.0", "mps2", G)),
    "stripes": Case("stripes", None, "PGA", ("PGA", "inps2", G / 0.0254)),
    "five-parameter": Case("cloud", None, "PGA", ("PGA", "g", 1), lognormal=False),
    "empirical": Case("empirical", None, "SA(1.0)", ("SA_1.0", "g", 1), lognormal=False),
    "pgv": Case("ida", "PGV", "PGV", ("PGV", "mps", 0.01)),
    "cav": Case("ida", "CAV", None, ("IM", "unitless", 1)),
    "average": Case("ida", "AvgSA(0.2, 2)", "AvgSA", ("IM", "unitless", 1)),
    "sd": Case("ida", "SD(1.5)", None, ("SD_1.5", "m", 0.01)),
}
MODELS = [
    (name, kind)
    for name, case in CASES.items()
    for kind in ("continuous", "discrete")
    if case.imt and (case.lognormal or kind == "discrete")
]


def empirical(parent):
    analysis = {"method": "ida", "im": "SA(1.0)"}
    return exported.oscillator(parent, analysis, fit={"estimator": "empirical"})


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    makers = (exported.ida, exported.stripes, exported.cloud, exported.building, empirical)
    return {make.__name__: make(tmp_path_factory.mktemp("study")) for make in makers}


@pytest.fixture(scope="module")
def ours(studies):
    """For each case: levels, and our probabilities as limit states by levels."""
    found = {}
    for name, case in CASES.items():
        fits = orchestrator.fit(studies[case.study].out, im=case.im).limit_states
        curves = [
            Fragility(fit.median, fit.beta, "", fit.parameters, fit.points)
            for fit in map(fits.get, IN_ORDER)
        ]
        levels = np.sort([c.median * np.exp(z * c.beta) for c in curves for z in (-1.3, 0.4)])
        found[name] = levels, np.array([curve.probability(levels) for curve in curves])
    return found


def exports(study, to, folder, **options):
    paths = orchestrator.export(study.out, to=to, out=folder, **options)
    return {path.name: str(path) for path in paths}


def ask(program, requests, folder):
    questions, answers = folder / "questions.json", folder / "answers.json"
    questions.write_text(json.dumps(requests))
    script = Path(__file__).with_name(f"ask_{program}.py")
    # OpenQuake keeps its database and results in the home folder.
    environment = os.environ | {"HOME": str(folder), "OQ_DISTRIBUTE": "no"}
    python = os.environ["LOSS_MODELS_PYTHON"]
    subprocess.run([python, script, questions, answers], check=True, env=environment, cwd=folder)
    return json.loads(answers.read_text())


@pytest.fixture(scope="module")
def openquake(studies, ours, tmp_path_factory):
    folder, requests = tmp_path_factory.mktemp("openquake"), {}
    for name, kind in MODELS:
        case = CASES[name]
        files = exports(studies[case.study], "nrml", folder / name, im=case.im, id=TAXONOMY)
        requests[f"{name} {kind}"] = {
            "file": files[f"fragility-{kind}.xml"],
            "imt": case.imt,
            "taxonomy": TAXONOMY,
            "levels": ours[name][0].tolist(),
        }
    return ask("openquake", requests, folder)


@pytest.fixture(scope="module")
def pelicun(studies, ours, tmp_path_factory):
    folder, requests = tmp_path_factory.mktemp("pelicun"), {}
    for name, case in CASES.items():
        files = exports(studies[case.study], "pelicun", folder / name, im=case.im)
        label, unit, factor = case.demand
        file, levels = files["pelicun-fragility.csv"], (ours[name][0] * factor).tolist()
        states = {"building": len(IN_ORDER), "collapse": 1}
        asked = {"label": label, "unit": unit, "levels": levels, "states": states}
        requests[name] = {"file": file, **asked}
        demands = files.get("pelicun-demands.csv") or files["pelicun-demands-1.0.csv"]
        requests[f"{name} demands"] = {"demands": demands, "file": file}
    files = exports(studies["building"], "pelicun", folder / "building")
    requests["building demands"] = {"demands": files["pelicun-demands-0.2.csv"]}
    return ask("pelicun", requests, folder)


def as_a_sequence(probabilities):
    """Whatever reaches a limit state has reached the milder ones."""
    return np.array([probabilities[k:].max(axis=0) for k in range(len(probabilities))])


@pytest.mark.parametrize(("name", "kind"), MODELS)
def test_openquake_gives_our_probabilities(ours, openquake, name, kind):
    answer, expected = openquake[f"{name} {kind}"], ours[name][1]
    assert all(state in answer["description"] for state in IN_ORDER[:3])
    if kind == "discrete":
        assert np.array(answer["exceeded"]) == pytest.approx(as_a_sequence(expected), abs=6e-4)
    else:
        # Where curves cross, OpenQuake takes a negative share of the buildings for none.
        shares = np.maximum(-np.diff(expected, axis=0, append=0), 0)
        expected = shares[::-1].cumsum(axis=0)[::-1]
        assert np.array(answer["exceeded"]) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("name", CASES)
def test_pelicun_gives_our_probabilities(ours, pelicun, name):
    # Its Latin hypercube of 20,000 is good to 5e-5, and a table to 5e-4.
    expected, error = ours[name][1], 1e-4 if CASES[name].lognormal else 6e-4
    assert np.array(pelicun[name]["building"]) == pytest.approx(as_a_sequence(expected), abs=error)
    assert pelicun[name]["collapse"][0] == pytest.approx(expected[-1], abs=error)


def test_pelicun_reads_a_stripe_without_its_collapses(studies, pelicun):
    study, read = studies["stripes"], pelicun["stripes demands"]
    stood = (study.column("im") == 1.0) & (study.column("outcome") == "completed")
    assert 0 < stood.sum() < 12
    assert read["PGA-0-1"] == pytest.approx([G] * stood.sum())
    assert read["RID-1-1"] == pytest.approx(study.column("residual_drift")[stood])


def test_pelicun_reads_floors_directions_and_units(studies, pelicun):
    study, read = studies["building"], pelicun["building demands"]
    assert read["PFA-0-2"] == pytest.approx([0.1 * G] * 2)
    assert read["PFA-2-1"] == pytest.approx(study.column("floor_acceleration")[:, 2] * G)
    assert read["PID-1-2"] == pytest.approx(study.column("storey_peak_drift")[:, 2])
