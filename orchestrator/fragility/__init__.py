"""Fragility fits: arrays in, results out."""

from orchestrator.fragility.capacities import fit_capacities
from orchestrator.fragility.cloud import fit_cloud, fit_cloud_collapse
from orchestrator.fragility.curve import Fragility, NoEstimateError
from orchestrator.fragility.stripes import fit_stripes

__all__ = [
    "Fragility",
    "NoEstimateError",
    "fit_capacities",
    "fit_cloud",
    "fit_cloud_collapse",
    "fit_stripes",
]
