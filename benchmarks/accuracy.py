"""The default settings against the reference ones, on the library's models and both P695 suites.

python -m benchmarks.accuracy FOLDER [MODEL[/FORM][:RECORDS] ...]

It takes hours, and resumes from FOLDER. RECORDS cuts each suite down to one component of that many
stations.
"""

import sys
from pathlib import Path

import h5py
import numpy as np

import orchestrator

LUMPED = ("haselton-4", "haselton-8:28", "aschheim-like:28", "bridge-column")
FIBER = (
    "bridge-column/fiber:28",
    "haselton-4/fiber:8",
    "haselton-8/fiber:2",
    "van-nuys-like-transverse:2",
    "aschheim-like/fiber:2",
    "van-nuys-like:2",
)
SUITES = ("p695-far-field", "p695-near-field")
CAMPAIGN = """\
model = {{ use = "{model}"{form} }}
records = {{ use = "{suite}"{subset} }}
analysis = {{ method = "{method}" }}
solver = {{ preset = "{preset}" }}
output = {{ histories = false, report = false }}
"""
COLUMNS = ("peak_drift", "residual_drift", "floor_acceleration")


def analysed(folder, model, stations, suite, method, preset):
    """The fit of collapse, the runs that stood by record and scale, and the CPU time."""
    # The cloud adds the milder shaking that a search for collapse passes over.
    subset = ', components = "first"' * (method == "cloud" or bool(stations))
    subset += f", first = {stations}" * bool(stations)
    path = folder / f"{model.replace('/', '-')}-{suite}-{method}-{preset}.toml"
    name, _, form = model.partition("/")
    keys = {"model": name, "suite": suite, "method": method, "preset": preset}
    path.write_text(CAMPAIGN.format(subset=subset, form=form and f', form = "{form}"', **keys))
    summary = orchestrator.run(path, progress=False)
    assert not summary.failures
    with h5py.File(summary.folder / "results.h5") as root:
        runs = root["runs"]
        rows = zip(runs["record"], runs["scale"], *(runs[name] for name in COLUMNS), strict=True)
        stood = {row[:2]: row[2:] for row in rows if np.isfinite(row[3])}
        return summary, stood, runs["seconds"][()].sum()


def compared(folder, model, stations, suite):
    quick, exact = (
        [analysed(folder, model, stations, suite, method, preset) for method in ("ida", "cloud")]
        for preset in ("fast", "reference")
    )
    pairs = [
        (ours[key], true[key])
        for (_, ours, _), (_, true, _) in zip(quick, exact, strict=True)
        for key in ours.keys() & true.keys()
    ]
    drifts = np.abs([ours[0] / true[0] - 1 for ours, true in pairs])
    residuals = np.abs([ours[1] - true[1] for ours, true in pairs])
    floors = np.abs([ours[2][1:] / true[2][1:] - 1 for ours, true in pairs])
    ours, true = (each[0][0].limit_states["collapse"] for each in (quick, exact))
    stalls = [sum(summary.runs.nonconverged for summary, _, _ in each) for each in (quick, exact)]
    records = len({record for record, _ in exact[0][1]})
    return (
        f"`{model}`",
        f"{records} {suite.removeprefix('p695-')}",
        f"{100 * (ours.median / true.median - 1):+.1f} %",
        f"{ours.beta - true.beta:+.3f}",
        f"{100 * np.mean(drifts <= 0.03):.0f} % of {len(drifts)}",
        *(f"{100 * np.percentile(errors, 90):.1f} %" for errors in (drifts, floors)),
        f"{np.percentile(residuals, 90):.4f}",
        "{}, {}".format(*stalls),
        f"{sum(each[2] for each in exact) / sum(each[2] for each in quick):.0f}",
    )


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    print(
        "| Model | Records | Median | Beta | Drifts within 3 % | Peak drift | Floor acceleration "
        "| Residual drift | Stalls | Cost |"
    )
    for asked in sys.argv[2:] or (*LUMPED, *FIBER):
        model, _, stations = asked.partition(":")
        for suite in SUITES:
            print("|", " | ".join(compared(folder, model, stations, suite)), "|", flush=True)
