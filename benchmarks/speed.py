"""The product beside a plain OpenSeesPy script, and beside a published tool, in one run.

python -m benchmarks.speed [PART ...]
"""

import importlib.util
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

from benchmarks.baseline.inputs import write_inputs
from benchmarks.commands import orchestrator, timed

HERE, TURNS = Path(__file__).parent, 4
FAR_FIELD = 'records = { use = "p695-far-field" }'
IDA = 'analysis = { method = "ida", im = "SA(0.94)" }'
FOUR_STOREYS = 'model = { use = "haselton-4" }'
SAMPLED = """\
[uncertainty]
method = "lhs"
samples = {}
variables."beam.theta_p".cov = 0.6
variables."column.theta_p".cov = 0.6
"""
AS_A_SCRIPT = """\
import json
from pathlib import Path

from script import build

build(json.loads(Path("study.json").read_text())["frame"])
"""


def campaign(folder, *tables):
    path = Path(tempfile.mkdtemp(dir=folder), "campaign.toml")
    path.write_text("\n".join(tables))
    return path


def run(path, *options, **variables):
    shutil.rmtree(path.with_name("campaign-results"), ignore_errors=True)
    return orchestrator("run", path, "--json", *options, **variables)


def results(path):
    return h5py.File(path.with_name("campaign-results") / "results.h5")


def rival(path, script, *arguments, records=slice(None)):
    """Its answer and its CPU time."""
    write_inputs(path, path.parent, records)
    cpu = timed(HERE / "baseline" / script, path.parent, *arguments, OPENBLAS_NUM_THREADS="1").cpu
    return json.loads(path.with_name("answer.json").read_text()), cpu


def show(work, value, note=""):
    print(f"{work:58}{value:8.2f}  {note}", flush=True)


def ida(folder):
    path = campaign(folder, FOUR_STOREYS, FAR_FIELD, IDA)
    whole, bare, parts, cpu = [], [], [], 0
    # In turns, since the machine's own speed drifts over the baseline's many minutes.
    for turn in range(TURNS):
        whole.append(run(path).cpu)
        part, spent = rival(path, "script.py", "ida", records=slice(turn, None, TURNS))
        parts.append(part)
        cpu += spent
        bare.append((last := run(path, "--no-report")).cpu)
    rows = {"Collapse IDA: baseline CPU over ours": bare, "  with our report": whole}
    for work, times in rows.items():
        ours = f"{np.mean(times):.1f} s ({min(times):.1f} to {max(times):.1f})"
        show(work, cpu / np.mean(times), f"{cpu:.0f} s, {ours}")
    fit, runs = last.answer["limit_states"]["collapse"], last.answer["runs"]
    logs = np.log([capacity for part in parts for capacity in part["found"]])
    their_runs, stalls = (sum(part[key] for part in parts) for key in ("runs", "stalls"))
    show("  median, g", fit["median"], f"baseline {np.exp(logs.mean()):.2f}")
    show("  beta", fit["beta"], f"baseline {logs.std(ddof=1):.2f}")
    show("  runs a record", runs["total"] / len(logs), f"baseline {their_runs / len(logs):.2f}")
    show("  runs that did not converge", runs["nonconverged"], f"baseline {stalls}")


def cloud(folder):
    model = 'model = { use = "haselton-4", form = "fiber" }'
    path = campaign(folder, model, FAR_FIELD, 'analysis = { method = "cloud", scale = 2.0 }')
    ours = run(path, "--no-report")
    theirs, cpu = rival(path, "script.py", "cloud")
    with results(path) as root:
        drifts = np.where(root["runs/counts_as_collapse"], np.inf, root["runs/peak_drift"])
    show("Fibre cloud: baseline CPU over ours", cpu / ours.cpu, f"{cpu:.0f} s, {ours.cpu:.1f} s")
    median = 100 * np.median(theirs["found"])
    show("  median peak drift, %", 100 * np.median(drifts), f"baseline {median:.2f}")
    show("  collapses", np.isinf(drifts).sum(), f"baseline {np.isinf(theirs['found']).sum()}")


