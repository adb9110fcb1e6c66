"""A frame in the usual form, as a user would script it: zero-length springs on elastic members."""

import json
from itertools import accumulate, count
from pathlib import Path

import openseespy.opensees as ops

frame = json.loads(Path("frame.json").read_text())
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.geomTransf("PDelta", 2)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for floor, y in enumerate(accumulate(frame["heights"], initial=0.0)):
    for line, share in enumerate((1 / 6, 1 / 3, 1 / 3, 1 / 6), 1):
        node = 10 * floor + line
        ops.node(node, 6.096 * (line - 1), y)
        if floor == 0:
            ops.fix(node, 1, 1, 1)
        else:
            ops.mass(node, 1048 * share / 9.80665, 0.0, 0.0)
            ops.load(node, 0.0, -1048 * share, 0.0)

tags = count(100)
for member in frame["members"]:
    joints = [10 * floor + line for floor, line in member["joints"]]
    ends = next(tags), next(tags)
    elastic = 6.6 * member["flexural_rigidity"] / member["length"]
    sides = []
    for side in (member["sagging"], member["hogging"]):
        my, peak = side["my"], side["my"] * side["mc_my"]
        sides += [side["theta_p"] - (peak - my) / elastic, side["theta_pc"] + peak / elastic]
        sides += [1.0, my, side["mc_my"], 0.01]
    energy = member["energy_capacity"] / member["sagging"]["my"]
    rules = energy, energy, 1e9, 1e9, *[1.0] * 6
    ops.uniaxialMaterial("IMKPeakOriented", ends[0], 10 * elastic, *sides, *rules)
    for joint, end in zip(joints, ends, strict=True):
        ops.node(end, *ops.nodeCoord(joint))
        ops.equalDOF(joint, end, 1, 2)
    # Both from left to right, so that sagging is positive at both ends.
    for spring in ((joints[0], ends[0]), (ends[1], joints[1])):
        ops.element("zeroLength", next(tags), *spring, "-mat", ends[0], "-dir", 6)
    column = member["kind"] == "column"
    section = member["axial_rigidity"] * (1 if column else 10), 1.0, elastic * member["length"] / 6
    ops.element("elasticBeamColumn", next(tags), *ends, *section, 2 if column else 1)

ops.rayleigh(frame["mass_damping"], 0.0, 0.0, 0.0)
ops.constraints("Transformation")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.5)
ops.analysis("Static")
ops.analyze(2)
