"""[fit]: choices that need no analysis to be changed."""

from typing import Annotated, Literal

from pydantic import Field

from orchestrator.campaign.keys.common import MeasureName
from orchestrator.reading.toml import Positive, Table

Estimator = Literal[
    "regression",
    "censored",
    "moments",
    "maximum-likelihood",
    "probit",
    "logit",
    "least-squares",
    "empirical",
]


class PriorTable(Table):
    median: Positive | None = None
    median_dispersion: Positive | None = None
    beta: Positive | None = None
    beta_dispersion: Positive | None = None
    slope: Positive | None = None
    slope_dispersion: Positive | None = None
    collapse_median: Positive | None = None
    collapse_median_dispersion: Positive | None = None


class EpsilonTable(Table):
    target: Annotated[float, Field(ge=-4, le=4)]
    deviation: Annotated[float, Field(ge=0, le=3)] = 0.0
    period: Positive | None = None


class FitTable(Table):
    estimator: Estimator | None = None
    confidence: Annotated[float, Field(ge=0.5, lt=1)] = 0.9
    intervals: Literal["jackknife", "bootstrap"] | None = None
    priors: dict[str, PriorTable] = Field(default_factory=dict)
    epsilon: EpsilonTable | None = None
    rank: list[MeasureName] = Field(default_factory=list)
    fiber_weight: Annotated[float, Field(ge=0, le=1)] | None = None
    most_collapsed: Annotated[float, Field(ge=0, lt=1)] | None = None
    splice_at: Positive | None = None
