"""What is reported of a limit state. None stands for what the data cannot give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from orchestrator.fragility.posterior import Prior
from orchestrator.fragility.resampling import Intervals
from orchestrator.sampling.sensitivity import Bar

Numbers = tuple[float | None, ...]


@dataclass(frozen=True)
class Brief:
    median: float | None = None
    beta: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class OtherFit(Brief):
    intervals: Intervals | None = None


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

    @property
    def combined_beta(self) -> float | None:
        if self.record_beta is None:
            return None
        return math.hypot(self.record_beta, self.model_beta or 0)


@dataclass(frozen=True)
class Scenario:
    """The probability of exceedance under shaking of a stated rarity."""

    im: float
    probability: float | None
    robust_probability: float | None


@dataclass(frozen=True)
class Deaggregation:
    """Where the annual rate comes from. Each of `im` is the middle of a bin of equal log width."""

    im: tuple[float, ...]
    share: tuple[float, ...]  # of the rate, in each bin
    median_im: float  # half of the rate comes from weaker shaking


@dataclass(frozen=True)
class Risk:
    """Of the point estimate, except where named robust."""

    probability_in_50_years: float | None = None
    robust_rate: float | None = None
    robust_rate_interval: tuple[float, float] | None = None
    robust_probability_in_50_years: float | None = None
    at_10_in_50: Scenario | None = None  # None where the hazard curve does not reach it
    at_2_in_50: Scenario | None = None
    margin_ratio: float | None = None  # the median over the intensity of 2 % in 50 years
    epsilon_adjusted_rate: float | None = None
    deaggregation: Deaggregation | None = None


@dataclass(frozen=True)
class HazardSummary:
    source: str  # the names of the files, or the power law
    site: str | None
    im: tuple[float, ...]
    annual_rate: tuple[float, ...]  # of exceeding each of `im`: positive, and never rising
    im_10_in_50: float | None  # None where the curve does not reach it
    im_2_in_50: float | None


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
    precision: float | None = None  # adaptive: the median's relative half-width, at 90 %
    robust: RobustEstimate | None = None
    censored: tuple[str, ...] = ()  # records that never reached it
    resurrected: tuple[str, ...] = ()  # records that came back under it at a higher intensity
    other_way: OtherFit | None = None  # under the other rule for runs that did not converge
    epsilon_adjusted: OtherFit | None = None
    ranking: tuple[tuple[str, float], ...] = ()  # measures and their betas, the least first
    uncertainty: ModelUncertainty | None = None
    curve: Curve | None = None
    risk: Risk | None = None
