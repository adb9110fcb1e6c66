"""What the joints do to the collapse capacities of `haselton-4`.

python -m benchmarks.joints

Our frame is set beside the baseline's twice: both on centre lines, and both with rigid joints. The
baseline's joints are stiff stubs, each with its own P-Delta, where ours have struts a storey tall.
"""

import json
import math
import os
import tempfile
from collections import Counter
from pathlib import Path

import h5py
import numpy as np

import orchestrator
from benchmarks.baseline import script
from benchmarks.baseline.inputs import write_inputs
from benchmarks.baseline.script import LINEAR, P_DELTA, joint, ops
from orchestrator.procedures.ida import RUNG

FRAME = Path(__file__).parents[1] / "models" / "haselton-4.toml"
CAMPAIGN = """\
model = { use = "frame.toml" }
records = { use = "p695-far-field", components = "first" }
analysis = { method = "ida", im = "SA(0.94)" }
output = { histories = false, report = false }
"""
RIGID = 30  # a stub's rigidity over its member's
on_centre_lines = script.add_spring_member


def between_stubs(member, tags):
    centres = [joint(*end) for end in member["joints"]]
    points = np.array([ops.nodeCoord(centre) for centre in centres])
    section = RIGID * member["axial_rigidity"], 1.0, RIGID * member["flexural_rigidity"]
    transformation, faces = P_DELTA if member["kind"] == "column" else LINEAR, []
    for centre, near, far, offset in zip(
        centres, points, points[::-1], member["offsets"], strict=True
    ):
        faces.append(face := next(tags) if offset else centre)
        if offset:
            ops.node(face, *(near + (far - near) * offset / member["span"]).tolist())
            ops.element("elasticBeamColumn", next(tags), centre, face, *section, transformation)
    # `joint(0, tag)` is that tag.
    on_centre_lines(member | {"span": member["length"], "joints": [(0, f) for f in faces]}, tags)


def rungs_above(frame, acceleration, dt, stood):
    """Where the baseline's bracket lies, from the scale at the foot of ours."""

    def collapses(rung):
        return math.isinf(script.peak_drift(frame, acceleration, dt, stood * RUNG**rung, Counter()))

    rung = 0
    while collapses(rung):
        rung -= 1
    while rung >= 0 and not collapses(rung + 1):
        rung += 1
    return rung


def compared(folder, frame_text):
    (folder / "frame.toml").write_text(frame_text)
    (path := folder / "campaign.toml").write_text(CAMPAIGN)
    summary = orchestrator.run(path, progress=False)
    with h5py.File(summary.folder / "results.h5") as root:
        scales = root["capacities/collapse/lower"][()] / root["records/im"][()]
    write_inputs(path, folder)
    study, motions = (
        json.loads((folder / "study.json").read_text()),
        np.load(folder / "motions.npz"),
    )
    rungs = [
        rungs_above(study["frame"], motions[record["name"]], record["dt"], scale)
        for record, scale in zip(study["records"], scales, strict=True)
    ]
    return (
        f"our median is {summary.limit_states['collapse'].median:.2f} g, and the baseline's "
        f"{100 * (RUNG ** np.mean(rungs) - 1):+.1f} % from it; "
        f"{rungs.count(0)} of {len(rungs)} brackets are the same"
    )


if __name__ == "__main__":
    ops.logFile(os.devnull, "-noEcho")
    text = FRAME.read_text()
    forms = {
        "On centre lines": (text.replace("rigid_offset =", "# rigid_offset ="), on_centre_lines),
        "With rigid joints": (text, between_stubs),
    }
    for name, (frame_text, script.add_spring_member) in forms.items():
        with tempfile.TemporaryDirectory() as scratch:
            print(f"{name}, {compared(Path(scratch), frame_text)}", flush=True)
