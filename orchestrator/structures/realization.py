"""A frame with sampled inputs in place of its own, and the rules for impossible samples."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from orchestrator.structures.frame import KPA_PER_MPA, Concrete, Frame, Member
from orchestrator.structures.hinges import hinge_of, predicted_mc_my
from orchestrator.structures.quantities import unit_of

LEAST_SHARE = 0.01  # of the model's own value, for a sample that is not positive
_LEAST_ULTIMATE_STRAIN = 1.2  # times the strain at the peak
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
        leaning_loads=draw.leaning_loads,
        damping_ratio=draw.number(frame.damping_ratio, "damping"),
    )


def held(frame: Frame, values: Mapping[str, float], factors: Mapping[str, float]) -> set[str]:
    """A sentence for each rule that this realization meets."""
    draw = _Draw(frame, values, factors)
    if any(name.endswith(("mc_my", "fc", "load", "spacing", "strain")) for name in draw.names):
        for member in frame.members:
            if draw.cap_falls_below_yield(member):
                draw.held.add("Mc/My fell below 1, and is held at 1.")
    return draw.held


class _Inputs(NamedTuple):
    """Those of a member's inputs that have a rule of their own."""

    concrete: Concrete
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
                    size = unit_of(name).size(frame.units) if kept is self._values else 1.0
                    kept[name, place] = number * size
        self.names = {name for name, _ in (*self._values, *self._factors)}
        self.loads = self._by_floor(frame.floor_loads, "load", 1.0)
        self.weights = self._by_floor(frame.floor_weights, "mass", _TONNE)
        pairs = zip(self.loads, frame.floor_loads, strict=True)
        self.leaning_loads = frame.leaning_loads and tuple(
            leaning * (load / own)
            for leaning, (load, own) in zip(frame.leaning_loads, pairs, strict=True)
        )
        self._axial_factors = [
            sum(self.loads[storey:]) / sum(frame.floor_loads[storey:])
            for storey in range(len(self.loads))
        ]

    def number(self, own: float, *names: str, places: Sequence[str] = ("",)) -> float:
        value, factor = self._find(names, places)
        return (own if value is None else value) * factor

    def member(self, member: Member) -> Member:
        places, section, inputs = _places(member), member.section, self._inputs(member)
        hinge_values, hinge_factors = dict(member.hinge_values), dict(member.hinge_factors)
        for name in sorted(self.names):
            kind, _, parameter = name.partition(".")
            if kind == member.kind and parameter not in _OF_SECTIONS:
                value, factor = self._find((name,), places)
                hinge_factors[parameter] = factor * hinge_factors.get(parameter, 1.0)
                if value is not None:
                    hinge_values[parameter] = value
        steel, hoops = section.steel, section.hoops
        fy = self.number(steel.fy, "steel.fy", f"{member.kind}.fy", places=places)
        hardening = self.number(steel.hardening, "steel.hardening", places=places)
        section = replace(
            section,
            concrete=inputs.concrete,
            steel=replace(steel, fy=fy, hardening=hardening),
            hoops=replace(
                hoops,
                spacing=inputs.hoop_spacing,
                ratio=hoops.ratio * (hoops.spacing / inputs.hoop_spacing),
                fy=hoops.fy and hoops.fy * (fy / steel.fy),
            ),
        )
        return replace(
            member,
            section=section,
            axial_load=inputs.axial_load,
            hinge_values=hinge_values,
            hinge_factors=hinge_factors,
        )

    def cap_falls_below_yield(self, member: Member) -> bool:
        inputs, name = self._inputs(member), f"{member.kind}.mc_my"
        if member.hinge_model == "asce41":
            return name in self.names and hinge_of(self.member(member)).cap_raised
        # As `hinge_of` would find, at a small part of its cost.
        fc = inputs.concrete.fc
        axial_ratio = min(inputs.axial_load / (member.section.area * fc * KPA_PER_MPA), 1.0)
        own = member.hinge_values.get("mc_my") or predicted_mc_my(axial_ratio, fc)
        factor = member.hinge_factors.get("mc_my", 1.0)
        return self.number(own, name, places=_places(member)) * factor < 1

    def _inputs(self, member: Member) -> _Inputs:
        places, section, kind = _places(member), member.section, member.kind
        own, hoops = section.concrete, section.hoops
        fc = self.number(own.fc, "concrete.fc", f"{kind}.fc", places=places)
        concrete = own if fc == own.fc else replace(own, fc=fc)
        if "concrete.ultimate_strain" in self.names:
            strain = self.number(own.spalling_strain, "concrete.ultimate_strain", places=places)
            least = _LEAST_ULTIMATE_STRAIN * concrete.peak_strain
            if strain < least:
                self.held.add(
                    f"The concrete's ultimate strain fell below {_LEAST_ULTIMATE_STRAIN} times "
                    "the strain at its peak, and is held there."
                )
            concrete = replace(concrete, ultimate_strain=max(strain, least))
        spacing = self.number(hoops.spacing, f"{kind}.hoop_spacing", places=places)
        if spacing < hoops.diameter:
            spacing = hoops.diameter
            self.held.add("Hoops overlapped, and their spacing is held at their diameter.")
        axial_load = member.axial_load * self._axial_factors[member.storey - 1]
        if axial_load > section.area * fc * KPA_PER_MPA:
            self.held.add(
                "A column's load exceeded the strength of its concrete, and is held at that "
                "strength in predicting its capacities."
            )
        return _Inputs(concrete, spacing, axial_load)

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
