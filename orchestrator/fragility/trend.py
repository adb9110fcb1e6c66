"""Log capacities of all the cases, foretold from a sample of them."""

from typing import NamedTuple

import numpy as np

from orchestrator.fragility.curve import Array
from orchestrator.fragility.sample import Labels

_FEWEST_TO_REGRESS = 20
_PENALTIES = (0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)  # for each case in the sample
_GUESS_WEIGHT = 3.0  # so that many idle variables do not hold back the slope on the guess
_SHRINKAGE = 0.7  # the variance of the remainder over that of an effect
_SWEEPS = 5


class Population(NamedTuple):
    """The cases: the first record on every model, then the second, and so on."""

    guess: Array  # of each case's log capacity; it may be off by a constant
    models: int  # that each record meets
    variables: Array  # standardized, with a row for each model, or else for each case

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.guess) // self.models, self.models


class Trend(NamedTuple):
    everywhere: Array  # by case
    held_out: Array  # for each case in the sample, from the others


def trend(population: Population, cases: Labels, values: Array) -> Trend:
    """Ridge regression on the guess and the variables, with the penalty that foretells best."""
    guess, _, variables = population
    count, misses = len(cases), values - guess[cases]
    level = misses.mean()
    if count < _FEWEST_TO_REGRESS:
        return Trend(guess + level, guess[cases] + level)
    scaled = _GUESS_WEIGHT * (guess - guess.mean()) / max(guess.std(), 1e-3)
    design = np.column_stack([scaled[cases], variables[cases % len(variables)]])
    centre = design.mean(axis=0)
    left, singular, right = np.linalg.svd(design - centre, full_matrices=False)
    along = left.T @ (misses - level)

    def errors(penalty: float) -> Array:
        kept = singular**2 / (singular**2 + penalty * count)
        return np.asarray(
            (misses - level - left @ (kept * along)) / (1 - 1 / count - left**2 @ kept)
        )

    penalty = min(_PENALTIES, key=lambda penalty: round(float(np.mean(errors(penalty) ** 2)), 9))
    slopes = right.T @ (singular / (singular**2 + penalty * count) * along)
    of_variables = np.tile(variables @ slopes[1:], len(guess) // len(variables))
    everywhere = guess + level + scaled * slopes[0] + of_variables - centre @ slopes
    return Trend(everywhere, values - errors(penalty))


def foretold(population: Population, cases: Labels, values: Array) -> Array:
    """The trend, with what the sample shows of each record's and each model's own effect."""
    (records, models), smooth = population.shape, trend(population, cases, values).everywhere
    rest, (record, model) = values - smooth[cases], np.divmod(cases, models)

    def effects(labels: Labels, levels: int, left: Array) -> Array:
        met = np.bincount(labels, minlength=levels)
        return np.asarray(np.bincount(labels, left, levels) / (met + _SHRINKAGE))

    of_models = np.zeros(models)
    for _ in range(_SWEEPS):
        of_records = effects(record, records, rest - of_models[model])
        of_models = effects(model, models, rest - of_records[record])
    return np.asarray(smooth + np.add.outer(of_records, of_models).ravel())
