"""FOSM and MVFOSM: moments of the log median from a few models about the centre."""

import functools
import itertools
import math

import numpy as np

from orchestrator.sampling.designs import Design
from orchestrator.sampling.distributions import Array, Distribution
from orchestrator.sampling.effect import Effect
from orchestrator.sampling.nataf import Marginal, pearson_of
from orchestrator.sampling.variables import Variables, standardized


def fosm(design: Design, log_medians: Array, betas: Array) -> Effect:
    x = design.standardized
    gradient = np.zeros(x.shape[1])
    for variable in range(len(gradient)):
        down, up = design.axis(variable)
        run = x[up, variable] - x[down, variable]
        gradient[variable] = (log_medians[up] - log_medians[down]) / run
    variance = float(gradient @ _correlation(design.variables) @ gradient)
    return Effect(math.exp(log_medians[0]), float(betas[0]), math.sqrt(max(variance, 0.0)))


def mvfosm(design: Design, log_medians: Array, betas: Array) -> Effect:
    """A parabola along each of the independent directions, whose effects then add."""
    shift = variance = 0.0
    for variable in design.variables.free:
        down, up = design.axis(variable)
        scores = np.array([-design.step, 0.0, design.step])
        given = design.variables.distributions[variable]
        x = standardized(given, given.at(scores))
        curvature, slope, level = np.polyfit(x, log_medians[[down, 0, up]] - log_medians[0], 2)
        shift += level + curvature  # x has mean 0 and variance 1
        variance += slope**2
    return Effect(math.exp(log_medians[0] + shift), float(betas[0]), math.sqrt(variance))


def _correlation(variables: Variables) -> Array:
    """Of the coordinates in which the gradients are taken."""

    @functools.cache
    def marginal(given: Distribution) -> Marginal:
        return Marginal(given.coordinate(given.tabulated))

    @functools.cache
    def pearson(a: Distribution, b: Distribution, of_scores: float) -> float:
        return pearson_of(marginal(a), marginal(b), of_scores) if of_scores else 0.0

    pairs = itertools.product(variables.distributions, repeat=2)
    entries = zip(pairs, variables.score_correlation.ravel().tolist(), strict=True)
    return np.reshape([pearson(a, b, r) for (a, b), r in entries], (len(variables.names), -1))
