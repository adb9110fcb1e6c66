"""The corners of a central composite design."""

import itertools

import numpy as np

from orchestrator.sampling.distributions import Array

_MOST_FOR_ALL_CORNERS = 6


def corners(count: int) -> Array:
    """All of them for a few variables; else a fraction that confounds no term of a quadratic."""
    words = [1 << i for i in range(count)] if count <= _MOST_FOR_ALL_CORNERS else _words(count)
    rows = range(1 << max(words).bit_length())
    return np.array([[(-1.0) ** (row & word).bit_count() for word in words] for row in rows])


def _words(count: int) -> list[int]:
    """Resolution V: each column, and each product of two, is a Walsh function of its own."""
    words: list[int] = []
    taken = {0}
    candidates = itertools.count(1)
    while len(words) < count:
        word = next(candidates)
        terms = {word, *(word ^ other for other in words)}
        if taken.isdisjoint(terms):
            words.append(word)
            taken |= terms
    return words
