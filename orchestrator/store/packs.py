"""Every result that a folder has ever been given, by the identity of its run."""

import itertools
import math
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import h5py

from orchestrator.solver.histories import can_supply
from orchestrator.solver.run import History, Result
from orchestrator.store.files import StorageError, explained, is_intact
from orchestrator.store.pack import Contents, read_runs, summaries

PATTERN = "runs-*.h5"
_SMALL_PACKS_BEFORE_MERGING = 24
_FULL_PACK = 96 << 20  # bytes


@dataclass
class _Batch:
    """Where the histories of one commit now lie. A merge moves them all at once."""

    path: Path
    start: int = 0


class _Entry(NamedTuple):
    result: Result
    batch: _Batch
    offset: int
    shape: tuple[int, int]


class Packs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._entries: dict[str, list[_Entry]] = {}
        self._batches: dict[Path, list[_Batch]] = {}
        self.sizes: dict[str, int] = {}  # of the files, by name
        self.sequence = 0  # of the latest file

    def load(self, on_damage: Callable[[Path], None]) -> None:
        seen: set[Path] = set()
        # A running driver may merge packs away as we read; they turn up in the next listing.
        while unseen := sorted(set(self._folder.glob(PATTERN)) - seen):
            seen.update(unseen)
            for path in unseen:
                self.sequence = max(self.sequence, sequence_of(path))
                try:
                    with path.open("rb") as file:
                        runs = read_runs(file, path) if is_intact(file) else None
                    if runs is None:
                        on_damage(path)
                    else:
                        self._index(path, runs)
                except FileNotFoundError:
                    continue
                except OSError as error:
                    raise StorageError(f"{path}: cannot be read: {error}. Correct that.") from None

    def find(self, run_id: str, keep_every: int) -> Result | None:
        """A result with a history at least that dense; failing that, the run's latest failure."""
        entries = self._entries.get(run_id, [])
        entry = self._supplying(run_id, keep_every)
        if entry is None and entries and entries[-1].result.outcome.failed:
            entry = entries[-1]
        return None if entry is None else entry.result

    def histories(self, run_ids: Iterable[str], keep_every: int) -> Iterator[tuple[str, History]]:
        """Of those runs that have one, in the order that reads fastest."""
        found = ((run_id, self._supplying(run_id, keep_every)) for run_id in run_ids)
        places = sorted(
            (entry.batch.path.name, entry.batch.start + entry.offset, entry.shape, run_id)
            for run_id, entry in found
            if entry and entry.shape[0]
        )
        for name, group in itertools.groupby(places, key=lambda place: place[0]):
            with (self._folder / name).open("rb") as file, h5py.File(file) as root:
                if not is_intact(file):
                    raise _damaged_since_loading(self._folder / name)
                flat = root["histories"]
                for _, start, shape, run_id in group:
                    yield run_id, flat[start : start + math.prod(shape)].reshape(shape)

    def commit(self, results: Sequence[tuple[str, Result]], note: str = "") -> None:
        contents, path = Contents.of(results), self._next_path()
        contents.write(path, note)
        self._index(path, contents.runs)

    def merge_if_many(self) -> None:
        small = sorted((size, name) for name, size in self.sizes.items() if size < _FULL_PACK)
        if len(small) < _SMALL_PACKS_BEFORE_MERGING:
            return
        names: list[str] = []
        total = 0
        for size, name in small:
            # Sparing a pack that outweighs the rest keeps the copying in proportion to the data.
            if total >= _FULL_PACK or (len(names) >= len(small) / 2 and size > total):
                break
            names.append(name)
            total += size
        self._merge([self._folder / name for name in sorted(names)])

    def _merge(self, paths: list[Path]) -> None:
        merged, parts = self._next_path(), []
        with explained(merged):
            for path in paths:
                with path.open("rb") as file:
                    # Or the damage would be sealed into a file that looks sound.
                    if not is_intact(file):
                        raise _damaged_since_loading(path)
                    parts.append(Contents.read(file))
            Contents.joined(parts).write(merged)
            self.sizes[merged.name], self._batches[merged] = merged.stat().st_size, []
            start = 0
            for path, part in zip(paths, parts, strict=True):
                for batch in self._batches.pop(path):
                    batch.path, batch.start = merged, start + batch.start
                    self._batches[merged].append(batch)
                start += len(part.histories)
                del self.sizes[path.name]
                path.unlink()

    def _supplying(self, run_id: str, keep_every: int) -> _Entry | None:
        for entry in self._entries.get(run_id, []):
            if not entry.result.outcome.failed and can_supply(entry.result.keep_every, keep_every):
                return entry
        return None

    def _index(self, path: Path, runs: bytes) -> None:
        self.sizes[path.name] = path.stat().st_size
        batch, offset = _Batch(path), 0
        self._batches[path] = [batch]
        for run_id, result, shape in summaries(runs):
            self._entries.setdefault(run_id, []).append(_Entry(result, batch, offset, shape))
            offset += shape[0] * shape[1]

    def _next_path(self) -> Path:
        self.sequence += 1
        # The random part lets the packs of two folders be copied into one.
        return self._folder / f"runs-{self.sequence:08d}-{uuid.uuid4().hex[:8]}.h5"


def sequence_of(path: Path) -> int:
    number = path.stem.split("-")[1]
    return int(number) if number.isdecimal() else 0


def _damaged_since_loading(path: Path) -> StorageError:
    return StorageError(f"{path}: has been damaged. Run the campaign again to replace its runs.")
