"""The limits of a frame's members, as capacities on what is read at each step."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from orchestrator.solver.built import Capacity, Dof, Gauge, Mechanism
from orchestrator.solver.frame_tags import joint
from orchestrator.solver.lumped import ELASTIC_SHARE
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Array
from orchestrator.structures.asce41 import LEVELS
from orchestrator.structures.frame import Frame, Member
from orchestrator.structures.hinges import Backbone, Hinge
from orchestrator.structures.shear_columns import shear_column_of

AXIAL_FAILURE = "axial_failure"
_FORCES = 6  # of an element, in global axes; every third is a moment


def frame_capacities(
    frame: Frame, hinges: Sequence[Hinge], columns: Mapping[Dof, int]
) -> tuple[dict[str, Capacity], list[Gauge]]:
    """`columns` places each dof among the readings. The gauges' values are to follow those."""
    rotations = np.vstack([_chord_rotations(member, columns) for member in frame.members])
    failures = [shear_column_of(m).failure if m.shear_failure else None for m in frame.members]
    by_shear = np.array([failure.near_collapse if failure else math.inf for failure in failures])
    by_flexure = [(hinge.sagging.near_collapse, hinge.hogging.near_collapse) for hinge in hinges]
    limits = np.repeat(np.minimum(np.transpose(by_flexure), by_shear), 2, axis=1)
    labels = [member.label for member in frame.members for _ in member.joints]
    capacities = {"near_collapse": Capacity(rotations, limits[0], limits[1], labels)}
    if any(failures):
        drifts = [failure.axial_drift if failure else math.inf for failure in failures]
        capacities[AXIAL_FAILURE] = _axial_failure(frame, rotations, np.repeat(drifts, 2), labels)
    if frame.members[0].hinge_model != "asce41":
        return capacities, []
    demands = np.hstack([rotations, _towards_plastic(frame, hinges)])
    for number, level in enumerate(LEVELS):
        accepted = [[_accepted(side, number) for side in (h.sagging, h.hogging)] for h in hinges]
        sagging, hogging = np.repeat(np.transpose(accepted), 2, axis=1)
        capacities[level] = Capacity(demands, sagging, hogging, labels)
    return capacities, [partial(ops.eleForce, tag) for tag in range(1, len(hinges) + 1)]


def _axial_failure(frame: Frame, rotations: Array, limits: Array, labels: list[str]) -> Capacity:
    """More than half of the columns of any storey."""
    storeys: dict[int, list[int]] = {}
    for number, member in enumerate(frame.members):
        if member.kind == "column":
            storeys.setdefault(member.storey, []).append(number)
    ends = [(2 * number, 2 * number + 1) for number in range(len(frame.members))]
    mechanisms = [Mechanism(numbers, len(numbers) // 2 + 1) for numbers in storeys.values()]
    return Capacity(rotations, limits, limits, labels, ends, mechanisms)


def _accepted(side: Backbone, level: int) -> float:
    assert side.row is not None
    return side.rotation_at(side.row.limits[level])


def _towards_plastic(frame: Frame, hinges: Sequence[Hinge]) -> Array:
    """Ends by element forces. Added to the chord rotations, these leave the plastic rotation of
    each end plus its moment's share of the yield rotation.

    The plastic rotation alone is zero until yield, and some limits on it are zero too.
    """
    rows = np.zeros((2 * len(hinges), _FORCES * len(hinges)))
    share = ELASTIC_SHARE if frame.form == "lumped" else 1.0
    for number, (member, hinge) in enumerate(zip(frame.members, hinges, strict=True)):
        if not member.cantilever:
            # The sum of the two end moments, sagging positive, at the faces of the joints.
            near, far = member.offsets
            summed = np.array([0.0, 0.0, -1.0, 0.0, 0.0, 1.0])
            if member.kind == "beam":
                summed[[1, 4]] = near, far
            elif not member.shear_failure:
                summed[[0, 3]] = -near, -far
            flexibility = share * member.length / (6 * hinge.flexural_rigidity)
            forces = slice(_FORCES * number, _FORCES * (number + 1))
            rows[2 * number : 2 * number + 2, forces] = -flexibility * summed
    return rows


def _chord_rotations(member: Member, columns: Mapping[Dof, int]) -> Array:
    """Both ends by dofs, sagging positive. Cheaper than asking every element at every step."""

    def unit(end: int, direction: int) -> Array:
        row = np.zeros(count)
        if (dof := (joint(*member.joints[end]), direction)) in columns:
            row[columns[dof]] = 1.0
        return row

    count = max(columns.values()) + 1
    across = unit(1, 2) - unit(0, 2) if member.kind == "beam" else unit(0, 1) - unit(1, 1)
    near, far = unit(0, 3), unit(1, 3)
    chord = (across - near * member.offsets[0] - far * member.offsets[1]) / member.length
    return np.array([chord - near, (far - chord) * (not member.cantilever)])
