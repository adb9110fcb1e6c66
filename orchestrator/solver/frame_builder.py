"""A frame in OpenSees: joints, members, mass, gravity, P-Delta and damping."""

import math
from itertools import accumulate

import numpy as np

from orchestrator.errors import InputError
from orchestrator.solver.built import Built, Capacity, Dof, Equations, apply_gravity
from orchestrator.solver.fiber import add_fiber_member
from orchestrator.solver.lumped import add_lumped_member
from orchestrator.solver.modes import Mode, sway_modes
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import STANDARD_GRAVITY, Array
from orchestrator.structures.frame import KPA_PER_MPA, Frame, Member, tributary_shares
from orchestrator.structures.hinges import Hinge, hinge_of

_EQUATIONS = Equations("Plain", "ProfileSPD")
_CONCRETE_WEIGHT = 24.0  # kN/m3
_STRUT = 1_000_000  # added to a joint's tag for the P-Delta strut's node and element beside it


def joint(floor: int, line: int) -> int:
    return 1000 * floor + line


def build_frame(frame: Frame, vertical_mass: bool = False) -> tuple[Built, list[Mode]]:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    lines = list(range(1, len(frame.bay_widths) + 2))
    # Column lines that sway as one. Fibre beams lengthen as they crack, and tying their ends
    # together would squeeze them into a false strength.
    groups = [lines] if frame.form == "lumped" else [[line] for line in lines]
    hinges = [hinge_of(member) for member in frame.members]
    _add_joints(frame, groups)
    for tag, (member, hinge) in enumerate(zip(frame.members, hinges, strict=True), 1):
        _add_member(frame, tag, member, hinge)
    weights = _at_joints(frame, frame.floor_loads)
    strut_weights = _add_struts(frame, groups, weights)

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, weight in (weights | strut_weights).items():
        ops.load(node, 0.0, -weight, 0.0)
    if frame.form == "fiber":
        _crack_beams(frame)
    apply_gravity(_EQUATIONS)
    ops.loadConst("-time", 0.0)
    for node, weight in _at_joints(frame, frame.floor_weights).items():
        ops.mass(node, weight / STANDARD_GRAVITY, 0.0, 0.0)

    built = _readable(frame, groups, hinges)
    count = max(min(3, len(frame.storey_heights)), *frame.damping_modes)
    modes = sway_modes(built, count, _EQUATIONS.constraints)
    if len(modes) < max(frame.damping_modes):
        raise InputError(f"only {len(modes)} sway modes were found. Choose lower damping.modes.")
    first, second = (2 * math.pi / modes[number - 1].period for number in frame.damping_modes)
    # On committed stiffness: the initial one would go on damping across a hinge that has yielded.
    on_stiffness = 2 * frame.damping_ratio / (first + second)
    ops.rayleigh(on_stiffness * first * second, 0.0, 0.0, on_stiffness)
    if vertical_mass:
        for node, weight in (weights | strut_weights).items():
            ops.mass(node, ops.nodeMass(node, 1), weight / STANDARD_GRAVITY, 0.0)
    return built, modes


def _add_joints(frame: Frame, groups: list[list[int]]) -> None:
    for floor, y in enumerate(accumulate(frame.storey_heights, initial=0.0)):
        for line, x in enumerate(accumulate(frame.bay_widths, initial=0.0), 1):
            ops.node(joint(floor, line), x, y)
            if floor == 0:
                ops.fix(joint(floor, line), 1, 1, 1)
        for leader, *followers in groups if floor else []:
            for line in followers:
                ops.equalDOF(joint(floor, leader), joint(floor, line), 1)


def _add_member(frame: Frame, tag: int, member: Member, hinge: Hinge) -> None:
    near, far = member.offsets
    offsets = (near, 0.0, -far, 0.0) if member.kind == "beam" else (0.0, near, 0.0, -far)
    ops.geomTransf("Linear", tag, "-jntOffset", *offsets)
    ends = joint(*member.joints[0]), joint(*member.joints[1])
    if frame.form == "lumped":
        add_lumped_member(tag, ends, member, hinge)
    else:
        add_fiber_member(tag, ends, member)


