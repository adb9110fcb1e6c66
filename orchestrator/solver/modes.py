"""Sway modes of the model as it stands."""

from dataclasses import dataclass

import numpy as np

from orchestrator.digest import rounded
from orchestrator.solver.built import Built, UnstableError, start_analysis
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Array

_MASSLESS = 1e12  # an eigenvalue beyond this belongs to a dof with no mass
_DENSE_LIMIT = 400  # equations
_LEAST_MASS_RATIO = 1e-6


@dataclass(frozen=True)
class Mode:
    period: float
    mass_ratio: float
    sway: Array  # of the sway dofs, for a unit spectral displacement


def sway_modes(built: Built, count: int) -> list[Mode]:
    """Up to `count` modes that horizontal shaking excites, the longest first."""
    eigenvalues = _eigenvalues(built, count + 6)
    if any(-_MASSLESS < value <= 0 for value in eigenvalues):
        raise UnstableError("it has no lateral stiffness under its gravity load")
    real = [number for number, value in enumerate(eigenvalues) if 0 < value < _MASSLESS]
    if not real:
        return []
    properties = ops.modalProperties("-return")
    modes = [
        Mode(
            # Rounded, since the last digits vary with the processor, and damping follows them.
            period=rounded(2 * np.pi / eigenvalues[number] ** 0.5),
            mass_ratio=rounded(properties["partiMassRatiosMX"][number] / 100),
            sway=properties["partiFactorMX"][number]
            * np.array([ops.nodeEigenvector(node, number + 1, 1) for node, _ in built.sway_dofs]),
        )
        for number in real
    ]
    return [mode for mode in modes if mode.mass_ratio > _LEAST_MASS_RATIO][:count]


def _eigenvalues(built: Built, count: int) -> list[float]:
    start_analysis("Static", built.equations, 1.0, "LoadControl", 0.0)
    ops.initialize()
    equations = ops.systemSize()
    if equations > _DENSE_LIMIT:
        # The iterative solver fails when asked for nearly as many modes as there are masses.
        for fewer in range(count, 0, -2):
            try:
                return list(ops.eigen(fewer))
            except ops.OpenSeesError:
                continue
    return list(ops.eigen("-fullGenLapack", min(count, equations)))
