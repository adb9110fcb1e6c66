"""The order in which an adaptive campaign takes up its cases, and how many at a time."""

import hashlib
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from orchestrator.digest import digest
from orchestrator.fragility.sample import Labels

_FIRST_ROUND, _SECOND_ROUND, _GROWTH = 40, 120, 1.4  # cases in all, by the end of each


def random_integers(seed: int, purpose: str, count: int) -> NDArray[np.uint64]:
    """From a hash, which unlike a generator is the same in every version of every library."""
    stream = hashlib.shake_256(digest(seed, "adaptive", purpose).encode()).digest(8 * count)
    return np.frombuffer(stream, dtype="<u8")


def balanced_order(records: int, models: int, seed: int) -> Labels:
    """Along the diagonals of the shuffled table.

    Wherever it is cut, no record has been met twice more than another, nor has any model.
    """
    rows, columns = (
        np.argsort(random_integers(seed, name, count), kind="stable")
        for name, count in (("records", records), ("models", models))
    )
    step = np.arange(records * models)
    shift = step // math.lcm(records, models)
    return np.asarray(rows[step % records] * models + columns[(step + shift) % models])


def sample_sizes(records: int, models: int) -> Iterator[int]:
    """After each round. Precision has no say, so a campaign that asks for more reuses every run."""
    size, aim = 0, float(_FIRST_ROUND)
    while size < records * models:
        # Whole passes over the records, or else the models, cancel their effects.
        unit = next((count for count in (records, models) if count <= 1.5 * aim), 1)
        if (ahead := min(round(aim / unit) * unit, records * models)) > size:
            yield (size := ahead)
        aim = max(aim * _GROWTH, _SECOND_ROUND)
