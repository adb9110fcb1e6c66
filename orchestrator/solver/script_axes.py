"""Which way is up in a user's model, and how high its storeys are."""

from typing import NamedTuple

import numpy as np

from orchestrator.errors import InputError
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Array
from orchestrator.solver.script import Script
from orchestrator.solver.script_runner import Trace

_X, _Y, _Z = 1, 2, 3


class Axes(NamedTuple):
    horizontal: tuple[int, ...]
    vertical: int | None
    storey_heights: tuple[float, ...]


def check_floor_nodes(script: Script) -> None:
    nodes = ops.getNodeTags()
    if not nodes:
        raise InputError("it leaves no model behind. Name its function in model.function.")
    if missing := [node for node in script.floor_nodes if node not in nodes]:
        raise InputError(f"it defines no node {missing[0]}. Correct model.floor_nodes.")
    if len(set(script.floor_nodes)) < len(script.floor_nodes):
        raise InputError("model.floor_nodes has a node twice. List one for each floor.")
    storeys = len(script.floor_nodes) - 1
    if script.storey_heights and len(script.storey_heights) != storeys:
        raise InputError(f"model.floor_nodes make {storeys} storeys. Give as many storey_heights.")


def axes_of(script: Script, trace: Trace) -> Axes:
    """Of a model that stands under its gravity load."""
    floors = np.array([ops.nodeCoord(node) for node in script.floor_nodes])
    rises, axes = np.diff(floors, axis=0), range(1, floors.shape[1] + 1)
    if not rises.any() and not script.storey_heights:
        raise InputError("model.floor_nodes are all at one point. Give model.storey_heights.")
    rising = [axis for axis in axes if (rises[:, axis - 1] > 0).all() or not rises.any()]
    upright = [axis for axis in _possibly_vertical(trace, len(axes), rises) if axis in rising]
    if not upright:
        raise InputError(
            f"model.floor_nodes stand at {floors.tolist()}, and do not rise. List one node for "
            "each floor, from the ground up."
        )
    if len(upright) > 1:
        raise InputError(
            "model.floor_nodes do not tell whether Y or Z is vertical. Choose nodes that stand "
            "above one another, or apply gravity."
        )
    (up,) = upright
    heights = tuple(rises[:, up - 1].tolist())
    if script.storey_heights and rises.any():
        raise InputError(f"its nodes give storeys of {heights}. Remove model.storey_heights.")
    heights = script.storey_heights or heights
    if len(axes) == 1:
        return Axes((_X,), None, heights)
    return Axes(tuple(axis for axis in axes if axis != up), up, heights)


def applied_load(dimensions: int) -> Array:
    """The sum of the forces that the supports hold, by axis: positive against gravity."""
    ops.reactions()
    reactions = [ops.nodeReaction(node)[:dimensions] for node in ops.getNodeTags()]
    return np.asarray(np.sum([each for each in reactions if len(each) == dimensions], axis=0))


def _possibly_vertical(trace: Trace, dimensions: int, rises: Array) -> list[int]:
    # X only in a stick that lies along it; otherwise nodes along one floor would pass for storeys.
    others = np.array([ops.nodeCoord(node)[1:dimensions] for node in ops.getNodeTags()])
    if dimensions == 1 or (rises.any() and (others == others[0]).all()):
        return [_X]
    if dimensions == 2:
        return [_Y]
    if len(normals := {call[0] for call in trace.commands.get("rigidDiaphragm", [])}) == 1:
        return [int(normals.pop())]
    load = applied_load(dimensions)
    if ops.getPatterns() and load.max() > 0.9 * np.abs(load).sum():
        return [int(load.argmax()) + 1]
    return [_Y, _Z]
