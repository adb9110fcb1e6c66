"""A quadratic response surface for the log median."""

from dataclasses import replace

import numpy as np

from orchestrator.sampling.designs import Design
from orchestrator.sampling.distributions import Array
from orchestrator.sampling.effect import Effect, of_population, rms


def response_surface(design: Design, log_medians: Array, betas: Array) -> Effect:
    free = design.variables.free
    x = with_constant(design.standardized[:, free])
    upper = np.triu_indices(x.shape[1])
    terms = x[:, upper[0]] * x[:, upper[1]]
    inverse = np.linalg.pinv(terms)
    coefficients = inverse @ log_medians

    form = np.zeros((x.shape[1], x.shape[1]))
    form[upper] = coefficients
    simulated = with_constant(design.simulated[:, free])
    effect = of_population((simulated @ form * simulated).sum(axis=1), betas[:1])

    # Each model is left out in turn, but for the centre: the others lie near one sphere, so
    # without it they may not define the surface.
    leverage = np.einsum("ij,ji->i", terms, inverse)
    errors = (log_medians - terms @ coefficients)[1:] / (1 - leverage[1:])
    return replace(effect, error=rms(errors), tested=len(errors))


def with_constant(x: Array) -> Array:
    return np.column_stack([np.ones(len(x)), x])
