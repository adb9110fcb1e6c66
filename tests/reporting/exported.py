"""Small finished campaigns with awkward names, for the tests of results and exports."""

import csv

import numpy as np

from tests.campaign.test_structures import BUILDING
from tests.studies import DT, G, Study, as_toml, shaking

# Listed out of their order of severity.
SEVERE, SLIGHT, MODERATE = "../../$x$ 集", "=1+1", '<b>légère</b> & "ß"'
LIMIT_STATES = {SEVERE: {"drift": 0.07}, SLIGHT: {"drift": 0.022}, MODERATE: {"drift": 0.04}}
IN_ORDER = [SLIGHT, MODERATE, SEVERE, "collapse"]
RECORDS = ["=cmd|'/c calc'!A1", "../<up>/$1$ é", *(f"r{number}" for number in range(2, 12))]
LEVELS = [0.1, 0.15, 0.2, 0.3, 0.45, 0.6, 1.0, 30.0]


def oscillator(parent, analysis, **tables):
    study = Study(parent)
    study.model(strength=2.0)
    study.records(len(RECORDS))
    listed = [{"file": f"records/r{k:02d}.AT2", "name": name} for k, name in enumerate(RECORDS)]
    (study.folder / "suite.toml").write_text(f"records = {as_toml(listed)}\n", "utf-8")
    study.set(records={"use": "suite.toml"}, analysis=analysis, limit_states=LIMIT_STATES)
    study.set(**tables)
    study.summary = study.run()
    return study


def ida(parent):
    hazard = {"power_law": {"k0": 1e-5, "k": 2.5}}
    return oscillator(parent, {"method": "ida", "im": "SA(1.0)"}, risk=hazard)


def cloud(parent):
    """With collapses, so that its curves are not lognormal."""
    sampled = {"samples": 4, "variables": {"strength": {"cov": 0.3}}}
    return oscillator(parent, {"method": "cloud", "im": "PGA", "scale": 2.0}, uncertainty=sampled)


def stripes(parent):
    return oscillator(parent, {"method": "stripes", "im": "PGA", "levels": LEVELS})


def building(parent):
    """Two storeys in 3D, under pairs whose second component is the weaker by half."""
    study = Study(parent)
    (study.folder / "own.py").write_text(BUILDING)
    for station in (0, 1):
        for side, factor in (("x", 1.0), ("y", 0.5)):
            np.savetxt(study.folder / f"gm{station}_{side}.txt", factor * shaking(station, 2.0))
    study.set(
        model={"script": "own.py", "g": G, "floor_nodes": [100, 101, 102]},
        records={"use": "gm*.txt", "dt": DT, "units": "g", "components": "first"},
        analysis={"method": "stripes", "im": "PGA", "levels": [0.2]},
    )
    study.summary = study.run()
    return study


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
