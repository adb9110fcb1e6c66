"""Uncertain variables, and designs that sample them."""

from orchestrator.sampling.designs import latin_hypercube, monte_carlo
from orchestrator.sampling.distributions import Lognormal

__all__ = ["Lognormal", "latin_hypercube", "monte_carlo"]
