import os
import runpy
import shutil
import sys

import h5py
import numpy as np
import psutil
import pytest

import orchestrator
from orchestrator import InputError
from orchestrator.shipped import shipped
from orchestrator.store.packs import Packs
from tests.conftest import ROOT
from tests.reporting import exported
from tests.reporting.exported import LIMIT_STATES, RECORDS, SEVERE, SLIGHT
from tests.studies import DT, shaking


@pytest.fixture(scope="module")
def ida(tmp_path_factory):
    return exported.ida(tmp_path_factory.mktemp("ida"))


@pytest.fixture
def copied(ida, tmp_path):
    return shutil.copytree(ida.out, tmp_path / "copy")


def test_names_come_out_as_written_in_hdf5_and_in_the_tables(ida):
    with h5py.File(ida.results) as root:
        assert root["records/name"].asstr()[()].tolist() == RECORDS
        assert set(root["runs/record"].asstr()) == set(RECORDS)
        assert root.attrs["limit_states"].tolist() == [*LIMIT_STATES, "collapse"]
        for group in ("runs/dcr", "capacities"):
            names = [item.attrs.get("name", link) for link, item in root[group].items()]
            assert names == [*LIMIT_STATES, "collapse"]
    results = orchestrator.open_results(ida.out)
    assert results.records["record"].tolist() == RECORDS
    assert results.records["npts"].tolist() == [400] * len(RECORDS)
    assert results.runs["record"].unique().tolist() == RECORDS
    assert results.runs["id"].tolist() == ida.column("id").tolist()
    assert results.runs[f"dcr/{SEVERE}"].tolist() == pytest.approx(ida.column("peak_drift") / 0.07)


def test_capacities_are_those_behind_the_fit(ida):
    results = orchestrator.open_results(ida.out)
    assert results.summary.limit_states == ida.summary.limit_states
    for name, table in results.capacities.groupby("limit_state"):
        fit, logs = ida.summary.limit_states[name], np.log(table["im"])
        assert table["record"].tolist() == RECORDS
        assert (np.exp(logs.mean()), logs.std()) == pytest.approx((fit.median, fit.beta))
    assert results.fit(im="PGA") == orchestrator.fit(ida.out, im="PGA")


@pytest.mark.parametrize("lost", ["nothing", "store", "results.h5", "a byte"])
def test_a_history_is_read_from_whatever_holds_it(ida, copied, lost):
    run_id = ida.column("id")[3]
    with h5py.File(ida.results) as root:
        time, drift = (root[f"histories/{run_id}/{name}"] for name in ("time", "drift"))
        place, time, drift = drift.id.get_offset(), time[()], drift[:, 0]
    if lost == "store":
        shutil.rmtree(copied / lost)
    elif lost == "results.h5":
        (copied / lost).unlink()
    elif lost == "a byte":
        with (copied / "results.h5").open("r+b") as file:
            file.seek(place + 403)
            file.write(b"\x45")
    history = orchestrator.open_results(copied).history(run_id[:12])
    assert history["time"].tolist() == time.tolist()
    assert history["drift/1"].tolist() == drift.tolist()
    assert history[f"dcr/{SLIGHT}"].tolist() == pytest.approx(np.abs(drift) / 0.022)
    assert not [file for file in psutil.Process().open_files() if str(copied) in file.path]


def test_tables_load_no_history(copied, monkeypatch):
    read, getitem = [], h5py.Dataset.__getitem__
    monkeypatch.setattr(
        h5py.Dataset, "__getitem__", lambda *a, **k: read.append(a[0].name) or getitem(*a, **k)
    )
    shutil.rmtree(copied / "store")
    results = orchestrator.open_results(copied)
    assert len(results.storeys) == 2 * len(results.runs) > len(results.capacities)
    run_id = results.runs["id"][0]
    results.history(run_id)
    assert {name.split("/")[2] for name in read if name.startswith("/histories")} == {run_id}