def _at_joints(frame: Frame, by_floor: tuple[float, ...]) -> dict[int, float]:
    return {
        joint(floor, line): weight * share
        for floor, weight in enumerate(by_floor, 1)
        for line, share in enumerate(tributary_shares(frame.bay_widths), 1)
    }


def _crack_beams(frame: Frame) -> None:
    """Move each beam's own weight from its joints to its span.

    An unloaded beam has no strain, and rounding would decide which fibres count in the periods.
    """
    for tag, member in enumerate(frame.members, 1):
        if member.kind == "beam":
            per_metre = _CONCRETE_WEIGHT * member.section.area
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -per_metre)
            for end in member.joints:
                ops.load(joint(*end), 0.0, per_metre * member.length / 2, 0.0)


def _add_struts(
    frame: Frame, groups: list[list[int]], weights: dict[int, float]
) -> dict[int, float]:
    """Pin-ended struts that sway with the columns and repeat their load; returns that load.

    They supply all the P-Delta effect. OpenSees' own transformation, put on the columns, would
    leave out the sway across their rigid offsets.
    """
    ops.geomTransf("PDelta", _STRUT)
    rigidities = {
        joint(*member.joints[1]): member.section.area * member.section.concrete.modulus
        for member in frame.members
        if member.kind == "column"
    }
    loads = {}
    for group in groups:
        for floor in range(len(frame.storey_heights) + 1):
            beside = joint(floor, group[0])
            node = _STRUT + beside
            ops.node(node, *ops.nodeCoord(beside))
            ops.fix(node, int(floor == 0), int(floor == 0), 1)
            if floor == 0:
                continue
            ops.equalDOF(beside, node, 1)
            below = _STRUT + joint(floor - 1, group[0])
            rigidity = KPA_PER_MPA * sum(rigidities[joint(floor, line)] for line in group)
            ops.element("elasticBeamColumn", node, below, node, 1.0, rigidity, 0.0, _STRUT)
            loads[node] = sum(weights[joint(floor, line)] for line in group)
    return loads


def _readable(frame: Frame, groups: list[list[int]], hinges: list[Hinge]) -> Built:
    levels = range(len(frame.storey_heights) + 1)
    floors = [[joint(floor, group[0]) for group in groups] for floor in levels]
    other_dofs = [
        (joint(floor, line), direction)
        for floor in levels[1:]
        for line in range(1, len(frame.bay_widths) + 2)
        for direction in (2, 3)
    ]
    dofs = [(node, 1) for floor in floors for node in floor] + other_dofs
    columns = {dof: column for column, dof in enumerate(dofs)}
    for floor in levels:
        for leader, *followers in groups:
            for line in followers:
                columns[joint(floor, line), 1] = columns[joint(floor, leader), 1]
    near_collapse = Capacity(
        deformations=np.vstack([_chord_rotations(m, columns, len(dofs)) for m in frame.members]),
        positive=np.repeat([hinge.sagging.near_collapse for hinge in hinges], 2),
        negative=np.repeat([hinge.hogging.near_collapse for hinge in hinges], 2),
    )
    return Built(
        floors,
        frame.storey_heights,
        _EQUATIONS,
        other_dofs=other_dofs,
        capacities={"near_collapse": near_collapse},
    )


def _chord_rotations(member: Member, columns: dict[Dof, int], count: int) -> Array:
    """Both ends by dofs, sagging positive. Cheaper than asking every element at every step."""

    def unit(end: int, direction: int) -> Array:
        row = np.zeros(count)
        if (dof := (joint(*member.joints[end]), direction)) in columns:
            row[columns[dof]] = 1.0
        return row

    across = unit(1, 2) - unit(0, 2) if member.kind == "beam" else unit(0, 1) - unit(1, 1)
    near, far = unit(0, 3), unit(1, 3)
    chord = (across - near * member.offsets[0] - far * member.offsets[1]) / member.length
    return np.array([chord - near, far - chord])
