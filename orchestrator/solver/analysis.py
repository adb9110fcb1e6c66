"""The two things asked of the solver: survey a model, and carry out a run."""

import time
from dataclasses import replace

import numpy as np

from orchestrator.digest import rounded
from orchestrator.motions import Modes
from orchestrator.outcome import Outcome
from orchestrator.solver.built import Built, UnstableError
from orchestrator.solver.frame_builder import build_frame
from orchestrator.solver.modes import Mode
from orchestrator.solver.opensees import ops
from orchestrator.solver.response import response_history
from orchestrator.solver.run import Model, Realization, Result, Run, Survey
from orchestrator.solver.script_builder import build_script
from orchestrator.solver.script_files import Workspace
from orchestrator.structures.frame import Frame
from orchestrator.structures.variables import sampled_frame


def survey(model: Model, realization: Realization, workspace: Workspace) -> Survey:
    built, modes = _build(model, realization, workspace, vertical_mass=False)
    first = max(modes, key=lambda mode: mode.mass_ratio)
    roof = built.floor_means[-1]
    return Survey(
        opensees=ops.version(),
        modes=Modes(
            periods=tuple(mode.period for mode in modes),
            mass_ratios=tuple(mode.mass_ratio for mode in modes),
            participations=tuple(rounded(roof @ mode.sway) for mode in modes),
        ),
        storeys=len(built.storey_heights),
        drift_per_metre=rounded(np.abs(built.drifts @ first.sway).max() * built.metre),
        capacities=tuple(sorted(built.capacities)),
        warnings=built.warnings,
        collapse_capacity=built.collapse_capacity,
        weight=rounded(built.weight or first.total_mass * built.g),
        member_table=built.member_table,
    )


def analyse(run: Run, workspace: Workspace) -> Result:
    started = time.process_time()
    try:
        built, modes = _build(
            run.model, run.realization, workspace, run.motion.vertical is not None
        )
    except UnstableError as error:
        result = Result(Outcome.NONCONVERGED, message=str(error), keep_every=run.keep_every)
    else:
        result = response_history(built, modes[0].period, run)
    return replace(result, seconds=time.process_time() - started)


def _build(
    model: Model, realization: Realization, workspace: Workspace, vertical_mass: bool
) -> tuple[Built, list[Mode]]:
    if isinstance(model, Frame):
        frame = sampled_frame(model, realization.values, realization.factors)
        return build_frame(frame, vertical_mass)
    return build_script(model, workspace.lay_out(model), realization)
