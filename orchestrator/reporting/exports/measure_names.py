"""What other programs call our intensity measures."""

from typing import NamedTuple

from orchestrator.fragility.hazard_measures import Quantity
from orchestrator.motions import Measure, Modes

_DAMPING = 0.05  # the only one that either program has names for
# pelicun's PGD is permanent ground deformation, not our peak ground displacement.
_PELICUN = {
    "PGA": ("Peak Ground Acceleration", "g"),
    "PGV": ("Peak Ground Velocity", "cmps"),
    "SA": ("Peak Spectral Acceleration", "g"),
    "SV": ("Peak Spectral Velocity", "cmps"),
    "SD": ("Peak Spectral Displacement", "cm"),
}


class Imt(NamedTuple):
    name: str
    averaged: tuple[float, ...] = ()  # the periods of AvgSA, which its name does not tell


class Demand(NamedTuple):
    name: str  # as a fragility asks for it
    label: str  # as a demand sample heads it
    unit: str


# Without a unit, pelicun converts neither the demand nor the capacity.
CUSTOM_DEMAND = Demand("Intensity Measure", "IM", "unitless")


def openquake_imt(measure: Measure, modes: Modes) -> Imt | None:
    """In our own units. Its damage calculators refuse PGD, IA and CAV, though it names them."""
    kind, periods = _kind_and_periods(measure, modes)
    if kind in ("PGA", "PGV"):
        return Imt(kind)
    if kind == "AvgSA":
        return Imt(kind, tuple(periods))
    if kind == "SA" and len(periods) == 1:
        return Imt(f"SA({periods[0]})")
    return None


def pelicun_demand(measure: Measure, modes: Modes) -> Demand:
    kind, periods = _kind_and_periods(measure, modes)
    if kind not in _PELICUN or len(periods) > 1:
        return CUSTOM_DEMAND
    name, unit = _PELICUN[kind]
    if periods:
        return Demand(f"{name}|{periods[0]}", f"{kind}_{periods[0]}", unit)
    return Demand(name, kind, unit)


def _kind_and_periods(measure: Measure, modes: Modes) -> tuple[str, list[float]]:
    kind, periods, damping = Quantity.named(measure.name, modes)
    return kind if damping == _DAMPING else "", [round(float(period), 4) for period in periods]
