"""The constraints of a user's model, which OpenSees' eigenvalue analysis can silently break."""

from collections import Counter
from typing import Any, NamedTuple

from orchestrator.digest import rounded
from orchestrator.errors import InputError
from orchestrator.solver.built import Built
from orchestrator.solver.inertia import inertia_forces
from orchestrator.solver.opensees import ops
from orchestrator.solver.script_runner import Trace

_SPRING_TAG = 987_000_000  # clear of the script's own
_SPRING_FREQUENCY = 2e3  # rad/s, with all the mass on one; stiffer ones lose more to rounding


class _Tie(NamedTuple):
    command: str | None  # None where an element, such as a joint, made it
    retained: int
    tied: int
    arguments: tuple[Any, ...] = ()


def handler_for_modes(trace: Trace) -> str | None:
    """One that can follow the ties. Never a penalty, which OpenSees adds to the mass too."""
    ties = _ties(trace)
    tied = {tie.tied for tie in ties}
    # Plain follows a chain, but only as it numbers the nodes, in the order of their tags.
    in_order = all(tie.retained < tie.tied for tie in ties if tie.retained in tied)
    if in_order and len(tied) == len(ties) and all(tie.command == "equalDOF" for tie in ties):
        return "Plain"
    return None if _entangled(ties) else "Transformation"


def penalty_for(trace: Trace, metre: float) -> float | None:
    """None where Auto can choose its own from the elements at each tie.

    It chooses zero for a tie with no element at either end, which then holds nothing.
    """
    if not (ties := _ties(trace)):
        return None
    if inner := [tie.tied for tie in ties if not tie.command]:
        # Any penalty crashes on these, and Transformation loses them after a retried step.
        raise InputError(
            f"node {inner[0]} is tied by an element such as Joint2D, which OpenSees cannot shake "
            "reliably. Model the joint with stiff elements and a zeroLength spring."
        )
    joined = {node for element in ops.getEleTags() for node in ops.eleNodes(element)}
    if all({tie.retained, tie.tied} & joined for tie in ties):
        return None
    directions = ops.nodeCoord(ties[0].tied)[:2]
    mass = max(_mass(direction) for direction in range(1, len(directions) + 1))
    # One number must hold rotations too, which act across a lever of a metre or so.
    return rounded(mass * _SPRING_FREQUENCY**2 * max(metre**2, 1.0))


def _mass(direction: int) -> float:
    return sum(inertia_forces(dict.fromkeys(ops.getNodeTags(), 1.0), direction).values())


def untangle(built: Built, trace: Trace) -> str:
    """Put stiff springs in place of every equalDOF, and name the handler for what remains.

    The model is then fit only for finding its modes.
    """
    ties = _ties(trace)
    equal = [tie for tie in ties if tie.command == "equalDOF"]
    freed = {tie.tied for tie in equal}
    others = [tie for tie in ties if tie.command != "equalDOF"]
    if knots := _entangled(others):
        raise InputError(
            f"node {min(knots)} is in two rigid ties, which OpenSees cannot follow as it finds the "
            "modes. Tie it once, or replace one link with a stiff element."
        )
    for node in freed:
        ops.remove("mp", node)
    for tie in others:
        if tie.command and tie.tied in freed:
            getattr(ops, tie.command)(*tie.arguments)
    stiffness = (_mass(built.horizontal[0]) or 1.0) * _SPRING_FREQUENCY**2
    ops.uniaxialMaterial("Elastic", _SPRING_TAG, stiffness)
    ops.uniaxialMaterial("Elastic", _SPRING_TAG + 1, stiffness * min(built.storey_heights) ** 2)
    for tag, tie in enumerate(equal, _SPRING_TAG):
        directions = tie.arguments[2:] or range(1, len(ops.nodeDisp(tie.tied)) + 1)
        materials = [_SPRING_TAG + (way > len(ops.nodeCoord(tie.tied))) for way in directions]
        ends = tie.retained, tie.tied
        ops.element("zeroLength", tag, *ends, "-mat", *materials, "-dir", *directions)
    return "Transformation"


def check_ties(trace: Trace, mode: int) -> None:
    """That tied nodes move together in this mode, just found."""
    shapes = {node: ops.nodeEigenvector(node, mode) for node in ops.getNodeTags()}
    largest = max(abs(value) for shape in shapes.values() for value in shape)
    for retained, tied, *directions in trace.commands.get("equalDOF", []):
        if retained not in shapes or tied not in shapes:
            continue  # removed since
        for direction in directions:
            if abs(shapes[retained][direction - 1] - shapes[tied][direction - 1]) > 0.01 * largest:
                raise InputError(
                    f"OpenSees loses equalDOF({retained}, {tied}, {direction}) when it finds the "
                    "modes. Tie each node once, in directions that are not fixed."
                )


def _entangled(ties: list[_Tie]) -> set[int]:
    """The nodes that are tied twice, or are tied and hold another."""
    counts = Counter(tie.tied for tie in ties)
    return {
        node
        for tie in ties
        for node in (tie.retained, tie.tied)
        if counts[node] > (node == tie.tied)
    }


def _ties(trace: Trace) -> list[_Tie]:
    asked = [
        _Tie(command, call[first], call[first + 1], call)
        for command, first in (("equalDOF", 0), ("equalDOF_Mixed", 0), ("rigidLink", 1))
        for call in trace.commands.get(command, [])
    ]
    for normal, retained, *nodes in trace.commands.get("rigidDiaphragm", []):
        asked += [_Tie("rigidDiaphragm", retained, n, (normal, retained, n)) for n in nodes]
    held = {
        (retained, tied)
        for tied in ops.getConstrainedNodes()
        for retained in ops.getRetainedNodes(tied)
    }
    by_elements = held - {(tie.retained, tie.tied) for tie in asked}
    standing = [tie for tie in asked if (tie.retained, tie.tied) in held]
    return standing + [_Tie(None, *nodes) for nodes in sorted(by_elements)]
