"""The centre and spread of a variable, each stated at most once."""

import math
from dataclasses import dataclass

from orchestrator.errors import InputError


@dataclass(frozen=True)
class Statement:
    mean: float | None = None
    median: float | None = None
    cov: float | None = None
    std: float | None = None
    beta: float | None = None

    def __post_init__(self) -> None:
        if self.mean is not None and self.median is not None:
            raise InputError("give median or mean, not both.")
        if not math.isfinite(self.centre):
            raise InputError("the median or mean should be a finite number.")
        check_spread(self.cov, self.std, self.beta)
        if self.is_factor and self.std is not None:
            raise InputError(
                "std is in the variable's units, so it needs a median or a mean. Give one, or "
                "give cov to centre on the model's own value."
            )
        if self.cov is not None and self.centre <= 0:
            raise InputError("cov needs a positive median or mean. Give std instead.")

    @property
    def is_empty(self) -> bool:
        return all(value is None for value in vars(self).values())

    @property
    def is_factor(self) -> bool:
        return self.mean is None and self.median is None and not self.is_empty

    @property
    def centre(self) -> float:
        return next(value for value in (self.mean, self.median, 1.0) if value is not None)

    def spread(self, kind: str) -> float:
        """The cov or the std, whichever is stated."""
        spread = self.cov or self.std
        if spread is None:
            raise InputError(f'give cov or std for "{kind}"; beta is for lognormal variables only.')
        return spread

    def symmetric_std(self, kind: str) -> float:
        return self.spread(kind) * (self.centre if self.cov else 1.0)


def check_spread(cov: float | None, std: float | None, beta: float | None) -> None:
    given = {k: v for k, v in (("cov", cov), ("std", std), ("beta", beta)) if v is not None}
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each state the spread. Keep one.")
    for key, value in given.items():
        if not 0 < value < math.inf:
            raise InputError(f"{key} = {value:g} should be a positive number.")
        if key != "std" and value > 3:
            raise InputError(f"{key} = {value:g} should be at most 3: a ratio, so 15 % is 0.15.")