def test_it_shows_the_present_campaign_and_not_an_earlier_results_file(study):
    study.set(output={"histories": 5}, limit_states={"old": {"drift": 0.01}})
    study.run()
    earlier = study.results.read_bytes()
    study.records(5)
    study.set(output={"histories": True}, limit_states={"new": {"drift": 0.02}})
    study.run()
    study.results.write_bytes(earlier)
    results = orchestrator.open_results(study.out)
    assert len(results.runs) == 5
    assert results.capacities.empty
    history = results.history(results.runs["id"][0])
    assert history.columns.tolist() == ["time", "drift/1", "dcr/new", "dcr/collapse"]
    assert np.diff(history["time"]) == pytest.approx(DT)

    # As a running driver does, between two of our reads.
    packs = Packs(study.out / "store")
    packs.load(pytest.fail)
    packs._merge(sorted((study.out / "store").glob("runs-*")))
    assert results.history(results.runs["id"][0]).equals(history)


def test_a_campaign_with_no_run_yet_gives_empty_tables(copied):
    for pack in (copied / "store").glob("runs-*"):
        pack.unlink()
    results = orchestrator.open_results(copied)
    assert "0 runs, unfinished" in repr(results)
    assert results.runs.empty and results.storeys.empty and not results.summary.finished
    assert not results.capacities[["fitted", "censored"]].any(axis=None)
    with pytest.raises(InputError, match="no runs have an id"):
        results.history("0")


def test_sampled_values_join_the_runs(study):
    study.model(strength=2.0)
    study.set(uncertainty={"samples": 3, "variables": {"strength": {"cov": 0.3}}})
    study.set(output={"histories": False})
    study.run()
    results = orchestrator.open_results(study.out)
    runs = results.runs.join(results.realizations, on="realization")
    assert runs["strength"].tolist() == study.column("realizations/strength").tolist() * 4
    assert results.realizations.attrs["factors"] == ["strength"]
    with pytest.raises(InputError, match=r"output\.histories"):
        results.history(runs["id"][0])


def test_storeys_and_directions_of_a_building(tmp_path):
    study = exported.building(tmp_path)
    results = orchestrator.open_results(study.out)
    run_id = results.runs["id"][1]
    storeys = results.storeys.set_index(["id", "direction", "storey"]).loc[run_id]
    assert storeys["floor_acceleration"][:, 0].tolist() == pytest.approx([0.2, 0.1])
    assert results.records["im"][1] == pytest.approx(np.abs(shaking(1, 2.0)).max())
    peaks = results.history(run_id).abs().max()
    for direction, storey in ((1, 1), (1, 2), (2, 1), (2, 2)):
        stored = study.column("storey_peak_drift")[1, 2 * direction + storey - 3]
        assert storeys["peak_drift"][direction, storey] == stored
        assert peaks[f"drift/{storey}/{direction}"] == pytest.approx(stored)


def test_the_history_of_a_pushover_is_its_curve(study):
    study.model(strength=2.0)
    del study.tables["records"]
    study.set(analysis={"method": "pushover"})
    (found,) = study.run().pushovers
    results = orchestrator.open_results(study.out)
    assert results.history("")["base_shear"].tolist() == list(found.curve.base_shear)
    assert "im" not in results.runs and results.records.empty
    paths = {path.name: path for path in orchestrator.export(study.out, to="csv")}
    rows = exported.read(paths["pushovers.csv"])
    assert [float(row["base_shear"]) for row in rows] == list(found.curve.base_shear)
    with pytest.raises(InputError, match="a pushover gives no fragility"):
        orchestrator.export(study.out, to="nrml")


@pytest.mark.filterwarnings("ignore:Glyph")
def test_the_example_script_runs_and_is_no_campaign(ida, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["explore.py", os.path.relpath(ida.out)])
    names = runpy.run_path(str(ROOT / "examples" / "explore.py"))
    assert RECORDS[1] in capsys.readouterr().out
    assert names["left"].lines and (tmp_path / "explore.png").stat().st_size
    assert "explore" not in shipped("examples")
