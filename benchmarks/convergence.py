"""A small collapse IDA of each library model in each form, counting the runs that stall.

    python -m benchmarks.convergence FOLDER [RECORDS] [MODEL:FORM ...]

Records are spread evenly over the far-field set, and cut to their strongest eight seconds.
"""

import sys
from pathlib import Path

import numpy as np

from orchestrator import api
from orchestrator.errors import InputError
from orchestrator.motions import load_records
from orchestrator.shipped import shipped
from orchestrator.structures.frame_file import read_frame

SECONDS, TAPER = 8.0, 0.5
LIMIT = 0.05  # on the share of runs that do not converge
CAMPAIGN = """
[model]
use = "{model}"
form = "{form}"
[records]
use = "records"
[analysis]
method = "ida"
"""


def write_records(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    records = load_records(["p695-far-field"], folder, warn=print)
    for record in records[:: len(records) // count][:count]:
        size, intensity = round(SECONDS / record.dt), np.cumsum(record.acceleration**2)
        start = (intensity[size:] - intensity[:-size]).argmax()
        time = np.arange(size) * record.dt
        taper = np.minimum(np.minimum(time, SECONDS - time) / TAPER, 1)
        samples = record.acceleration[start : start + size] * taper
        path = folder / f"{record.name.replace('/', '-')}.txt"
        np.savetxt(path, samples, "%.6e", header=f"units: g\ndt = {record.dt}", comments="")


def library():
    for model, path in shipped("models").items():
        for form in ("lumped", "fiber"):
            try:
                read_frame(path, form)
            except InputError:
                continue
            yield model, form


def main(folder, count="4", *chosen):
    folder, passed = Path(folder), True
    write_records(folder / "records", int(count))
    for model, form in [each.split(":") for each in chosen] or library():
        campaign = folder / f"{model}-{form}.toml"
        campaign.write_text(CAMPAIGN.format(model=model, form=form))
        summary = api.run(campaign, out=folder / campaign.stem, workers=1, progress=False)
        runs, collapse = summary.runs, summary.limit_states["collapse"]
        print(model, form, summary.im, runs, f"median {collapse.median}", flush=True)
        passed &= runs.completed + runs.collapsed > (1 - LIMIT) * runs.total
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
