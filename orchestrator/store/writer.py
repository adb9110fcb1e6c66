"""The one process that may write to a results folder."""

import contextlib
import itertools
import json
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import h5py

from orchestrator.errors import InputError
from orchestrator.solver.run import Result
from orchestrator.store.files import PARTIAL, explained, is_intact, is_sealed, replacing
from orchestrator.store.folder import Folder
from orchestrator.store.hdf import UNREADABLE, Tree, creating, write_tree
from orchestrator.store.lock import Lock
from orchestrator.store.packs import Packs
from orchestrator.store.results_file import Datasets, read_history, read_results, write_results

_RUNS_PER_RECOVERED_PACK = 200

log = logging.getLogger(__name__)


@contextlib.contextmanager
def writing(folder: Folder) -> Iterator["Writer"]:
    folder.refuse_foreign()
    with explained(folder.path):
        folder.store.mkdir(parents=True, exist_ok=True)
    lock = Lock(folder.lock)
    with lock.held():
        yield Writer(folder, lock)


class Writer:
    """Opening it sets damaged files aside, and takes back runs that only `results.h5` holds."""

    def __init__(self, folder: Folder, lock: Lock) -> None:
        self.folder, self._lock = folder, lock
        self.warnings: list[str] = []
        self.packs = Packs(folder.store)
        with explained(folder.path):
            unfinished = folder.path.glob(f".{folder.results.name}.*{PARTIAL}")
            for path in [*unfinished, *folder.store.glob(f".*{PARTIAL}"), folder.submitted]:
                path.unlink(missing_ok=True)
            self.packs.load(self._set_aside)
            self._protect_the_only_copy()
            self._plan_digest = self._attributes_of(folder.plan).get("digest")
            self.results_attributes = self._attributes_of(folder.results)
            if self.results_attributes:
                self._recover_from_results()

    def write_plan(self, tree: Tree, digest: str) -> None:
        if digest != self._plan_digest:
            with creating(self.folder.plan) as (root, _):
                write_tree(root, tree)
                root.attrs["digest"] = digest

    def commit(
        self,
        results: Sequence[tuple[str, Result]],
        counts: Mapping[str, object],
        details: Mapping[str, object],
    ) -> None:
        """Store results, then the progress that counts them."""
        self._lock.confirm()
        if results:
            self.packs.commit(results, note=json.dumps(counts))
        _write_progress(self.folder, {**counts, **details}, self.packs)
        self.packs.merge_if_many()

    def keep(self, run_id: str, result: Result) -> None:
        """Store a run that no progress counts."""
        self._lock.confirm()
        self.packs.commit([(run_id, result)])

    def write_results(self, tree: Tree, histories: Iterable[tuple[str, Datasets]]) -> None:
        self._lock.confirm()
        write_results(self.folder.results, tree, histories)

    def _protect_the_only_copy(self) -> None:
        """A file that was opened for writing has lost its checksum, but perhaps nothing else."""
        if self.packs.sizes:
            return
        with contextlib.suppress(*UNREADABLE), self.folder.results.open("rb") as file:
            if is_sealed(file):
                return
            with h5py.File(file) as root:
                runs = len(root["runs/id"])
                raise InputError(
                    f"{self.folder.results}: was opened for writing or repacked, so its {runs} "
                    "runs cannot be vouched for, and store/ has no copy. `fit` still reads it. To "
                    "analyse afresh, move it away."
                )

    def _attributes_of(self, path: Path) -> dict[str, Any]:
        if not path.exists():
            return {}
        with path.open("rb") as file:
            if is_intact(file):
                with h5py.File(file) as root:
                    return dict(root.attrs)
        self._set_aside(path)
        return {}

    def _set_aside(self, path: Path) -> None:
        self.folder.set_aside.mkdir(exist_ok=True)
        names = (f"{path.name}.{copy}" for copy in itertools.count(1))
        place = next(p for name in names if not (p := self.folder.set_aside / name).exists())
        path.rename(place)
        self.warnings.append(
            f"{path}: is damaged or was edited. It is set aside as {place}, and what it held is "
            "made again."
        )
        log.warning(self.warnings[-1])

    def _recover_from_results(self) -> None:
        with self.folder.results.open("rb") as file, h5py.File(file) as root:
            runs = zip(root["runs/id"].asstr()[()], root["runs/keep_every"][()], strict=True)
            lost = {run_id for run_id, every in runs if not self.packs.find(run_id, every)}
            lost |= {
                run_id for run_id in root.get("pushovers", ()) if not self.packs.find(run_id, 0)
            }
            if not lost:
                return
            recovered = (
                (run_id, replace(result, history=read_history(root, run_id, result.dt)))
                for run_id, result in read_results(root)
                if run_id in lost
            )
            while batch := list(itertools.islice(recovered, _RUNS_PER_RECOVERED_PACK)):
                self.packs.commit(batch)
                self.packs.merge_if_many()


def _write_progress(folder: Folder, progress: Mapping[str, object], packs: Packs) -> None:
    with replacing(folder.progress, sealed=False) as file:
        stored = {"sequence": packs.sequence, "packs": packs.sizes}
        file.write(json.dumps({**progress, **stored}).encode())
