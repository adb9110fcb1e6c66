"""A user's model in OpenSees, checked and made ready for shaking."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from orchestrator.errors import InputError
from orchestrator.solver.built import Built, Equations, UnstableError, apply_gravity, start_analysis
from orchestrator.solver.modes import Mode, first_modes, sway_modes
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import STANDARD_GRAVITY, Realization
from orchestrator.solver.script import Script
from orchestrator.solver.script_axes import axes_of, check_floor_nodes
from orchestrator.solver.script_gauges import with_capacities
from orchestrator.solver.script_runner import Trace, execute
from orchestrator.solver.script_ties import check_ties, handler_for_modes, penalty_for, untangle
from orchestrator.solver.script_warnings import slips

# Whatever the script chose: under Transformation, tied nodes part after a step has been retried.
_CONSTRAINTS = "Auto"
_MOST_NODES_IN_A_BAND = 500
_GREATEST_GRAVITY_DRIFT = 0.005


def build_script(script: Script, path: Path, realization: Realization) -> tuple[Built, list[Mode]]:
    built, trace = _stand_under_gravity(script, path, realization)
    handler = handler_for_modes(trace)
    modes = sway_modes(built, 3, handler or untangle(built, trace))
    if not modes:
        raise InputError("it has no mass that can move horizontally. Give its floors mass.")
    for first in first_modes(modes):
        check_ties(trace, first.number)
    built, modes = _where_it_sways(built, modes)
    if trace.has_modal_damping or not handler:
        # Finding the modes has replaced the eigenvectors on which that damping rests, or the ties.
        _stand_under_gravity(script, path, realization)
    built = with_capacities(_with_quickest_system(built), script)
    dimensions = len(ops.nodeCoord(script.floor_nodes[0]))
    return replace(built, warnings=tuple(slips(built, modes, trace, dimensions))), modes


def _with_quickest_system(built: Built) -> Built:
    """The banded solver takes a singular first equation for solved, and its junk for a collapse.

    So it serves only where that equation has mass, and cannot be singular.
    """
    nodes = ops.getNodeTags()
    if len(nodes) > _MOST_NODES_IN_A_BAND:
        return built
    banded = replace(built.equations, system="BandGeneral")
    start_analysis("Static", banded, 1.0, "LoadControl", 0.0)
    ops.initialize()
    for node in nodes:
        if any(n == 0 and m for n, m in zip(ops.nodeDOFs(node), ops.nodeMass(node), strict=False)):
            return replace(built, equations=banded)
    return built


def _stand_under_gravity(
    script: Script, path: Path, realization: Realization
) -> tuple[Built, Trace]:
    trace = execute(path, script.function, realization)
    patterns = [call[0] for call in trace.commands.get("pattern", [])]
    if set(patterns) - {"Plain"}:
        raise InputError("it applies a ground motion of its own. End it after gravity and damping.")
    check_floor_nodes(script)
    metre = script.g / STANDARD_GRAVITY
    equations = Equations(_CONSTRAINTS, "UmfPack", penalty_for(trace, metre))
    _hold_gravity(equations, metre, trace)
    axes = axes_of(script, trace)
    built = Built(
        floors=[[node] for node in script.floor_nodes],
        storey_heights=axes.storey_heights,
        equations=equations,
        g=script.g,
        horizontal=axes.horizontal,
        vertical=axes.vertical,
    )
    drift = np.abs(built.drifts @ built.read()).max()
    if drift > _GREATEST_GRAVITY_DRIFT:
        raise InputError(f"it leaves a drift of {drift:.1%}. Remove its pushover or lateral load.")
    return built, trace


def _hold_gravity(equations: Equations, metre: float, trace: Trace) -> None:
    if trace.last_analysis_failed:
        raise UnstableError("its own gravity analysis does not converge")
    if ops.getPatterns() and "analyze" not in trace.commands:
        apply_gravity(equations, metre)
    ops.loadConst("-time", 0.0)
    if idle := [tag for tag in ops.getPatterns() if ops.getLoadFactor(tag) == 0]:
        raise InputError(
            f"it never applies load pattern {idle[0]}. If that is gravity, analyse it before "
            "loadConst(); if not, remove it."
        )


def _where_it_sways(built: Built, modes: list[Mode]) -> tuple[Built, list[Mode]]:
    """A plane frame may have been built in three dimensions, and held in the third."""
    for first in first_modes(modes):
        if abs(first.shape[built.floors[-1][0]]) < 1e-6 * max(map(abs, first.shape.values())):
            raise InputError(
                f"its top floor node stays still as it sways in direction {first.direction}. "
                "Correct model.floor_nodes."
            )
    moving = tuple(mode.direction for mode in first_modes(modes))
    for way in set(built.horizontal) - set(moving):
        masses = (ops.nodeMass(node, way) for node in ops.getNodeTags() if _free(node, way))
        if any(masses):
            raise InputError(
                f"none of its longest modes sways in direction {way}. Check its stiffness in "
                "that direction, and look for loose parts."
            )
    kept = np.array([way in moving for _, way in built.sway_dofs])
    return replace(built, horizontal=moving), [replace(m, sway=m.sway[kept]) for m in modes]


def _free(node: int, direction: int) -> bool:
    return direction not in ops.getFixedDOFs(node)
