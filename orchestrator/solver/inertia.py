"""Mass times acceleration, asked of OpenSees so that the mass of elements counts too."""

from collections.abc import Mapping

from orchestrator.solver.opensees import ops


def inertia_forces(accelerations: Mapping[int, float], direction: int) -> dict[int, float]:
    """By node, for a model at rest."""
    ops.reactions("-dynamic")
    at_rest = {node: ops.nodeReaction(node, direction) for node in accelerations}
    for node, acceleration in accelerations.items():
        ops.setNodeAccel(node, direction, acceleration)
    ops.reactions("-dynamic")
    forces = {node: ops.nodeReaction(node, direction) - at_rest[node] for node in accelerations}
    for node in accelerations:
        ops.setNodeAccel(node, direction, 0.0)
    return forces
