"""SciPy's distributions, by their own parameters or by a centre and a spread."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from orchestrator.errors import InputError, suggest
from orchestrator.sampling.distributions import FromScipy
from orchestrator.sampling.statement import Statement


def from_scipy(kind: str, stated: Statement, parameters: Mapping[str, float]) -> FromScipy:
    family = _family(kind)
    shapes = family.shapes.replace(",", " ").split() if family.shapes else []
    known = [*shapes, "loc", *(["scale"] if hasattr(family, "pdf") else [])]
    for key in parameters:
        if key not in known:
            raise InputError(f'"{kind}" has no parameter "{key}". {suggest(key, known)}')
    free = [shape for shape in shapes if shape not in parameters]
    if stated.is_empty:
        if free or not parameters:
            raise InputError(
                f'give "{kind}" its parameters ({", ".join(known)}), or a centre and cov or std.'
            )
        frozen = family(**parameters)
    elif "scale" not in known or len(free) > 1 or {"loc", "scale"} & parameters.keys():
        raise InputError(
            f'"{kind}" cannot be matched to a centre and spread here. Give its parameters '
            f"({', '.join(known)}) alone."
        )
    elif free:
        frozen = _by_shape_and_scale(family, free[0], stated, parameters)
    else:
        frozen = _by_location_and_scale(family, stated, parameters)
    if not math.isfinite(frozen.median()):
        raise InputError(f'these numbers do not define a "{kind}". See scipy.stats.{kind}.')
    return FromScipy(frozen)


def _family(kind: str) -> Any:
    from scipy import stats

    types = (stats.rv_continuous, stats.rv_discrete)
    families = {name: item for name, item in vars(stats).items() if isinstance(item, types)}
    if kind not in families:
        known = ("lognormal", "normal", "discrete", *families)
        raise InputError(
            f'unknown distribution "{kind}". To truncate one, give it lower or upper.'
            if kind.startswith("truncated")
            else f'unknown distribution "{kind}". {suggest(kind, known)}'
        )
    return families[kind]


def _by_location_and_scale(family: Any, stated: Statement, shapes: Mapping[str, float]) -> Any:
    unit, spread = family(**shapes), stated.spread(family.name)
    mean, std = float(unit.mean()), float(unit.std())
    centre = mean if stated.mean is not None else float(unit.median())
    # A cov is relative to the mean, which moves with the scale when the median is what is fixed.
    per_scale = std - spread * (mean - centre) if stated.cov else std
    if not 0 < per_scale < math.inf:
        raise InputError(f'no "{family.name}" has this centre and spread. Give its parameters.')
    scale = stated.symmetric_std(family.name) / per_scale
    return family(**shapes, loc=stated.centre - scale * centre, scale=scale)


def _by_shape_and_scale(
    family: Any, free: str, stated: Statement, shapes: Mapping[str, float]
) -> Any:
    """The origin stays at zero, as it does when engineers speak of a Weibull or a gamma."""
    from scipy.optimize import brentq

    spread = stated.spread(family.name)

    def scaled(shape: float) -> Any:
        unit = family(**shapes, **{free: shape})
        centre = unit.mean() if stated.mean is not None else unit.median()
        return family(**shapes, **{free: shape}, scale=np.divide(stated.centre, centre))

    def excess(shape: float) -> float:
        trial = scaled(shape)
        return float(trial.std() / (trial.mean() if stated.cov else 1.0) - spread)

    trials = np.geomspace(0.005, 1e5, 50)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # many trial shapes have no moments
        excesses = np.array([excess(shape) for shape in trials])
    excesses[np.isinf(excesses)] = np.nan
    crossings = np.flatnonzero(excesses[:-1] * excesses[1:] <= 0)
    if not len(crossings):
        raise InputError(f'no "{family.name}" has this centre and spread. Give its parameters.')
    return scaled(brentq(excess, *trials[crossings[0] :][:2], xtol=1e-14))
