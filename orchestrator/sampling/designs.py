"""The models that each method asks to have analysed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from orchestrator.digest import rounded
from orchestrator.errors import InputError, suggest
from orchestrator.sampling import draws
from orchestrator.sampling.composite import corners
from orchestrator.sampling.distributions import Array
from orchestrator.sampling.optional import regressor_class
from orchestrator.sampling.variables import Variables

Method = Literal["monte-carlo", "lhs", "fosm", "mvfosm", "response-surface", "neural-network"]
Side = Literal["both", "up", "down"]

SAMPLING_METHODS = ("monte-carlo", "lhs")

_AXIAL_STEP = 1.7
_MOST_SURROGATE_VARIABLES = 21  # one more doubles the corners, to 1024
_HELD_OUT_SHARE, _LEAST_HELD_OUT = 0.15, 5
_SIMULATIONS = 50_000


@dataclass(frozen=True, eq=False)
class Design:
    """`values` has a row for each of `labels` and a column for each of `variables.names`.

    Except in a sample, the first row is the centre, where every variable is at its median.
    """

    method: Method
    variables: Variables
    seed: int
    labels: tuple[str, ...]
    values: Array
    step: float  # how far the axial points lie from the centre, in scores

    @property
    def points(self) -> list[dict[str, float]]:
        return [dict(zip(self.variables.names, row, strict=True)) for row in self.values.tolist()]

    @cached_property
    def standardized(self) -> Array:
        return self.variables.standardized(self.values)

    @cached_property
    def simulated(self) -> Array:
        """The standardized points at which a surrogate stands in for analysis."""
        scores = draws.simulated_scores(self.variables, self.seed, _SIMULATIONS)
        return self.variables.standardized(self.variables.values(scores))

    def axis(self, variable: int) -> tuple[int, int]:
        """The rows that move a variable down and up; the centre's where there is none."""
        name = self.variables.names[variable]
        return self._rows.get(f"{name} down", 0), self._rows.get(f"{name} up", 0)

    def is_a(self, role: str) -> NDArray[np.bool_]:
        return np.array([label.rstrip("0123456789") == f"{role} " for label in self.labels])

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {label: row for row, label in enumerate(self.labels)}


def design(
    method: Method,
    variables: Variables,
    *,
    seed: int = 1,
    labels: Sequence[str] = (),
    sides: Side | Mapping[str, Side] | None = None,
    step: float | None = None,
) -> Design:
    """`labels` name the samples of monte-carlo and lhs; the other methods choose their own points.

    `step` is in standard normal scores, for fosm and mvfosm. `sides` is for fosm, and may differ
    by variable.
    """
    _check_options(method, labels, sides, step)
    step = step or (1.0 if method == "fosm" else _AXIAL_STEP)
    if method in SAMPLING_METHODS:
        draw = draws.stratified_scores if method == "lhs" else draws.random_scores
        scores = draw(variables, seed, labels)
    else:
        _check_continuous(method, variables)
        points = {"centre": np.zeros(len(variables.names))}
        if method == "fosm":
            points |= _one_at_a_time(variables, sides or "both", step)
        elif method == "mvfosm":
            points |= _axial(variables, step * variables.root.T)
        else:
            points |= _composite(method, variables, seed)
        labels, scores = list(points), np.array(list(points.values()))
    values = np.vectorize(rounded)(variables.values(scores)) + 0.0
    return Design(method, variables, seed, tuple(labels), values, step)


def _check_options(method: str, labels: Sequence[str], sides: object, step: float | None) -> None:
    if method not in get_args(Method):
        raise InputError(f'unknown method "{method}". {suggest(method, get_args(Method))}')
    if method in SAMPLING_METHODS and not 0 < len(labels) == len(set(labels)):
        raise InputError(f'"{method}" needs samples, each with a label of its own.')
    if method not in SAMPLING_METHODS and labels:
        raise InputError(f'"{method}" chooses its own models. Remove samples.')
    if sides is not None and method != "fosm":
        raise InputError('sides belongs with method = "fosm". Remove it.')
    if step is not None and method not in ("fosm", "mvfosm"):
        raise InputError('step belongs with method = "fosm" or "mvfosm". Remove it.')
    if step is not None and not 0.1 <= step <= 3:
        raise InputError(f"step = {step:g} should be from 0.1 to 3 standard deviations.")


def _check_continuous(method: str, variables: Variables) -> None:
    for (name, _), given in zip(variables.keys, variables.distributions, strict=True):
        if given.is_discrete or not given.has_variance:
            raise InputError(
                f'"{method}" needs continuous variables with a variance, which "{name}" is not. '
                'Use "lhs" or "monte-carlo".'
            )
        if rounded(given.quantile(0.54), 6) == rounded(given.median, 6):
            raise InputError(f'"{name}" varies too little to give a gradient. Remove it.')


def _one_at_a_time(
    variables: Variables, sides: Side | Mapping[str, Side], step: float
) -> dict[str, Array]:
    known = dict.fromkeys(name for name, _ in variables.keys)
    by_name = dict.fromkeys(known, sides) if isinstance(sides, str) else sides
    for name, side in by_name.items():
        if name not in known:
            raise InputError(f'sides: unknown variable "{name}". {suggest(name, known)}')
        if side not in get_args(Side):
            raise InputError(f'unknown side "{side}". {suggest(side, get_args(Side))}')
    axes = zip(variables.keys, variables.names, np.eye(len(variables.names)), strict=True)
    return {
        f"{name} {side}": sign * step * axis
        for (variable, _), name, axis in axes
        for side, sign in (("down", -1), ("up", 1))
        if by_name.get(variable, "both") in (side, "both")
    }


def _axial(variables: Variables, directions: Array) -> dict[str, Array]:
    return {
        f"{variables.names[variable]} {side}": sign * direction
        for variable, direction in zip(variables.free, variables.of_free(directions), strict=True)
        for side, sign in (("down", -1), ("up", 1))
    }


def _composite(method: Method, variables: Variables, seed: int) -> dict[str, Array]:
    count = len(variables.free)
    if count > _MOST_SURROGATE_VARIABLES:
        raise InputError(
            f'"{method}" takes at most {_MOST_SURROGATE_VARIABLES} variables, and there are '
            f'{count}. Use "lhs", which needs far fewer models.'
        )
    points = _axial(variables, _AXIAL_STEP * np.eye(count))
    points |= {f"corner {i}": row for i, row in enumerate(variables.of_free(corners(count)))}
    if method == "neural-network":
        regressor_class()  # better to miss it now than after the runs
        held_out = max(_LEAST_HELD_OUT, math.ceil(_HELD_OUT_SHARE * (len(points) + 1)))
        # They are the first samples of a Monte Carlo with this seed, and so share its runs.
        scores = draws.random_scores(variables, seed, [str(i) for i in range(2 * held_out)])
        points |= {f"{'test' if i % 2 else 'validation'} {i}": row for i, row in enumerate(scores)}
    return points
