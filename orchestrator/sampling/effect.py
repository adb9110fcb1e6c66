"""What a propagation gives."""

import math
from dataclasses import dataclass

import numpy as np

from orchestrator.sampling.distributions import Array


class PropagationError(ValueError):
    """The results cannot support the method. The message says why, and what would help."""


@dataclass(frozen=True)
class Effect:
    """A lognormal fragility with the uncertainty of the model in it."""

    median: float
    record_beta: float
    model_beta: float
    # A surrogate's root-mean-square error in log capacity, on `tested` models it was not fitted to.
    error: float | None = None
    tested: int = 0
    warnings: tuple[str, ...] = ()

    @property
    def beta(self) -> float:
        return math.hypot(self.record_beta, self.model_beta)


def of_population(log_medians: Array, betas: Array) -> Effect:
    """The moments of a mixture of equally likely curves, by the law of total variance."""
    return Effect(math.exp(log_medians.mean()), rms(betas), float(log_medians.std(ddof=1)))


def rms(values: Array) -> float:
    return math.sqrt(np.mean(values**2))
