"""What all the data for a fit have in common."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orchestrator.errors import suggest
from orchestrator.fragility.curve import Array, Fragility

Labels = NDArray[np.intp]


class Sample(ABC):
    """Observations of one limit state. Those with one `record` or `realization` are dependent."""

    ESTIMATORS: ClassVar[tuple[str, ...]]  # the first is the default

    def __init__(self, size: int, record: ArrayLike | None, realization: ArrayLike | None) -> None:
        self.size = size
        self.record, self.realization = (
            None if names is None else numbered(names, size) for names in (record, realization)
        )

    def fit(self, estimator: str | None = None) -> Fragility:
        return self.fit_repeated(np.ones(self.size), estimator)

    def fit_repeated(self, repeats: Array, estimator: str | None = None) -> Fragility:
        """With each observation counted so many times, as resampling needs."""
        if estimator is not None and estimator not in self.ESTIMATORS:
            advice = suggest(estimator, self.ESTIMATORS)
            raise ValueError(f'"{estimator}" is not an estimator for these data. {advice}')
        return self._fit(repeats, estimator or self.ESTIMATORS[0])

    @property
    @abstractmethod
    def intensities(self) -> Array:
        """Those at which anything was observed."""

    @abstractmethod
    def _fit(self, repeats: Array, estimator: str) -> Fragility: ...


def numbered(names: ArrayLike, size: int) -> Labels:
    return np.unique(column(names, size), return_inverse=True)[1]


def column(values: ArrayLike, size: int) -> NDArray[np.generic]:
    array = np.asarray(values)
    if array.shape != (size,):
        raise ValueError(f"every column must hold {size} values, but one has shape {array.shape}")
    return array


def positive(im: ArrayLike) -> Array:
    intensity = np.asarray(im, dtype=float)
    if intensity.ndim != 1 or not np.all((intensity > 0) & np.isfinite(intensity)):
        raise ValueError("im must be a list of positive numbers")
    return intensity