def published(folder):
    if not importlib.util.find_spec("opseestools"):
        print("opseestools is not installed, so no published tool is compared.")
        return
    rest = 'records = { use = "p695-far-field", first = 12 }', 'analysis = { method = "cloud" }'
    as_frame = campaign(folder, FOUR_STOREYS, *rest)
    theirs, cpu = rival(as_frame, "published_tool.py")
    stood = [row for row, peak in enumerate(theirs["found"]) if peak is not None]
    model = 'model = { script = "frame.py", floor_nodes = [1, 101, 201, 301, 401], g = 9.80665 }'
    as_script = campaign(folder, model, *rest)
    as_script.with_name("frame.py").write_text(AS_A_SCRIPT)
    for file in (HERE / "baseline" / "script.py", as_frame.with_name("study.json")):
        shutil.copy(file, as_script.parent)
    heights = json.loads(as_frame.with_name("study.json").read_text())["frame"]["storey_heights"]
    for name, path in {"the same script": as_script, "the frame file": as_frame}.items():
        ours = run(path, "--no-report")
        with results(path) as root:
            drifts = [root[f"histories/{each}/drift"][()] for each in root["runs/id"].asstr()]
        ratios = [np.abs(drifts[row] @ heights).max() / theirs["found"][row] for row in stood]
        times = f"{cpu:.0f} s, {ours.cpu:.1f} s"
        show(f"Cloud: opseestools' CPU over ours, from {name}", cpu / ours.cpu, times)
        spread = f"{min(ratios):.3f} to {max(ratios):.3f}, in the {len(stood)} runs it finished"
        show("  peak roof sway, ours over its", np.median(ratios), spread)


def growth(folder):
    """Ten models make ten times the cases: the suites have too few records for it."""
    one = run(campaign(folder, FOUR_STOREYS, FAR_FIELD, IDA), "--no-report")
    path = campaign(folder, FOUR_STOREYS, FAR_FIELD, IDA, SAMPLED.format(10))
    watches = Path(tempfile.mkdtemp(dir=folder))
    places = os.pathsep.join([str(HERE / "stopwatch"), str(HERE.parent)])
    ten = run(path, "--no-report", STOPWATCH=str(watches), PYTHONPATH=places)
    inside = sum(np.fromfile(file).item() for file in watches.iterdir())
    show("Share of all CPU inside analyze, %", 100 * inside / ten.cpu, f"of {ten.cpu:.0f} s")
    show("Ten times the cases: CPU over that of 44", ten.cpu / one.cpu)
    tall = 'model = { use = "haselton-8" }', FAR_FIELD, 'analysis = { method = "ida" }'
    eight = run(campaign(folder, *tall), "--no-report")
    runs = f"{eight.answer['runs']['total'] / 44:.2f} runs a record"
    show("Eight storeys: CPU over that of four", eight.cpu / one.cpu, runs)


def workers(folder):
    path = campaign(folder, FOUR_STOREYS, FAR_FIELD, IDA, SAMPLED.format(4))
    # On either side, to show whether the machine's own speed has changed meanwhile.
    before, one, after = (run(path, "--no-report", "--workers", count).wall for count in (2, 1, 2))
    times = f"{one:.0f} s; {before:.0f} s before it and {after:.0f} s after"
    show("Two workers over one", 2 * one / (before + after), times)


def commands(folder):
    path = campaign(folder, FOUR_STOREYS, FAR_FIELD, IDA)
    for arguments in (["--help"], ["check", path]):
        show(f"{arguments[0]}, s", min(orchestrator(*arguments).wall for _ in range(3)))


PARTS = {part.__name__: part for part in (commands, ida, cloud, published, growth, workers)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or PARTS:
            PARTS[name](Path(scratch))
