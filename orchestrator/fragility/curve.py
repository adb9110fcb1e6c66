"""What a fit gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class NoEstimateError(ValueError):
    """The data cannot support the fit. The message says why, and what would help."""


@dataclass(frozen=True)
class Fragility:
    """The probability of exceedance is Phi(ln(im / median) / beta).

    Where the fitted model is not lognormal, `median` and `beta` come from its percentiles, and
    `parameters` define it whole.
    """

    median: float
    beta: float
    method: str
    parameters: Mapping[str, float] = field(default_factory=dict)
