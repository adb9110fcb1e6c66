"""`check --accuracy`."""

import json

import numpy as np
import pytest

import orchestrator
from tests.studies import DT, write_at2


def test_the_default_is_safe_for_an_oscillator_and_nothing_is_stored(study):
    study.set(analysis={"method": "stripes", "levels": [0.05, 0.1, 0.4]})
    accuracy = json.loads(study.command("check", "--accuracy", "--json").stdout)["accuracy"]
    assert accuracy["safe"] and len(accuracy["runs"]) == 8
    assert [run["im"] for run in accuracy["runs"][::7]] == pytest.approx([0.05, 0.4])
    assert all(0 < abs(run["drift_error"]) < 0.01 for run in accuracy["runs"])
    assert not study.out.exists()


def test_a_short_undamped_mode_in_resonance_is_found_out(study):
    """A step of 0.01 s detunes a storey of 0.1 s by 3 %."""
    model = (study.folder / "model.py").read_text().replace("ops.rayleigh", "# ops.rayleigh")
    (study.folder / "model.py").write_text(
        model
        + """
    ops.node(3, 0.0, 3.001)
    ops.fix(3, 0, 1, 1)
    ops.mass(3, 0.01, 0.0, 0.0)
    ops.uniaxialMaterial("Elastic", 2, 0.01 * (2 * math.pi / 0.1) ** 2)
    ops.element("twoNodeLink", 2, 1, 3, "-mat", 2, "-dir", 2)
"""
    )
    limit = {"nodes": 3, "response": "disp", "components": 1, "limit": 1.0}
    study.set(model=study.tables["model"] | {"capacities": {"parapet": {"members": [limit]}}})
    write_at2(study.folder / "records" / "r00.AT2", 0.1 * np.sin(20 * np.pi * DT * np.arange(500)))
    shown = study.command("check", "--accuracy").stdout
    assert "not shown safe" in shown and 'preset = "reference"' in shown


def test_runs_that_all_collapse_tell_nothing(study):
    study.set(analysis={"method": "cloud", "scale": 1e3})
    accuracy = orchestrator.check(study.campaign, accuracy=True).accuracy
    assert accuracy.safe is None and "stood in only 0" in accuracy.verdict


def test_a_static_campaign_is_refused(study):
    del study.tables["records"]
    study.set(analysis={"method": "pushover"})
    with pytest.raises(orchestrator.InputError, match="response histories"):
        orchestrator.check(study.campaign, accuracy=True)
