"""Probabilities at which to sample one variable.

Each is a hash of the seed, the variable's name and the sample's label. Unlike a generator's
stream, that is the same in every version of every library, and does not shift when a variable or
a sample is added, so stored runs stay valid.
"""

from collections.abc import Sequence

from orchestrator.digest import digest

_HEX_DIGITS = 12


def monte_carlo(seed: int, variable: str, labels: Sequence[str]) -> list[float]:
    return [_uniform(seed, variable, label) for label in labels]


def latin_hypercube(seed: int, variable: str, labels: Sequence[str]) -> list[float]:
    """One value, anywhere, in each of as many equally likely strata as there are labels."""
    shuffled = sorted(labels, key=lambda label: _uniform(seed, variable, label, "stratum"))
    strata = {label: stratum for stratum, label in enumerate(shuffled)}
    within = monte_carlo(seed, variable, labels)
    return [(strata[label] + u) / len(labels) for label, u in zip(labels, within, strict=True)]


def _uniform(*key: int | str) -> float:
    return (int(digest(*key)[:_HEX_DIGITS], 16) + 0.5) / float(16**_HEX_DIGITS)
