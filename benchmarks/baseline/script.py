"""The baseline: a frame, its analysis and an IDA as a competent engineer would script them.

It imports nothing of the product, and takes the quickest settings seen in published tools.

python script.py FOLDER ida|cloud
"""

import ctypes
import importlib.util
import json
import math
import os
import sys
import time
from itertools import accumulate, count
from pathlib import Path

import numpy as np

# The wheel for Python 3.11 cannot find its own libraries.
wheel = Path(importlib.util.find_spec("openseespylinux").origin).parent
for library in ("libquadmath", "libgfortran", "libblas") if sys.version_info < (3, 12) else ():
    ctypes.CDLL(str(next((wheel / "lib").glob(f"{library}*"))), ctypes.RTLD_GLOBAL)
ops = importlib.import_module("openseespy.opensees")

G, COLLAPSE_DRIFT, BRACKET = 9.80665, 0.10, 1.05
STIFFER = 10  # a spring than its member
LINEAR, P_DELTA = 1, 2


def joint(floor, line):
    return 100 * floor + line


def add_spring_member(member, tags):
    """On centre lines, with properties that stand for hinges at the faces of the joints."""
    joints = [joint(*end) for end in member["joints"]]
    ends = next(tags), next(tags)
    lever = member["span"] / member["length"]
    elastic = 6 * member["flexural_rigidity"] / member["length"] * lever**2 * (1 + 1 / STIFFER)
    backbones = []
    for side in (member["sagging"], member["hogging"]):
        my, peak = side["my"] * lever, side["my"] * side["mc_my"] * lever
        theta_p = side["theta_p"] / lever - (peak - my) / elastic
        theta_pc = side["theta_pc"] / lever + peak / elastic
        backbones += [theta_p, theta_pc, 1.0, my, side["mc_my"], 0.01]
    energy = member["energy_capacity"] / (member["sagging"]["my"] * lever)
    rules = energy, energy, 1e9, 1e9, *[1.0] * 6
    ops.uniaxialMaterial("IMKPeakOriented", ends[0], STIFFER * elastic, *backbones, *rules)
    for centre, end in zip(joints, ends, strict=True):
        ops.node(end, *ops.nodeCoord(centre))
        ops.equalDOF(centre, end, 1, 2)
    for spring in ((joints[0], ends[0]), (ends[1], joints[1])):
        ops.element("zeroLength", next(tags), *spring, "-mat", ends[0], "-dir", 6)
    section = member["axial_rigidity"] * lever, 1.0, elastic * member["span"] / 6
    transformation = P_DELTA if member["kind"] == "column" else LINEAR
    ops.element("elasticBeamColumn", next(tags), *ends, *section, transformation)


def add_fiber_member(member, tags):
    tag, materials = next(tags), {name: next(tags) for name in member["materials"]}
    for name, (kind, *properties) in member["materials"].items():
        ops.uniaxialMaterial(kind, materials[name], *properties)
    ops.section("Fiber", tag)
    for patch in member["patches"]:
        material, side = materials["core" if patch["confined"] else "cover"], patch["width"] / 2
        ops.patch("rect", material, patch["strips"], 1, patch["bottom"], -side, patch["top"], side)
    for level, area in member["bars"]:
        ops.fiber(level, 0.0, area, materials["steel"])
    ops.beamIntegration("Lobatto", tag, tag, 5)
    near, far = member["offsets"]
    if member["kind"] == "column":
        ops.geomTransf("PDelta", tag, "-jntOffset", 0.0, near, 0.0, -far)
    else:
        ops.geomTransf("Linear", tag, "-jntOffset", near, 0.0, -far, 0.0)
    ops.element("forceBeamColumn", tag, *(joint(*end) for end in member["joints"]), tag, tag)


def start_analysis(kind, *integrator):
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-4, 50)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis(kind)


def build(frame):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", LINEAR)
    ops.geomTransf("PDelta", P_DELTA)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for floor, y in enumerate(accumulate(frame["storey_heights"], initial=0.0)):
        for line, x in enumerate(accumulate(frame["bay_widths"], initial=0.0), 1):
            ops.node(joint(floor, line), x, y)
            if floor == 0:
                ops.fix(joint(floor, line), 1, 1, 1)
                continue
            weight = frame["floor_weights"][floor - 1] * frame["shares"][line - 1]
            ops.mass(joint(floor, line), weight / G, 0.0, 0.0)
            ops.load(joint(floor, line), 0.0, -weight, 0.0)
    lumped, tags = frame["form"] == "lumped", count(10_000)
    for member in frame["members"]:
        (add_spring_member if lumped else add_fiber_member)(member, tags)
    start_analysis("Static", "LoadControl", 0.2)
    assert ops.analyze(5) == 0
    ops.loadConst("-time", 0.0)
    first, second = (2 * math.pi / period for period in frame["damping_periods"])
    on_stiffness = 2 * frame["damping_ratio"] / (first + second)
    # Springs take no damping, so the elastic members make up their share.
    stiffness = (on_stiffness * (1 + 1 / STIFFER), 0.0) if lumped else (0.0, on_stiffness)
    ops.rayleigh(on_stiffness * first * second, 0.0, *stiffness)


def cross(dt, halvings=0):
    """A step that failed: other algorithms, then smaller steps."""
    for algorithm in ("KrylovNewton", "NewtonLineSearch", "BFGS")[halvings == 0 :]:
        ops.algorithm(algorithm)
        failed = ops.analyze(1, dt)
        ops.algorithm("KrylovNewton")
        if not failed:
            return True
    return halvings < 4 and cross(dt / 2, halvings + 1) and cross(dt / 2, halvings + 1)


def peak_drift(frame, acceleration, dt, scale, effort):
    """Infinite for a collapse."""
    build(frame)
    ops.timeSeries("Path", 2, "-dt", dt, "-values", *acceleration.tolist(), "-factor", scale * G)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    start_analysis("Transient", "Newmark", 0.5, 0.25)
    effort["runs"] += 1
    peak = 0.0
    for _ in acceleration:
        effort["steps"] += 1
        if ops.analyze(1, dt) != 0 and not cross(dt):
            effort["stalls"] += 1
            return math.inf
        below = 0.0
        for floor, height in enumerate(frame["storey_heights"], 1):
            sway = ops.nodeDisp(joint(floor, 1), 1)
            peak, below = max(peak, abs(sway - below) / height), sway
        if peak >= COLLAPSE_DRIFT:
            return math.inf
    return peak


def capacity(collapses):
    """Hunt with growing steps, then try a third of the way up the gap."""
    stands, im, step = 0.0, 0.05, 0.1
    while not collapses(im):
        stands, im, step = im, im + step, step + 0.1
    falls = im
    while falls > BRACKET * stands:
        im = stands + (falls - stands) / 3
        stands, falls = (stands, im) if collapses(im) else (im, falls)
    return math.sqrt(stands * falls)


def main(folder, method):
    ops.logFile(os.devnull, "-noEcho")
    study, motions = (
        json.loads((folder / "study.json").read_text()),
        np.load(folder / "motions.npz"),
    )
    frame, effort, found = study["frame"], {"runs": 0, "steps": 0, "stalls": 0}, []
    for record in study["records"]:

        def shake(scale, record=record):
            return peak_drift(frame, motions[record["name"]], record["dt"], scale, effort)

        if method == "cloud":
            found.append(shake(study["scale"]))
        else:
            found.append(capacity(lambda im, own=record["im"]: math.isinf(shake(im / own))))
    answer = {"found": found, "seconds": time.process_time(), **effort}
    (folder / "answer.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
