"""The campaign's structure: read, built once, and found fit."""

import contextlib
import glob
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from orchestrator.campaign.keys.file import CampaignFile, ModelTable
from orchestrator.campaign.realizations import Places, Warn, base_realization, places_in
from orchestrator.campaign.sources import Sources, frames_in, script_settings
from orchestrator.errors import InputError, suggest
from orchestrator.execution.process import SolverError, SolverProcess
from orchestrator.shipped import shipped_or_own
from orchestrator.solver.run import Model, Survey
from orchestrator.solver.script import Script, ScriptOnDisk
from orchestrator.store.folder import Folder
from orchestrator.structures.overrides import doubtful_overrides

_LEAST_BUILD_TIMEOUT = 30.0  # s; a short limit on runs need not allow for a script's imports


class Structure(NamedTuple):
    model: Model
    fiber_model: Model | None  # the other half of a mixed model
    sources: Sources
    places: Places
    survey: Survey


def surveyed_structure(campaign: CampaignFile, file: Path, warn: Warn) -> Structure:
    table, uncertainty, folder = campaign.model, campaign.uncertainty, file.parent
    timeout = max(campaign.solver.timeout, _LEAST_BUILD_TIMEOUT)
    model: Model
    fiber_model = None
    if table.use is not None:
        path = shipped_or_own("models", table.use, folder, "model")
        model, fiber_model = frames_in(path, campaign)
        for doubt in doubtful_overrides(model):
            warn(doubt)
        sources = Sources(path.name, {path.name: path.read_bytes()})
        places = places_in([model, *filter(None, [fiber_model])], uncertainty, warn)
        base = base_realization(uncertainty, places)
    else:
        on_disk = _script_on_disk(table, file)
        path, places = on_disk.path, places_in([], uncertainty, warn)
        if uncertainty.variables and table.function is None:
            raise InputError(
                "variables reach a script as arguments of a function. Name it in model.function."
            )
        base = base_realization(uncertainty, places)
        with _solver_for(path) as solver:
            script: Script = solver.call("gather", on_disk, base, timeout=timeout)
        model, sources = script, Sources(script.name, script.files, script.output_folders)
    with _solver_for(path) as solver:
        survey: Survey = solver.call("survey", model, base, timeout=timeout)
        if fiber_model:
            other: Survey = solver.call("survey", fiber_model, base, timeout=timeout)
            _require_same_criteria(survey, other)
            survey = replace(survey, fiber_form=other)
    for warning in survey.warnings:
        warn(warning)
    _check_limit_states(campaign, survey, warn)
    if (campaign.analysis.direction or 1) > survey.directions:
        raise InputError("analysis.direction = 2: the model is planar. Remove the key.")
    return Structure(model, fiber_model, sources, places, survey)


def _require_same_criteria(lumped: Survey, fiber: Survey) -> None:
    if (lumped.capacities, lumped.collapse_capacity) != (fiber.capacities, fiber.collapse_capacity):
        raise InputError(
            f"analysis.fiber_levels: the lumped form has the capacities {list(lumped.capacities)} "
            f"and the fiber form {list(fiber.capacities)}, so they cannot be mixed. Run each alone."
        )


@contextlib.contextmanager
def _solver_for(path: Path) -> Iterator[SolverProcess]:
    solver = SolverProcess()
    try:
        yield solver
    except SolverError as error:
        raise InputError(f"{path} cannot be built: {error}") from None
    finally:
        solver.stop()


def _script_on_disk(table: ModelTable, campaign: Path) -> ScriptOnDisk:
    folder = campaign.parent
    assert table.script is not None
    path = folder / Path(table.script).expanduser()
    if not path.is_file():
        raise InputError(f'model.script = "{table.script}": there is no file {path}. Correct it.')
    others: list[Path] = []
    for pattern in table.files or ():
        if not (found := _matches(Path(pattern).expanduser(), folder)):
            raise InputError(f'model.files: "{pattern}" matches no file in {folder}. Correct it.')
        others += [file for each in found for file in _inputs_in(each) if file != campaign]
    return ScriptOnDisk(path, other_files=tuple(others), **script_settings(table))


def _matches(pattern: Path, folder: Path) -> list[Path]:
    if (folder / pattern).exists():
        return [folder / pattern]
    whole = Path(glob.escape(str(folder))) / pattern
    return sorted(Path("/").glob(str(whole.relative_to("/"))))


def _inputs_in(path: Path) -> Iterator[Path]:
    """Without what changes from one run to the next, which would make every run a new one."""
    if path.is_file():
        yield path
    elif path.is_dir() and path.name != "__pycache__" and not Folder(path).holds_results():
        for child in sorted(path.iterdir()):
            if not child.name.startswith("."):
                yield from _inputs_in(child)


def _check_limit_states(campaign: CampaignFile, survey: Survey, warn: Warn) -> None:
    for name, state in campaign.limit_states.items():
        if state.capacity is not None and state.capacity not in survey.capacities:
            known = survey.capacities
            remedy = suggest(state.capacity, known) if known else "Give a drift instead."
            raise InputError(
                f'limit_states.{name}: the model has no capacity "{state.capacity}". {remedy}'
            )
        if state.drift and state.drift > campaign.collapse.drift:
            warn(f'Limit state "{name}" lies beyond the collapse drift, so it is met at collapse.')
