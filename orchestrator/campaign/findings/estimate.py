"""What is reported of a limit state. None stands for what the data cannot give."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from orchestrator.fragility import Intervals, Prior
from orchestrator.sampling.sensitivity import Bar

Numbers = tuple[float | None, ...]


@dataclass(frozen=True)
class Brief:
    median: float | None = None
    beta: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class RobustEstimate:
    """The posterior mean curve, and credible intervals."""

    median: float
    beta: float
    median_interval: tuple[float, float]
    beta_interval: tuple[float, float]
    converged: bool
    design_effect: float
    prior: Prior


@dataclass(frozen=True)
class Curve:
    """Probabilities of exceedance, at each of `im`."""

    im: Numbers
    probability: Numbers = ()
    robust: Numbers = ()
    band: tuple[Numbers, ...] = ()  # of the robust curve: lower, upper
    demand: tuple[Numbers, ...] = ()  # of a regression: 16th, 50th and 84th percentile DCRs


@dataclass(frozen=True)
class ModelUncertainty:
    models: tuple[Brief, ...] = ()  # each realization's own curve
    record_beta: float | None = None
    model_beta: float | None = None
    reason: str | None = None  # why the dispersion is not split
    surrogate_error: float | None = None
    surrogate_tested_on: int = 0
    tornado: tuple[Bar, ...] = ()
    correlations: Mapping[str, float | None] = field(default_factory=dict)
    correlations_by_record: Mapping[str, Numbers] = field(default_factory=dict)


@dataclass(frozen=True)
class Estimate:
    median: float | None = None
    beta: float | None = None
    annual_rate: float | None = None
    method: str | None = None
    basis: str = ""
    reason: str | None = None  # why there is no median
    parameters: Mapping[str, float] = field(default_factory=dict)
    points: tuple[tuple[float, float], ...] = ()  # of an empirical curve
    intervals: Intervals | None = None
    intervals_reason: str | None = None
    robust: RobustEstimate | None = None
    censored: tuple[str, ...] = ()  # records that never reached it
    resurrected: tuple[str, ...] = ()  # records that came back under it at a higher intensity
    other_way: Brief | None = None  # under the other rule for runs that did not converge
    epsilon_adjusted: Brief | None = None
    ranking: tuple[tuple[str, float], ...] = ()  # measures and their betas, the least first
    uncertainty: ModelUncertainty | None = None
    curve: Curve | None = None
