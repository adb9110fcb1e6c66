"""Uncertain variables, the models to analyse for them, and their effect on a fragility."""

from orchestrator.sampling.correlation import pairs_of
from orchestrator.sampling.designs import Design, Method, design
from orchestrator.sampling.distributions import Distribution
from orchestrator.sampling.effect import Effect, PropagationError
from orchestrator.sampling.presets import preset_names, preset_text
from orchestrator.sampling.propagation import curves_of, propagate
from orchestrator.sampling.residuals import mixed_effects, pearson
from orchestrator.sampling.sensitivity import input_output, tornado
from orchestrator.sampling.stated import distribution
from orchestrator.sampling.updating import update
from orchestrator.sampling.variables import Variables

__all__ = [
    "Design",
    "Distribution",
    "Effect",
    "Method",
    "PropagationError",
    "Variables",
    "curves_of",
    "design",
    "distribution",
    "input_output",
    "mixed_effects",
    "pairs_of",
    "pearson",
    "preset_names",
    "preset_text",
    "propagate",
    "tornado",
    "update",
]
