"""A model that stands in OpenSees under its gravity load, and how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from orchestrator.solver.opensees import ops
from orchestrator.solver.run import STANDARD_GRAVITY, Array

Dof = tuple[int, int]  # node, direction


class UnstableError(Exception):
    """The model cannot carry its own weight."""


@dataclass(frozen=True)
class Equations:
    """OpenSees' names for the constraint handler and the linear solver."""

    constraints: str
    system: str


@dataclass(frozen=True)
class Capacity:
    """Deformations that are linear in the displacements read, and their limits either way."""

    deformations: Array  # deformations by dofs
    positive: Array
    negative: Array

    def ratio(self, displacements: Array) -> Array:
        """At each step, the largest ratio that any deformation has reached so far."""
        demand = displacements @ self.deformations.T
        ratios = np.maximum(demand / self.positive, -demand / self.negative)
        return np.asarray(np.maximum.accumulate(ratios.max(axis=1)))


@dataclass(frozen=True)
class Built:
    floors: list[list[int]]  # the nodes whose mean sway is each floor's, the ground first
    storey_heights: tuple[float, ...]
    equations: Equations
    g: float = STANDARD_GRAVITY
    other_dofs: list[Dof] = field(default_factory=list)  # read for the capacities
    capacities: Mapping[str, Capacity] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def metre(self) -> float:
        """In the model's unit of length."""
        return self.g / STANDARD_GRAVITY

    @property
    def sway_dofs(self) -> list[Dof]:
        return [(node, 1) for floor in self.floors for node in floor]

    @property
    def floor_means(self) -> Array:
        """Floors by sway dofs."""
        sizes = [len(floor) for floor in self.floors]
        return np.repeat(np.diag(1 / np.array(sizes)), sizes, axis=1)

    @property
    def drifts(self) -> Array:
        """Storeys by sway dofs."""
        heights = np.array(self.storey_heights)[:, None]
        return np.asarray(np.diff(self.floor_means, axis=0) / heights)


def start_analysis(kind: str, equations: Equations, tolerance: float, *integrator: object) -> None:
    ops.wipeAnalysis()
    ops.constraints(equations.constraints)
    ops.numberer("RCM")
    ops.system(equations.system)
    ops.test("NormDispIncr", tolerance, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis(kind)


def apply_gravity(equations: Equations, metre: float = 1.0) -> None:
    """Bring the load patterns up to their full value."""
    steps = 5
    start_analysis("Static", equations, 1e-9 * metre, "LoadControl", 1 / steps)
    if ops.analyze(steps) != 0:
        raise UnstableError("the gravity analysis does not converge")
