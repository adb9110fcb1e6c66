"""Draws from a smooth density of a few variables, by adaptive importance sampling."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from orchestrator.fragility.curve import Array

LogDensity = Callable[[Array], Array]  # of draws by variables

DRAWS = 2000
_FREEDOM = 4  # of the Student proposal, whose tails must be the heavier
_ROUNDS = (2000, 4000, 8000, 16000, 32000)


def draw(density: LogDensity, start: Array, random: np.random.Generator) -> tuple[Array, float]:
    """Equally likely draws, and the number of independent ones that they are worth."""

    def finite(points: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(density(points), nan=-1e300, neginf=-1e300)

    centre = optimize.minimize(lambda p: -finite(p[None])[0], start, method="Nelder-Mead").x
    covariance = _laplace(finite, centre)
    for size in _ROUNDS:
        points, log_proposal = _student(centre, covariance, size, random)
        log_weights = finite(points) - log_proposal
        weights = np.exp(log_weights - log_weights.max())
        weights /= weights.sum()
        effective = float(1 / (weights @ weights))
        if effective >= DRAWS:
            break
        centre = weights @ points
        scatter = (points - centre).T * weights @ (points - centre)
        covariance = (effective * scatter + 10 * covariance) / (effective + 10)
    evenly = (np.arange(DRAWS) + random.random()) / DRAWS
    chosen = np.minimum(np.searchsorted(np.cumsum(weights), evenly), len(points) - 1)
    return points[random.permutation(chosen)], effective


def _laplace(density: LogDensity, peak: Array, step: float = 1e-3) -> Array:
    axes = step * np.eye(len(peak))
    corners = np.array([[a + b, a - b, b - a, -a - b] for a in axes for b in axes])
    values = density(peak + corners.reshape(-1, len(peak))).reshape(len(peak), len(peak), 4)
    curvatures, directions = np.linalg.eigh(values @ [-1, 1, 1, -1] / (4 * step**2))
    return np.asarray(directions / np.clip(np.abs(curvatures), 1e-2, 1e10) @ directions.T)


def _student(
    centre: Array, covariance: Array, size: int, random: np.random.Generator
) -> tuple[Array, Array]:
    z = random.standard_normal((size, len(centre)))
    z /= np.sqrt(random.chisquare(_FREEDOM, (size, 1)) / _FREEDOM)
    log_density = -(_FREEDOM + len(centre)) / 2 * np.log1p((z**2).sum(axis=1) / _FREEDOM)
    return centre + z @ np.linalg.cholesky(covariance).T, log_density
