"""A frame with sampled inputs in place of its own, and the rules for impossible samples."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from orchestrator.structures.frame import KPA_PER_MPA, Frame, Member
from orchestrator.structures.hinges import predicted_mc_my

LEAST_SHARE = 0.01  # of the model's own value, for a sample that is not positive
_LEAST_ULTIMATE_STRAIN = 0.0025
_TONNE = 9.80665  # kN
_MAY_BE_ZERO = ("damping", "steel.hardening")
_OF_SECTIONS = ("fc", "fy", "hoop_spacing")


def sampled_frame(frame: Frame, values: Mapping[str, float], factors: Mapping[str, float]) -> Frame:
    """The frame with `values` in place of its own, and with others of its own times `factors`.

    A key is a variable's name, or "name@place". Of two values for one input the more particular
    holds; all factors multiply.
    """
    if not values and not factors:
        return frame
    draw = _Draw(frame, values, factors)
    return replace(
        frame,
        members=tuple(map(draw.member, frame.members)),
        floor_weights=draw.weights,
        gravity_loads=None if draw.loads == draw.weights else draw.loads,
        damping_ratio=draw.number(frame.damping_ratio, "damping"),
    )


def held(frame: Frame, values: Mapping[str, float], factors: Mapping[str, float]) -> set[str]:
    """A sentence for each rule that this realization meets."""
    draw = _Draw(frame, values, factors)
    if any(name.endswith(("mc_my", "fc", "load", "spacing", "strain")) for name in draw.names):
        for member in frame.members:
            draw.inspect(member)
    return draw.held


class _Inputs(NamedTuple):
    """Those of a member's inputs that have a rule of their own."""

    fc: float
    ultimate_strain: float
    hoop_spacing: float
    axial_load: float


class _Draw:
    def __init__(
        self, frame: Frame, values: Mapping[str, float], factors: Mapping[str, float]
    ) -> None:
        self.held: set[str] = set()
        self._values: dict[tuple[str, str], float] = {}
        self._factors: dict[tuple[str, str], float] = {}
        for numbers, kept in ((factors, self._factors), (values, self._values)):
            for key, number in numbers.items():
                name, _, place = key.partition("@")
                if name in _MAY_BE_ZERO and number < 0:
                    self.held.add(f'"{name}" fell below zero, and is held at zero.')
                    kept[name, place] = 0.0
                elif name not in _MAY_BE_ZERO and number <= 0:
                    self.held.add(
                        f'"{name}" was not positive, and is held at {100 * LEAST_SHARE:g} % of '
                        "the model's own."
                    )
                    self._factors[name, place] = LEAST_SHARE
                else:
                    kept[name, place] = number
        self.names = {name for name, _ in (*self._values, *self._factors)}
        self._own_loads = frame.floor_loads
        self.loads = self._by_floor(frame.floor_loads, "load", 1.0)
        self.weights = self._by_floor(frame.floor_weights, "mass", _TONNE)

    def number(self, own: float, *names: str, places: Sequence[str] = ("",)) -> float:
        value, factor = self._find(names, places)
        return (own if value is None else value) * factor

    def member(self, member: Member) -> Member:
        places, section, inputs = _places(member), member.section, self.inspect(member)
        hinge_values, hinge_factors = dict(member.hinge_values), dict(member.hinge_factors)
        for name in sorted(self.names):
            kind, _, parameter = name.partition(".")
            if kind == member.kind and parameter not in _OF_SECTIONS:
                value, factor = self._find((name,), places)
                hinge_factors[parameter] = factor * hinge_factors.get(parameter, 1.0)
                if value is not None:
                    hinge_values[parameter] = value
        concrete, steel, hoops = section.concrete, section.steel, section.hoops
        closer = hoops.spacing / inputs.hoop_spacing
        section = replace(
            section,
            concrete=replace(concrete, fc=inputs.fc, ultimate_strain=inputs.ultimate_strain),
            steel=replace(
                steel,
                fy=self.number(steel.fy, "steel.fy", f"{member.kind}.fy", places=places),
                hardening=self.number(steel.hardening, "steel.hardening", places=places),
            ),
            hoops=replace(hoops, spacing=inputs.hoop_spacing, ratio=hoops.ratio * closer),
        )
        return replace(
            member,
            section=section,
            axial_load=inputs.axial_load,
            hinge_values=hinge_values,
            hinge_factors=hinge_factors,
        )

    def inspect(self, member: Member) -> _Inputs:
        """Apply the rules that depend on the member."""
        places, section, kind = _places(member), member.section, member.kind
        concrete, hoops = section.concrete, section.hoops
        fc = self.number(concrete.fc, "concrete.fc", f"{kind}.fc", places=places)
        strain = self.number(concrete.spalling_strain, "concrete.ultimate_strain", places=places)
        if strain < _LEAST_ULTIMATE_STRAIN:
            strain = _LEAST_ULTIMATE_STRAIN
            self.held.add(f"The concrete's ultimate strain fell below {strain}, and is held there.")
        spacing = self.number(hoops.spacing, f"{kind}.hoop_spacing", places=places)
        if spacing < min(hoops.diameter, hoops.spacing):
            spacing = hoops.diameter
            self.held.add("Hoops overlapped, and their spacing is held at their diameter.")
        above = slice(member.storey - 1, None)
        axial_load = member.axial_load * (sum(self.loads[above]) / sum(self._own_loads[above]))
        axial_ratio = axial_load / (section.area * fc * KPA_PER_MPA)
        if axial_ratio > 1:
            self.held.add(
                "A column's load exceeded the strength of its concrete, and is held at that "
                "strength in predicting its capacities."
            )
        own = member.hinge_values.get("mc_my") or predicted_mc_my(min(axial_ratio, 1.0), fc)
        own *= member.hinge_factors.get("mc_my", 1.0)
        if self.number(own, f"{kind}.mc_my", places=places) < 1:
            self.held.add("Mc/My fell below 1, and is held at 1.")
        return _Inputs(fc, strain, spacing, axial_load)

    def _by_floor(self, own: tuple[float, ...], name: str, unit: float) -> tuple[float, ...]:
        if name not in self.names:
            return own
        return tuple(
            unit * self.number(each / unit, name, places=("", f"storey {storey}"))
            for storey, each in enumerate(own, 1)
        )

    def _find(self, names: Sequence[str], places: Sequence[str]) -> tuple[float | None, float]:
        """The last value that applies, and the product of the factors."""
        value, factor = None, 1.0
        if not self.names.isdisjoint(names):
            for place in places:
                for name in names:
                    value = self._values.get((name, place), value)
                    factor *= self._factors.get((name, place), 1.0)
        return value, factor


def _places(member: Member) -> tuple[str, ...]:
    return "", f"storey {member.storey}", member.label
