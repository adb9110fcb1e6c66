"""Random points, as standard normal scores.

Each random number is a hash of the seed, the variable's name and the sample's label. Unlike a
generator's stream, that is the same in every version of every library, and does not shift when a
variable or a sample is added, so stored runs stay valid.
"""

import hashlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from orchestrator.digest import digest
from orchestrator.sampling.distributions import Array
from orchestrator.sampling.matrices import Indices, blocks, of_eigenvalues
from orchestrator.sampling.variables import Variables

_HEX_DIGITS = 12


def monte_carlo(seed: int, variable: str, labels: Sequence[str]) -> list[float]:
    return [uniform(seed, variable, label) for label in labels]


def latin_hypercube(seed: int, variable: str, labels: Sequence[str]) -> list[float]:
    """One value, anywhere, in each of as many equally likely strata as there are labels."""
    shuffled = sorted(labels, key=lambda label: uniform(seed, variable, label, "stratum"))
    strata = {label: stratum for stratum, label in enumerate(shuffled)}
    within = monte_carlo(seed, variable, labels)
    return [(strata[label] + u) / len(labels) for label, u in zip(labels, within, strict=True)]


def uniform(*key: int | str) -> float:
    return (int(digest(*key)[:_HEX_DIGITS], 16) + 0.5) / float(16**_HEX_DIGITS)


def random_scores(variables: Variables, seed: int, labels: Sequence[str]) -> Array:
    drawn = [monte_carlo(seed, variables.names[i], labels) for i in variables.free]
    return variables.of_free(ndtri(np.transpose(drawn)) @ variables.root.T)


def stratified_scores(variables: Variables, seed: int, labels: Sequence[str]) -> Array:
    drawn = [latin_hypercube(seed, variables.names[i], labels) for i in variables.free]
    return _paired(variables, ndtri(np.transpose(drawn)))


def simulated_scores(variables: Variables, seed: int, count: int) -> Array:
    """A large hypercube for a surrogate. Its points need no labels, so one long hash serves."""

    def column(name: str) -> Array:
        stream = hashlib.shake_256(digest(seed, name, "simulation").encode()).digest(8 * count)
        return (_ranks(np.frombuffer(stream, dtype="<u8")) + 0.5) / count

    drawn = [column(variables.names[i]) for i in variables.free]
    return _paired(variables, ndtri(np.transpose(drawn)))


def _paired(variables: Variables, scores: Array) -> Array:
    """Iman and Conover (1982): reordering each column correlates them and keeps their strata."""
    for block in blocks(variables.free_correlation):
        drawn = scores[:, block]
        target = _without_chance_correlation(drawn) @ variables.root[np.ix_(block, block)].T
        scores[:, block] = np.take_along_axis(np.sort(drawn, axis=0), _ranks(target), axis=0)
    return variables.of_free(scores)


def _without_chance_correlation(scores: Array) -> Array:
    samples, variables = scores.shape
    if samples <= variables + 1:  # too few for the columns to be uncorrelated
        return scores
    return scores @ of_eigenvalues(np.cov(scores.T), lambda v: np.maximum(v, 1e-6) ** -0.5)


def _ranks(keys: ArrayLike) -> Indices:
    return np.argsort(np.argsort(keys, axis=0, kind="stable"), axis=0)
