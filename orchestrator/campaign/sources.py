"""The files that a model was made from. They are stored with its results, for replaying a run."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orchestrator.campaign.keys.file import CampaignFile, ModelTable
from orchestrator.solver.run import Model
from orchestrator.solver.script import Script
from orchestrator.solver.script_capacities import capacities_of
from orchestrator.structures.frame import Frame
from orchestrator.structures.frame_file import read_frame


@dataclass(frozen=True)
class Sources:
    main: str
    files: Mapping[str, bytes]
    output_folders: tuple[str, ...] = ()


def frames_in(path: Path, campaign: CampaignFile) -> tuple[Frame, Frame | None]:
    """The second is the fibre half of a mixed model."""
    if campaign.analysis.fiber_levels:
        return read_frame(path, "lumped"), read_frame(path, "fiber")
    return read_frame(path, campaign.model.form), None


def script_settings(table: ModelTable) -> dict[str, Any]:
    return {
        "function": table.function,
        "floor_nodes": tuple(table.floor_nodes or ()),
        "g": table.g,
        "storey_heights": tuple(table.storey_heights or ()) or None,
        "capacities": capacities_of(table.capacities),
        "collapse_capacity": table.collapse_capacity,
    }


def models_from(sources: Sources, campaign: CampaignFile) -> tuple[Model, Model | None]:
    if campaign.model.script:
        settings = script_settings(campaign.model)
        folders = sources.output_folders
        return Script(sources.main, sources.files, output_folders=folders, **settings), None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frame.toml")
        path.write_bytes(sources.files[sources.main])
        return frames_in(path, campaign)
