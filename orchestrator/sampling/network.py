"""A neural network for the capacities at which 10 % and 25 % of the records fail."""

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from orchestrator.sampling.designs import Design
from orchestrator.sampling.distributions import Array
from orchestrator.sampling.draws import uniform
from orchestrator.sampling.effect import Effect, of_population, rms
from orchestrator.sampling.optional import regressor_class
from orchestrator.sampling.surface import with_constant

_LOW, _HIGH = ndtri(0.10), ndtri(0.25)
_PENALTIES = (0.01, 0.1, 1.0)
_NETWORKS = 3  # their average depends less on the starting weights
_LEAST_SCALE = 1e-4  # in log capacity, so that rounding is not magnified and learnt


def neural_network(design: Design, log_medians: Array, betas: Array) -> Effect:
    free = design.variables.free
    x = design.standardized[:, free]
    capacities = log_medians[:, None] + betas[:, None] * np.array([_LOW, _HIGH])
    validation, test = design.is_a("validation"), design.is_a("test")
    training = ~(validation | test)
    candidates = (_trained(x[training], capacities[training], p, design.seed) for p in _PENALTIES)
    predict = min(candidates, key=lambda net: rms(net(x[validation]) - capacities[validation]))

    low, high = predict(design.simulated[:, free]).T
    slopes = np.maximum(high - low, 0.0) / (_HIGH - _LOW)
    effect = of_population(high - _HIGH * slopes, slopes)
    if (crossed := np.mean(high < low)) > 0.001:
        said = (
            f"The network puts the 10 % capacity above the 25 % one in {100 * crossed:.1f} % of "
            "its simulations, which count as having no record dispersion."
        )
        effect = replace(effect, warnings=(said,))
    return replace(effect, error=rms(predict(x[test]) - capacities[test]), tested=int(test.sum()))


def _trained(x: Array, capacities: Array, penalty: float, seed: int) -> Callable[[Array], Array]:
    # The dispersion lies in the small gap between the two, so it learns one and the gap.
    targets = np.column_stack([capacities[:, 1], capacities[:, 1] - capacities[:, 0]])
    # A network flattens beyond its training points and so loses the tails. A plane carries the
    # trend there, and the network learns what the plane leaves.
    plane = np.linalg.lstsq(with_constant(x), targets, rcond=None)[0]
    left = targets - with_constant(x) @ plane
    scale = np.maximum(left.std(axis=0), _LEAST_SCALE)
    networks = [
        regressor_class()(
            hidden_layer_sizes=(max(12, 2 * x.shape[1]),),
            activation="tanh",
            solver="lbfgs",
            alpha=penalty,
            max_iter=300,
            random_state=int(uniform(seed, "network", member) * 2**32),
        )
        for member in range(_NETWORKS)
    ]
    with warnings.catch_warnings():
        # Whether training went far enough shows in the error on the test models.
        warnings.filterwarnings("ignore", message="lbfgs failed to converge")
        for network in networks:
            network.fit(x, left / scale)

    def predict(points: Array) -> Array:
        learnt = np.mean([network.predict(points) for network in networks], axis=0)
        high, gap = (with_constant(points) @ plane + scale * learnt).T
        return np.column_stack([high - gap, high])

    return predict
