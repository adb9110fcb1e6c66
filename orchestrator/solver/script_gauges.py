"""The responses that a script's own capacities name, found in its model and checked."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from orchestrator.errors import InputError, suggest
from orchestrator.solver.built import Built, Capacity, Gauge, Mechanism
from orchestrator.solver.opensees import ops
from orchestrator.solver.script import MemberLimit, Script, ScriptMechanism

_Source = tuple[str, int, tuple[str | int | float, ...]]  # kind, tag, response
_Terms = dict[int, float]  # a deformation, as factors on columns of the readings


def with_capacities(built: Built, script: Script) -> Built:
    named = script.capacities or {}
    if script.collapse_capacity is not None and script.collapse_capacity not in named:
        remedy = suggest(script.collapse_capacity, named) if named else "Add model.capacities."
        raise InputError(f'it has no capacity "{script.collapse_capacity}" for collapse. {remedy}')
    gauges, capacities = _Gauges(len(built.read())), {}
    for name, mechanisms in named.items():
        try:
            capacities[name] = _capacity(mechanisms, gauges)
        except InputError as error:
            raise InputError(f"model.capacities.{name}: {error}") from None
    return replace(
        built, gauges=gauges.all, capacities=capacities, collapse_capacity=script.collapse_capacity
    )


class _Gauges:
    """Each response is read once a step, however many limits it has."""

    def __init__(self, first_column: int) -> None:
        self.all: list[Gauge] = []
        self.width = first_column
        self._columns: dict[_Source, range] = {}
        self._tags = {"element": set(ops.getEleTags()), "node": set(ops.getNodeTags())}

    def column(self, source: _Source, component: int) -> int:
        if source not in self._columns:
            self._add(source)
        kind, tag, response = source
        if component > (count := len(self._columns[source])):
            raise InputError(
                f"{list(response)} of {kind} {tag} has {count} components, so none is number "
                f"{component}. Count them from 1."
            )
        return self._columns[source][component - 1]

    def _add(self, source: _Source) -> None:
        kind, tag, response = source
        if tag not in self._tags[kind]:
            raise InputError(f"the script defines no {kind} {tag}. Correct the tag.")
        if kind == "element":
            gauge: Gauge = partial(ops.eleResponse, tag, *map(str, response))
        elif response == ("disp",):
            gauge = partial(ops.nodeDisp, tag)
        else:
            gauge = partial(_reaction, tag, not any(s[2] == response for s in self._columns))
        if not (values := gauge()):
            raise InputError(
                f"element {tag} ({ops.eleType(tag)}) has no response {list(response)}. Give the "
                "words that its recorder takes, one by one."
            )
        self._columns[source] = range(self.width, self.width + len(values))
        self.width += len(values)
        self.all.append(gauge)


def _reaction(node: int, first: bool) -> Sequence[float]:
    if first:
        ops.reactions()  # of all the nodes at once
    reaction: list[float] = ops.nodeReaction(node)
    return reaction


def _capacity(mechanisms: Sequence[ScriptMechanism], gauges: _Gauges) -> Capacity:
    rows: list[tuple[_Terms, MemberLimit]] = []
    members: list[list[int]] = []
    grouped = []
    for mechanism in mechanisms:
        own: dict[tuple[str, int], list[int]] = {}
        for limit in mechanism.limits:
            for component in limit.components:
                own.setdefault((limit.kind, limit.tag), []).append(len(rows))
                rows.append((_terms(limit, component, gauges), limit))
        numbers = list(range(len(members), len(members) + len(own)))
        grouped.append(Mechanism(numbers, mechanism.needed))
        members += own.values()
    deformations = np.zeros((len(rows), gauges.width))
    for row, (terms, _) in enumerate(rows):
        deformations[row, list(terms)] = list(terms.values())
    positive, negative = np.array([(limit.positive, limit.negative) for _, limit in rows]).T
    labels = [f"{limit.kind} {limit.tag}" for _, limit in rows]
    return Capacity(deformations, positive, negative, labels, members, grouped)


def _terms(limit: MemberLimit, component: int, gauges: _Gauges) -> _Terms:
    terms = {gauges.column((limit.kind, limit.tag, limit.response), component): 1.0}
    if limit.relative_to == limit.tag:
        raise InputError(f"node {limit.tag} is relative to itself. Correct relative_to.")
    if limit.relative_to is not None:
        terms[gauges.column(("node", limit.relative_to, limit.response), component)] = -1.0
    if limit.kind == "node":
        nodes = (node for node in (limit.tag, limit.relative_to) if node is not None)
        fixed = all(component in ops.getFixedDOFs(node) for node in nodes)
        if fixed == (limit.response == ("disp",)):
            raise InputError(
                f"node {limit.tag} is {'fixed' if fixed else 'free'} in direction {component}, so "
                f'its "{limit.response[0]}" is always zero. Correct the node or the component.'
            )
    return terms
