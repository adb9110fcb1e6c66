"""Sway modes of the model as it stands."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orchestrator.digest import rounded
from orchestrator.solver.built import Built, UnstableError, start_analysis
from orchestrator.solver.inertia import inertia_forces
from orchestrator.solver.opensees import ops
from orchestrator.solver.run import Array

_MASSLESS = 1e12  # an eigenvalue beyond this belongs to a dof with no mass
_DENSE_IS_QUICK, _DENSE_IS_BEARABLE = 200, 600  # equations
_OTHER_MODES = 6  # asked for as well, in case vertical ones come between the sway modes
_LEAST_MASS_RATIO = 1e-6
_SAME_EIGENVALUE = 1e-4


@dataclass(frozen=True)
class Mode:
    period: float
    mass_ratio: float
    sway: Array  # of the sway dofs, for a unit spectral displacement
    total_mass: float  # of which `mass_ratio` is a share
    direction: int  # of the shaking that excites it
    shape: Mapping[int, float]  # by node, in that direction, on the scale of `sway`
    number: int  # OpenSees' own


class _Participation(NamedTuple):
    """By mode."""

    factors: Array
    mass_ratios: Array
    total_mass: float


def sway_modes(built: Built, count: int, constraints: str) -> list[Mode]:
    """For each direction in turn, up to `count` modes that shaking excites, the longest first."""
    eigenvalues = _eigenvalues(built, count, constraints)
    if any(-_MASSLESS < value <= 0 for value in eigenvalues):
        raise UnstableError("it has no lateral stiffness under its gravity load")
    groups = _distinct(eigenvalues)
    if not groups:
        return []
    shares, torsion = _participations(built, len(eigenvalues))
    ratios = np.array([[each.mass_ratios[group].sum() for group in groups] for each in shares])
    # In 3D every mode moves a little mass each way, but belongs where it moves the most.
    leading = np.maximum(ratios.max(axis=0), [torsion[group].sum() for group in groups])
    modes = []
    for direction, share, own in zip(built.horizontal, shares, ratios, strict=True):
        belongs = ((own > 0.99 * leading) | (own == own.max())) & (own > _LEAST_MASS_RATIO)
        for index in np.flatnonzero(belongs)[:count]:
            group = groups[index]
            modes.append(_mode(built, eigenvalues[group[0]], group, direction, share))
    return modes


def first_modes(modes: Sequence[Mode]) -> list[Mode]:
    """The longest of each direction."""
    directions = dict.fromkeys(mode.direction for mode in modes)
    return [next(mode for mode in modes if mode.direction == each) for each in directions]


def _mode(
    built: Built, eigenvalue: float, group: list[int], direction: int, share: _Participation
) -> Mode:
    def moves(node: int, way: int) -> float:
        return float(sum(share.factors[n] * ops.nodeEigenvector(node, n + 1, way) for n in group))

    return Mode(
        # Rounded, since the last digits vary with the processor, and damping follows them.
        period=rounded(2 * np.pi / eigenvalue**0.5),
        mass_ratio=rounded(share.mass_ratios[group].sum()),
        sway=np.array([moves(*dof) for dof in built.sway_dofs]),
        total_mass=share.total_mass,
        direction=direction,
        shape={node: moves(node, direction) for node in ops.getNodeTags()},
        number=group[0] + 1,
    )


def _distinct(eigenvalues: list[float]) -> list[list[int]]:
    """Those with mass, grouped by period: a symmetric building's come mixed at random."""
    groups: list[list[int]] = []
    for number, value in enumerate(eigenvalues):
        if not 0 < value < _MASSLESS:
            continue
        if groups and math.isclose(value, eigenvalues[groups[-1][0]], rel_tol=_SAME_EIGENVALUE):
            groups[-1].append(number)
        else:
            groups.append([number])
    return groups


def _participations(built: Built, count: int) -> tuple[list[_Participation], Array]:
    """For each direction, and then the mass ratios in torsion."""
    torsion = np.zeros(count)
    if built.vertical is None:
        return [_along_a_line(count)], torsion
    found = ops.modalProperties("-return")
    shares = [
        _Participation(
            np.array(found[f"partiFactorM{'XYZ'[way - 1]}"]),
            np.array(found[f"partiMassRatiosM{'XYZ'[way - 1]}"]) / 100,
            found["totalFreeMass"][way - 1],
        )
        for way in built.horizontal
    ]
    # A stick has no inertia in torsion but for rounding, and ratios of that mean nothing.
    least = 1e-9 * shares[0].total_mass * sum(built.storey_heights) ** 2
    if len(shares) == 2 and found["totalFreeMass"][built.vertical + 2] > least:
        torsion = np.array(found[f"partiMassRatiosRM{'XYZ'[built.vertical - 1]}"]) / 100
    return shares, torsion


def _along_a_line(count: int) -> _Participation:
    """OpenSees' own modal properties need two dimensions."""
    nodes = [node for node in ops.getNodeTags() if not ops.getFixedDOFs(node)]
    masses = np.array([*inertia_forces(dict.fromkeys(nodes, 1.0), 1).values()])
    shapes = np.array(
        [[ops.nodeEigenvector(n, mode + 1, 1) for n in nodes] for mode in range(count)]
    )
    with np.errstate(all="ignore"):  # the modes of massless nodes, which are never used
        factors = shapes @ masses / (shapes**2 @ masses)
        return _Participation(
            factors, factors * (shapes @ masses) / masses.sum(), float(masses.sum())
        )


def _eigenvalues(built: Built, count: int, constraints: str) -> list[float]:
    equations = replace(built.equations, constraints=constraints)
    start_analysis("Static", equations, 1.0, "LoadControl", 0.0)
    ops.initialize()
    # A building sways two ways, and twists.
    size, wanted = ops.systemSize(), count * (2 * len(built.horizontal) - 1) + _OTHER_MODES
    if size > _DENSE_IS_QUICK:
        # The iterative solver needs two masses for each mode. With fewer it fails, and corrupts
        # the process' memory as it does.
        masses = _free_masses()
        affordable = wanted if masses is None else min(wanted, masses // 2)
        if affordable >= (count * len(built.horizontal) if size <= _DENSE_IS_BEARABLE else 1):
            return list(ops.eigen(affordable))
    return list(ops.eigen("-fullGenLapack", min(wanted, size)))


def _free_masses() -> int | None:
    """At least this many equations have mass. None if the elements hold it all."""
    nodes = {node for node in ops.getNodeTags() if any(ops.nodeMass(node))}
    if not nodes:
        return None
    tied, dofs = set(ops.getConstrainedNodes()), set()
    for node in nodes:
        bound = ops.getConstrainedDOFs(node) if node in tied else []
        for direction in np.flatnonzero(ops.nodeMass(node)) + 1:
            # A rigid floor has the mass of its nodes.
            owners = ops.getRetainedNodes(node) if direction in bound else [node]
            if owners[0] == node or owners[0] not in tied:
                dofs.add((owners[0], direction))
    return sum(direction not in ops.getFixedDOFs(node) for node, direction in dofs)
