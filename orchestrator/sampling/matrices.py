"""Correlation matrices, singular ones included."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from orchestrator.sampling.distributions import Array

Indices = NDArray[np.intp]

_ROUNDING = 1e-9  # an eigenvalue nearer to zero than this is zero


def blocks(matrix: Array) -> Iterator[Indices]:
    """The groups of two or more variables that are linked, directly or through others."""
    linked = matrix != 0
    left = linked.sum(axis=1) > 1
    while left.any():
        block = linked[left.argmax()]
        while (grown := linked[block].any(axis=0)).sum() > block.sum():
            block = grown
        left &= ~block
        yield np.flatnonzero(block)


def is_valid(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING)


def of_eigenvalues(matrix: Array, function: Callable[[Array], Array]) -> Array:
    """Whatever signs and order a library gives the eigenvectors, they cancel here."""
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * function(values)) @ vectors.T)


def root(matrix: Array) -> Array:
    """The symmetric square root.

    Unlike Cholesky's factor it exists for singular matrices, is continuous at them, and does not
    depend on the order of the variables. Blocks are kept apart so that their zeros stay exact.
    """
    result = np.eye(len(matrix))
    for block in blocks(matrix):
        part = np.ix_(block, block)
        result[part] = of_eigenvalues(matrix[part], lambda v: np.sqrt(np.maximum(v - _ROUNDING, 0)))
    return np.asarray(result / np.linalg.norm(result, axis=1, keepdims=True))


def semidefinite(matrix: Array) -> Array:
    return of_eigenvalues(matrix, lambda values: np.maximum(values, 0))


def nearest_valid(matrix: Array) -> Array:
    """In the Frobenius norm, by the alternating projections of Higham (2002)."""
    nearest, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(100):
        shifted = nearest - correction
        nearest = semidefinite(shifted)
        correction = nearest - shifted
        gap = np.abs(np.diag(nearest) - 1).max()
        np.fill_diagonal(nearest, 1.0)
        if gap < 1e-5:
            break
    return nearest
