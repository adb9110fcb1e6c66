"""A pack: one file that holds a batch of results.

`runs` is a line of JSON for each, and `histories` their histories end to end, so merging packs is
a matter of joining both.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from orchestrator.outcome import Outcome
from orchestrator.solver.run import History, Result
from orchestrator.store.hdf import creating, refuse_newer

_SUMMARY = [field.name for field in fields(Result) if field.name != "history"]


@dataclass(frozen=True)
class Contents:
    runs: bytes
    histories: History  # flat

    @classmethod
    def of(cls, results: Sequence[tuple[str, Result]]) -> "Contents":
        lines, histories = [], [np.empty(0, np.float32)]
        for run_id, result in results:
            summary = {name: getattr(result, name) for name in _SUMMARY}
            shape = (0, 0) if result.history is None else result.history.shape
            lines.append(json.dumps({"id": run_id, "shape": shape, **summary}) + "\n")
            if result.history is not None:
                histories.append(result.history.ravel())
        return cls("".join(lines).encode(), np.concatenate(histories))

    @classmethod
    def joined(cls, parts: Sequence["Contents"]) -> "Contents":
        histories = np.concatenate([part.histories for part in parts])
        return cls(b"".join(part.runs for part in parts), histories)

    @classmethod
    def read(cls, file: BinaryIO) -> "Contents":
        with h5py.File(file) as root:
            return cls(root["runs"][()].tobytes(), root["histories"][()])

    def write(self, path: Path, note: str = "") -> None:
        with creating(path) as (root, _):
            root.attrs["note"] = note
            root["runs"] = np.frombuffer(self.runs, np.uint8)
            root["histories"] = self.histories


def read_runs(file: BinaryIO, path: Path) -> bytes:
    with h5py.File(file) as root:
        refuse_newer(root, path)
        return bytes(root["runs"][()].tobytes())


def read_note(file: BinaryIO) -> str:
    with h5py.File(file) as root:
        return str(root.attrs["note"])


def summaries(runs: bytes) -> Iterator[tuple[str, Result, tuple[int, int]]]:
    """Each run's id, its result without the history, and the shape of the history."""
    for line in runs.decode().splitlines():
        values: dict[str, Any] = {
            name: tuple(value) if type(value) is list else value
            for name, value in json.loads(line).items()
        }
        run_id, shape = values.pop("id"), values.pop("shape")
        values["outcome"] = Outcome(values["outcome"])
        yield run_id, Result(**values), shape
