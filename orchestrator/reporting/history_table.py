"""One run, step by step."""

import os
from typing import Any

import h5py
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from orchestrator.campaign.ledger import Row
from orchestrator.campaign.plan import Plan
from orchestrator.errors import InputError
from orchestrator.solver.histories import can_supply, thinned
from orchestrator.solver.run import History
from orchestrator.store.files import is_intact, is_sealed
from orchestrator.store.folder import Folder
from orchestrator.store.hdf import UNREADABLE
from orchestrator.store.packs import Packs
from orchestrator.store.results_file import history_datasets, read_history


class HistoryReader:
    """Opens files anew for each run, since a driver may replace them at any time."""

    def __init__(self, folder: Folder, plan: Plan) -> None:
        self._folder, self._plan = folder, plan
        self._packs: Packs | None = None
        self._checked: tuple[tuple[int, ...], bool] | None = None  # results.h5, and if it is sound

    def table(self, row: Row) -> pd.DataFrame:
        plan, where = self._plan, f"{self._folder.path}: run {row.run_id}"
        if row.result.outcome.failed:
            raise InputError(f"{where} crashed or timed out. Run the campaign again to retry it.")
        if curve := row.result.pushover:
            ratios = curve["capacity_ratios"]
            columns = {name: curve[name] for name in ("roof_displacement", "base_shear")}
            columns |= self._drifts(np.array(curve["storey_drifts"]))
            return pd.DataFrame(columns | {f"capacity_ratio/{k}": v for k, v in ratios.items()})
        if not plan.campaign.keep_every:
            raise InputError(f"{where} has no history. Set output.histories = true, and run again.")
        stored = self._from_results(row)
        if stored is None:
            stored = self._from_packs(row)
        if stored is None:
            raise InputError(f"{where} has no history stored. Run the campaign again to make it.")
        history = thinned(stored, plan.campaign.keep_every)
        datasets = history_datasets(history, row.result.dt, plan.survey)
        columns = {"time": datasets["time"], **self._drifts(datasets["drift"])}
        for name, dcr in zip(plan.limit_states, plan.dcr_history(history).T, strict=True):
            columns[f"dcr/{name}"] = dcr
        for place, name in enumerate(plan.survey.capacities):
            columns[f"capacity_ratio/{name}"] = datasets["capacity_ratio"][:, place]
        return pd.DataFrame(columns)

    def _drifts(self, drifts: NDArray[Any]) -> dict[str, Any]:
        storeys, directions = self._plan.survey.storeys, self._plan.survey.directions
        names = [
            f"drift/{storey + 1}" + f"/{direction + 1}" * (directions > 1)
            for direction, storey in np.ndindex(directions, storeys)
        ]
        return dict(zip(names, drifts.T, strict=True))

    def _from_results(self, row: Row) -> History | None:
        """The file may be of an earlier campaign, but a run of the same id is the same run."""
        try:
            with self._folder.results.open("rb") as file:
                stat = os.fstat(file.fileno())
                state = stat.st_ino, stat.st_size, stat.st_mtime_ns
                # Reading the whole file for each run would make a loop over them quadratic.
                if not self._checked or self._checked[0] != state:
                    alone = not self._folder.plan.is_file()
                    self._checked = state, is_intact(file) or (alone and not is_sealed(file))
                if not self._checked[1]:
                    return None
                with h5py.File(file) as root:
                    if not can_supply(root["runs/keep_every"][0], self._plan.campaign.keep_every):
                        return None
                    return read_history(root, row.run_id, row.result.dt)
        except (*UNREADABLE, IndexError):
            return None

    def _from_packs(self, row: Row) -> History | None:
        # The packs known from last time may since have been merged.
        for _ in range(3):
            if self._packs is None:
                self._packs = Packs(self._folder.store)
                self._packs.load(on_damage=lambda path: None)
            try:
                found = dict(self._packs.histories([row.run_id], self._plan.campaign.keep_every))
            except FileNotFoundError:
                self._packs = None
            else:
                return found.get(row.run_id)
        return None
