"""The constraints of a user's model, which OpenSees' eigenvalue analysis can silently break."""

from orchestrator.errors import InputError
from orchestrator.solver.opensees import ops
from orchestrator.solver.script_runner import Trace

_BEYOND_PLAIN = {"equalDOF_Mixed", "rigidLink", "rigidDiaphragm"}


def constraints_for_modes(trace: Trace) -> str:
    """Never a penalty, which is added to the mass too, and gives each tie a period of 2 pi."""
    ties = trace.commands.get("equalDOF", [])
    tied_twice = len({tie[1] for tie in ties}) < len(ties)
    # Only Plain follows a chain of ties, such as a spring on a joint of a rigid floor.
    return "Transformation" if tied_twice or _BEYOND_PLAIN & trace.commands.keys() else "Plain"


def check_ties(trace: Trace) -> None:
    """That tied nodes move together in the first mode, just found."""
    shapes = {node: ops.nodeEigenvector(node, 1) for node in ops.getNodeTags()}
    largest = max(abs(value) for shape in shapes.values() for value in shape)
    for retained, tied, *directions in trace.commands.get("equalDOF", []):
        if retained not in shapes or tied not in shapes:
            continue  # removed since
        for direction in directions:
            if abs(shapes[retained][direction - 1] - shapes[tied][direction - 1]) > 1e-6 * largest:
                raise InputError(
                    f"OpenSees loses equalDOF({retained}, {tied}, {direction}) when it finds the "
                    "modes. Tie each node once, and to a node that is not itself tied."
                )
