"""The real driver, Dask and store under a model that costs next to nothing.

It is an oscillator shaken so hard that it collapses in its first steps.

python benchmarks/scale.py [RUNS ...]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

RECORDS = 50

MODEL = """\
import openseespy.opensees as ops

def build(stiffness=40.0):
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 3.0)
    ops.fix(1, 1, 1)
    ops.fix(2, 0, 1)
    ops.mass(2, 1.0, 0.0)
    ops.uniaxialMaterial("Elastic", 1, stiffness)
    ops.element("twoNodeLink", 1, 1, 2, "-mat", 1, "-dir", 2)
    ops.rayleigh(0.6, 0.0, 0.0, 0.0)
"""

CAMPAIGN = """\
model = {{ script = "model.py", function = "build", floor_nodes = [1, 2], g = 9.81 }}
records = {{ use = "*.txt", dt = 0.01, units = "g" }}
analysis = {{ method = "cloud", im = "PGA", scale = 1e5 }}
output = {{ report = false }}
limit_states = {{ slight = {{ drift = 0.001 }} }}
uncertainty = {{ method = "monte-carlo", samples = {samples}, variables.stiffness.cov = 0.2 }}
"""


def timed(folder: Path, *arguments: str) -> tuple[dict, float, float, float]:
    """A command's answer, its wall time, and its own CPU time and peak memory."""
    started, cpu, memory = time.perf_counter(), 0.0, 0
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, "-m", "orchestrator", *arguments, "--json"]
        driver = psutil.Popen(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL)
        while driver.status() != psutil.STATUS_ZOMBIE:
            cpu, memory = sum(driver.cpu_times()[:2]), max(memory, driver.memory_info().rss)
            time.sleep(0.05)
        if driver.wait():
            sys.exit(f"{arguments} failed in {folder}")
        output.seek(0)
        return json.load(output), time.perf_counter() - started, cpu, memory


def measure(runs: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder, rng = Path(name), np.random.default_rng(1)
        for record in range(RECORDS):
            np.savetxt(folder / f"{record}.txt", rng.normal(0, rng.uniform(0.02, 0.2), 50))
        (folder / "model.py").write_text(MODEL)
        (folder / "campaign.toml").write_text(CAMPAIGN.format(samples=runs // RECORDS))
        summary, wall, cpu, memory = timed(folder, "run")
        resumed, resume, _, _ = timed(folder, "run")
        assert summary["runs"]["collapsed"] == resumed["runs"]["reused"] == runs
        files = [path for path in (folder / "campaign-results").rglob("*") if path.is_file()]
        return {
            "wall time, s": wall,
            "results a second": runs / wall,
            "results a second of the driver's CPU": runs / cpu,
            "driver's peak memory, MB": memory / 1e6,
            "files": len(files),
            "disk, MB": sum(path.stat().st_size for path in files) / 1e6,
            "status, s": timed(folder, "status")[1],
            "resuming when finished, s": resume,
        }


if __name__ == "__main__":
    sizes = [int(word) for word in sys.argv[1:]] or [10_000, 100_000]
    columns = [measure(runs) for runs in sizes]
    print(f"{'runs':40}", *(f"{runs:10}" for runs in sizes), f"{'last/first':>11}")
    for row in columns[0]:
        ratio = columns[-1][row] / columns[0][row]
        print(f"{row:40}", *(f"{column[row]:10.1f}" for column in columns), f"{ratio:11.2f}")
