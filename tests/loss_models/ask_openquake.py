"""Runs in OpenQuake's environment: a scenario damage calculation for each request."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from openquake.calculators.base import run_calc
from openquake.calculators.export import export
from openquake.commonlib import dbapi
from openquake.hazardlib import nrml
from openquake.server.db.actions import upgrade_db

JOB = """\
[general]
description = check
calculation_mode = scenario_damage
sites_csv = sites.csv
gmfs_csv = shaking.csv
exposure_file = exposure.xml
structural_fragility_file = fragility.xml
export_dir = .
"""

EXPOSURE = """\
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<exposureModel id="check" category="buildings" taxonomySource="own">
<description>One building a site</description>
<conversions><costTypes>
<costType name="structural" type="per_asset" unit="USD"/>
</costTypes></conversions>
<assets>assets.csv</assets>
</exposureModel>
</nrml>
"""


def damage(folder, file, imt, taxonomy, levels):
    """Each site is shaken at one of the levels."""
    sites = range(len(levels))
    files = {
        "job.ini": [JOB],
        "exposure.xml": [EXPOSURE],
        "fragility.xml": [Path(file).read_text("utf-8")],
        "sites.csv": ["custom_site_id,lon,lat", *(f"s{k},{k},0" for k in sites)],
        "shaking.csv": [f"eid,custom_site_id,gmv_{imt}", *(f"0,s{k},{levels[k]}" for k in sites)],
        "assets.csv": [
            "id,lon,lat,taxonomy,number,structural",
            *(f"a{k:03d},{k},0,{taxonomy},1,1" for k in sites),
        ],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", "utf-8")
    calculation = run_calc(str(folder / "job.ini"))
    export(("damages-rlzs", "csv"), calculation.datastore)
    model = nrml.to_python(file)
    fractions = calculation.datastore["damages-rlzs"][:, 0]
    fractions = fractions[np.argsort(calculation.datastore["assetcol"]["id"])]
    by_state = np.array([fractions[f"structural-{name}"] for name in model.limitStates], float)
    exceeded = by_state[::-1].cumsum(axis=0)[::-1]
    return {"description": model.description, "exceeded": exceeded.tolist()}


if __name__ == "__main__":
    (Path.home() / "oqdata").mkdir(exist_ok=True)
    upgrade_db(dbapi.db)
    answers = {}
    for name, request in json.loads(Path(sys.argv[1]).read_text()).items():
        with tempfile.TemporaryDirectory() as folder:
            answers[name] = damage(Path(folder), **request)
    Path(sys.argv[2]).write_text(json.dumps(answers))
