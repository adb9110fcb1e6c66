"""From a distribution as an engineer states it to one that can be sampled."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from orchestrator.errors import InputError
from orchestrator.sampling.distributions import (
    Discrete,
    Distribution,
    FromScipy,
    Lognormal,
    Normal,
    Truncated,
    Uniform,
)
from orchestrator.sampling.named import from_scipy
from orchestrator.sampling.statement import Statement

_LEAST_SHARE_WITHIN_BOUNDS = 1e-3


def distribution(
    kind: str = "lognormal",
    *,
    mean: float | None = None,
    median: float | None = None,
    cov: float | None = None,
    std: float | None = None,
    beta: float | None = None,
    lower: float | None = None,
    upper: float | None = None,
    values: Sequence[float] | None = None,
    weights: Sequence[float] | None = None,
    parameters: Mapping[str, float] | None = None,
    factor: bool | None = None,
) -> Distribution:
    """`kind` is lognormal, normal, uniform, discrete or a name in `scipy.stats`.

    Centre and spread describe the distribution before `lower` and `upper` truncate it. One that
    is given a spread and no centre is a factor with median 1; any other is the value itself,
    unless `factor` is true.
    """
    stated = Statement(mean, median, cov, std, beta)
    low, high = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if not low < high:
        raise InputError(f"lower = {low:g} should be less than upper = {high:g}.")
    if kind != "discrete" and (values is not None or weights is not None):
        raise InputError('values and weights belong with distribution = "discrete".')
    if parameters and kind in ("lognormal", "normal", "uniform", "discrete"):
        raise InputError(f'parameters are for SciPy distributions. Remove them from "{kind}".')
    made: Distribution
    if kind == "discrete":
        made = _discrete(stated, values, weights, low, high)
    elif kind == "uniform":
        made = _uniform(stated, low, high)
    else:
        made = _truncated(_unbounded(kind, stated, parameters or {}), stated, low, high)
    if stated.is_factor and factor is False:
        raise InputError("a value needs a median or a mean. Give one, or remove factor = false.")
    return replace(made, factor=stated.is_factor or bool(factor))


def _unbounded(
    kind: str, stated: Statement, parameters: Mapping[str, float]
) -> Lognormal | Normal | FromScipy:
    if kind == "lognormal":
        return _lognormal(stated)
    if kind == "normal":
        return Normal(stated.centre, stated.symmetric_std(kind))
    return from_scipy(kind, stated, parameters)


def _lognormal(stated: Statement) -> Lognormal:
    centre = stated.centre
    if centre <= 0:
        raise InputError('a lognormal variable is positive. Use distribution = "normal" instead.')
    if stated.beta is not None:
        beta = stated.beta
    elif stated.cov is not None:
        beta = Lognormal.beta_of(stated.cov)
    elif stated.std is None:
        raise InputError("give cov, std, or beta, the standard deviation of the logarithm.")
    elif stated.mean is not None:
        beta = Lognormal.beta_of(stated.std / centre)
    else:
        # std^2 = median^2 w (w - 1), where w = exp(beta^2)
        beta = math.sqrt(math.log(0.5 + math.hypot(0.5, stated.std / centre)))
    return Lognormal(centre, beta) if stated.mean is None else Lognormal.with_mean(centre, beta)


def _uniform(stated: Statement, lower: float, upper: float) -> Uniform:
    if stated.is_empty and math.isfinite(upper - lower):
        return Uniform(lower, upper)
    if stated.is_empty or math.isfinite(lower) or math.isfinite(upper):
        raise InputError(
            "a uniform variable takes either lower and upper alone, or a centre and cov or std."
        )
    half_width = math.sqrt(3) * stated.symmetric_std("uniform")
    return Uniform(stated.centre - half_width, stated.centre + half_width)


def _discrete(
    stated: Statement,
    values: Sequence[float] | None,
    weights: Sequence[float] | None,
    lower: float,
    upper: float,
) -> Discrete:
    if values is None or not stated.is_empty:
        raise InputError("a discrete variable takes values and weights, and no centre or spread.")
    points = np.array(values, dtype=float)
    shares = np.ones(len(points)) if weights is None else np.array(weights, dtype=float)
    if len(shares) != len(points):
        raise InputError(f"there are {len(points)} values and {len(shares)} weights. Match them.")
    if not np.isfinite([points, shares]).all() or (shares < 0).any():
        raise InputError("values and weights should be finite, and no weight negative.")
    if len(np.unique(points)) < len(points):
        raise InputError("values repeats a value. Give each once, with its whole weight.")
    kept = [i for i in np.argsort(points) if shares[i] > 0 and lower <= points[i] <= upper]
    if len(kept) < 2:
        raise InputError("fewer than two values are possible, so nothing varies. Add values.")
    return Discrete(points[kept], shares[kept] / shares[kept].sum())


def _truncated(
    whole: Lognormal | Normal | FromScipy, stated: Statement, lower: float, upper: float
) -> Distribution:
    if math.isinf(lower) and math.isinf(upper):
        return whole
    if stated.is_factor and not lower <= 1 <= upper:
        raise InputError(
            "without a median or mean this is a factor about 1, which its bounds exclude. "
            "Give the median, or state the bounds as factors."
        )
    truncated = Truncated(whole, lower, upper)
    if truncated.shares[1] < _LEAST_SHARE_WITHIN_BOUNDS:
        raise InputError(
            f"the bounds {lower:g} and {upper:g} leave almost nothing of a distribution whose "
            f"median is {whole.median:g}. Check their units."
        )
    return truncated
