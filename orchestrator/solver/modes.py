"""Sway modes of the model as it stands."""

from dataclasses import dataclass, replace

import numpy as np

from orchestrator.digest import rounded
from orchestrator.solver.built import Built, UnstableError, start_analysis
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Array

_MASSLESS = 1e12  # an eigenvalue beyond this belongs to a dof with no mass
_DENSE_IS_QUICK, _DENSE_IS_BEARABLE = 200, 600  # equations
_OTHER_MODES = 6  # asked for as well, in case vertical ones come between the sway modes
_LEAST_MASS_RATIO = 1e-6


@dataclass(frozen=True)
class Mode:
    period: float
    mass_ratio: float
    sway: Array  # of the sway dofs, for a unit spectral displacement
    total_mass: float = 0.0  # of which `mass_ratio` is a share


def sway_modes(built: Built, count: int, constraints: str) -> list[Mode]:
    """Up to `count` modes that horizontal shaking excites, the longest first."""
    eigenvalues = _eigenvalues(built, count, constraints)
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
            total_mass=properties["totalFreeMass"][0],
        )
        for number in real
    ]
    return [mode for mode in modes if mode.mass_ratio > _LEAST_MASS_RATIO][:count]


def _eigenvalues(built: Built, count: int, constraints: str) -> list[float]:
    equations = replace(built.equations, constraints=constraints)
    start_analysis("Static", equations, 1.0, "LoadControl", 0.0)
    ops.initialize()
    size, wanted = ops.systemSize(), count + _OTHER_MODES
    if size > _DENSE_IS_QUICK:
        # The iterative solver needs two masses for each mode. With fewer it fails, and corrupts
        # the process' memory as it does.
        masses = _free_masses()
        affordable = wanted if masses is None else min(wanted, masses // 2)
        if affordable >= (count if size <= _DENSE_IS_BEARABLE else 1):
            return list(ops.eigen(affordable))
    return list(ops.eigen("-fullGenLapack", min(wanted, size)))


def _free_masses() -> int | None:
    """At least this many equations have mass. None if the elements hold it all."""
    nodes = {node for node in ops.getNodeTags() if any(ops.nodeMass(node))}
    if not nodes:
        return None
    return sum(
        mass > 0 and equation >= 0
        for node in nodes - set(ops.getConstrainedNodes())
        for mass, equation in zip(ops.nodeMass(node), ops.nodeDOFs(node), strict=True)
    )
