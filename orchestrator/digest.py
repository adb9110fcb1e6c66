"""Hashes of contents that come out the same on any machine."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping

import numpy as np


def rounded(value: float, digits: int = 7) -> float:
    """A computed number without the last digits, in which processors and libraries differ."""
    return float(f"{value:.{digits}g}")


def digest(*contents: object) -> str:
    """The hash of dataclasses, mappings, sequences, arrays, bytes and plain values."""
    text = json.dumps(contents, sort_keys=True, default=_plain)
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray):
        # Single precision hides the rounding of a unit conversion; adding zero turns -0 into 0.
        return _plain((value + 0.0).astype("<f4").tobytes())
    if isinstance(value, bytes):
        return hashlib.blake2b(value, digest_size=16).hexdigest()
    if isinstance(value, Mapping):
        return dict(value)
    if dataclasses.is_dataclass(value):
        # Leaving out unset fields lets a new option be added without changing any existing hash.
        fields = (field.name for field in dataclasses.fields(value) if field.compare)
        return {name: item for name in fields if (item := getattr(value, name)) is not None}
    raise TypeError(f"cannot hash a {type(value).__name__}")
