"""A model that stands in OpenSees under its gravity load, and how to read it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import starmap
from typing import Any

import numpy as np

from orchestrator.solver.opensees import ops
from orchestrator.solver.run import STANDARD_GRAVITY, Array

Dof = tuple[int, int]  # node, direction
# Gives the same number of values at every step, as partial(ops.eleResponse, 7, "force") does.
Gauge = Callable[[], Sequence[float]]


class UnstableError(Exception):
    """The model cannot carry its own weight."""


@dataclass(frozen=True)
class Equations:
    """OpenSees' names for the constraint handler and the linear solver."""

    constraints: str
    system: str
    penalty: float | None = None  # for the ties under Auto, in place of its own choice
    piecewise_linear: bool = False  # as a frame of elastic members and hinges is


@dataclass(frozen=True)
class Mechanism:
    members: Sequence[int]
    needed: int | None = None  # how many of them must reach their limits; by default all


@dataclass(frozen=True)
class Capacity:
    """Deformations that are linear in what `Built.read` gives, and their limits either way."""

    deformations: Array  # by readings; columns left off at the right count as zeros
    positive: Array
    negative: Array  # as magnitudes; infinite for no limit
    labels: Sequence[str]  # of the member that each deformation belongs to
    members: Sequence[Sequence[int]] | None = None  # the rows of each; by default one row each
    mechanisms: Sequence[Mechanism] | None = None  # by default, any one member

    def ratio(self, readings: Array) -> Array:
        return self.ratio_of(self.peaks(readings))

    def peaks(self, readings: Array, before: Array | float = 0.0) -> Array:
        """Steps by deformations: the largest ratio of each so far."""
        demand = readings[:, : self.deformations.shape[1]] @ self.deformations.T
        ratios = np.maximum(demand / self.positive, -demand / self.negative)
        return np.asarray(np.maximum(np.maximum.accumulate(ratios), before))

    def governing(self, peaks: Array) -> str:
        """The member that sets the ratio at the last step."""
        return self.labels[int(np.abs(peaks[-1] - self.ratio_of(peaks[-1:])).argmin())]

    def ratio_of(self, peaks: Array) -> Array:
        """At each step, the ratio of the mechanism that has so far come nearest to forming."""
        if self.members is not None:
            peaks = np.column_stack([peaks[:, list(rows)].max(axis=1) for rows in self.members])
        if self.mechanisms is None:
            return np.asarray(peaks.max(axis=1))
        formed = [
            np.sort(peaks[:, list(each.members)])[:, -(each.needed or len(each.members))]
            for each in self.mechanisms
        ]
        return np.asarray(np.max(formed, axis=0))


@dataclass(frozen=True)
class Built:
    floors: list[list[int]]  # the nodes whose mean sway is each floor's, the ground first
    storey_heights: tuple[float, ...]
    equations: Equations
    g: float = STANDARD_GRAVITY
    other_dofs: list[Dof] = field(default_factory=list)  # read for the capacities
    capacities: Mapping[str, Capacity] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    gauges: Sequence[Gauge] = ()  # read for the capacities too, after `other_dofs`
    collapse_capacity: str | None = None  # a run also ends as collapsed when this one reaches 1
    member_table: tuple[dict[str, Any], ...] = ()  # of plain values, for `check` to print
    weight: float | None = None  # by default, the mass that sways times g
    horizontal: tuple[int, ...] = (1,)  # the directions of sway
    vertical: int | None = 2

    @property
    def metre(self) -> float:
        """In the model's unit of length."""
        return self.g / STANDARD_GRAVITY

    @property
    def sway_dofs(self) -> list[Dof]:
        return [(node, way) for way in self.horizontal for floor in self.floors for node in floor]

    @property
    def floor_means(self) -> Array:
        """Floors by sway dofs: all the floors in one direction, then all in the other."""
        return np.asarray(np.kron(np.eye(len(self.horizontal)), self._means))

    @cached_property
    def drifts(self) -> Array:
        """Storeys by sway dofs, in the same order."""
        drifts = np.diff(self._means, axis=0) / np.array(self.storey_heights)[:, None]
        return np.asarray(np.kron(np.eye(len(self.horizontal)), drifts))

    @property
    def _means(self) -> Array:
        sizes = [len(floor) for floor in self.floors]
        return np.repeat(np.diag(1 / np.array(sizes)), sizes, axis=1)

    @property
    def readers(self) -> list[Callable[[], Iterable[float]]]:
        """Of the displacements of the sway dofs and the other dofs, then the gauges."""
        return [partial(starmap, ops.nodeDisp, self.sway_dofs + self.other_dofs), *self.gauges]

    def read(self) -> list[float]:
        return [value for read in self.readers for value in read()]


def start_analysis(kind: str, equations: Equations, tolerance: float, *integrator: object) -> None:
    ops.wipeAnalysis()
    given = equations.penalty and equations.constraints == "Auto"
    ops.constraints(equations.constraints, *(("-userPenalty", equations.penalty) if given else ()))
    ops.numberer("RCM")
    ops.system(equations.system)
    ops.test("NormDispIncr", tolerance, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis(kind)


def forget_last_algorithm() -> None:
    """OpenSees remembers through a wipe that Newton's method last used the initial stiffness.

    Component elements ask it, so a run would otherwise depend on the one before.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, 1.0)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    start_analysis("Static", Equations("Plain", "BandGeneral"), 1.0, "LoadControl", 0.0)
    ops.algorithm("Newton")
    ops.analyze(1)


def apply_gravity(equations: Equations, metre: float = 1.0) -> None:
    """Bring the load patterns up to their full value."""
    steps = 5
    start_analysis("Static", equations, 1e-9 * metre, "LoadControl", 1 / steps)
    if ops.analyze(steps) != 0:
        raise UnstableError("the gravity analysis does not converge")
