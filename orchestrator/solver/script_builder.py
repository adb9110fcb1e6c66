"""A user's model in OpenSees, checked and made ready for shaking."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from orchestrator.errors import InputError
from orchestrator.solver.built import Built, Equations, UnstableError, apply_gravity
from orchestrator.solver.modes import Mode, sway_modes
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Realization
from orchestrator.solver.script import Script
from orchestrator.solver.script_runner import Trace, execute
from orchestrator.solver.script_ties import check_ties, constraints_for_modes

# Whatever the script chose: under Transformation, tied nodes part after a step has been retried.
_CONSTRAINTS = "Auto"
_MOST_NODES_IN_A_BAND = 500
_GREATEST_GRAVITY_DRIFT = 0.005


def build_script(script: Script, path: Path, realization: Realization) -> tuple[Built, list[Mode]]:
    built, trace = _standing(script, path, realization)
    modes = sway_modes(built, 3, constraints_for_modes(trace))
    if not modes:
        raise InputError("it has no mass that can move in direction 1. Give its floors mass.")
    check_ties(trace)
    if "modalDamping" in trace.commands:
        # That damping rests on the script's own eigenvectors, which ours have just replaced.
        _standing(script, path, realization)
    return replace(built, warnings=_warnings(trace, modes[0])), modes


def _standing(script: Script, path: Path, realization: Realization) -> tuple[Built, Trace]:
    trace = execute(path, script.function, realization)
    patterns = [call[0] for call in trace.commands.get("pattern", [])]
    if set(patterns) - {"Plain"}:
        raise InputError("it applies a ground motion of its own. End it after gravity and damping.")
    system = "BandGeneral" if len(ops.getNodeTags()) <= _MOST_NODES_IN_A_BAND else "UmfPack"
    built = Built(
        floors=[[node] for node in script.floor_nodes],
        storey_heights=_storey_heights(script),
        equations=Equations(_CONSTRAINTS, system),
        g=script.g,
    )
    _hold_gravity(built, trace)
    drift = np.abs(built.drifts @ [ops.nodeDisp(*dof) for dof in built.sway_dofs]).max()
    if drift > _GREATEST_GRAVITY_DRIFT:
        raise InputError(f"it leaves a drift of {drift:.1%}. Remove its pushover or lateral load.")
    return built, trace


def _hold_gravity(built: Built, trace: Trace) -> None:
    if trace.last_analysis_failed:
        raise UnstableError("its own gravity analysis does not converge")
    if ops.getPatterns() and "analyze" not in trace.commands:
        apply_gravity(built.equations, built.metre)
    ops.loadConst("-time", 0.0)
    if idle := [tag for tag in ops.getPatterns() if ops.getLoadFactor(tag) == 0]:
        raise InputError(
            f"it never applies load pattern {idle[0]}. If that is gravity, analyse it before "
            "loadConst(); if not, remove it."
        )


def _storey_heights(script: Script) -> tuple[float, ...]:
    nodes = ops.getNodeTags()
    if not nodes:
        raise InputError(
            "it leaves no model behind. Remove a final wipe(), or name the function that builds "
            "the model in model.function."
        )
    if missing := [node for node in script.floor_nodes if node not in nodes]:
        raise InputError(f"it defines no node {missing[0]}. Correct model.floor_nodes.")
    coordinates = np.array([ops.nodeCoord(node) for node in script.floor_nodes])
    if coordinates.shape[1] != 2:
        raise InputError("it is not a planar model. Build it with -ndm 2, and Y upward.")
    heights = np.diff(coordinates[:, 1])
    if (heights <= 0).any():
        raise InputError(
            f"model.floor_nodes stand at heights {coordinates[:, 1].tolist()}. List one node for "
            "each floor, from the ground up."
        )
    return tuple(heights.tolist())


def _warnings(trace: Trace, first: Mode) -> tuple[str, ...]:
    slips = {
        "The script applies no gravity load, so there is no P-Delta effect.": {"pattern"},
        "The script sets no Rayleigh or modal damping.": {"rayleigh", "modalDamping", "region"},
    }
    warnings = [text for text, commands in slips.items() if not commands & trace.commands.keys()]
    if abs(first.sway[0]) > 0.01 * np.abs(first.sway).max():
        warnings.append("The first of model.floor_nodes sways, and drift below it is not seen.")
    return tuple(warnings)
