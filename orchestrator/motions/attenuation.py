"""Epsilon: how far a record's spectrum lies above that of Abrahamson and Silva (1997)."""

import math
import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from orchestrator.errors import InputError
from orchestrator.motions.record import Record
from orchestrator.motions.spectra import spectrum

SOIL_BELOW_VS30 = 600.0  # m/s; the model itself knows only rock and deep soil

Coefficients = dict[str, float]

_FAULTING = {
    r"(reverse|thrust|rv)oblique|oblique(reverse|thrust)|ro|ts": 0.5,
    r"(reverse|thrust)(fault(ing)?)?|rv?|tf": 1.0,
    r"strikeslip(fault(ing)?)?|ss|normal(oblique|fault(ing)?)?|obliquenormal|n[mfso]?": 0.0,
}


@dataclass(frozen=True)
class Scenario:
    magnitude: float
    rrup: float  # km
    faulting: float  # 1 for reverse, 0.5 for reverse-oblique, else 0
    hanging_wall: bool
    soil: bool


def epsilon(record: Record, period: float) -> float:
    """Of the record as recorded, whatever its scale. One given in a manifest is used as it is."""
    if "epsilon" in record.metadata:
        return float(record.metadata["epsilon"])
    log_median, sigma = predict(_scenario(record), period)
    recorded = spectrum(record, [period])[0] / float(record.metadata.get("scale", 1.0))
    return (math.log(recorded) - log_median) / sigma


def faulting_factor(mechanism: str) -> float | None:
    plain = re.sub(r"[^a-z]", "", mechanism.lower())
    return next((f for names, f in _FAULTING.items() if re.fullmatch(names, plain)), None)


def predict(scenario: Scenario, period: float) -> tuple[float, float]:
    """The mean and the standard deviation of ln SA, with SA in g at 5 % damping."""
    table = _coefficients()
    periods = [row["period"] for row in table]
    if not 0 <= period <= periods[-1]:
        raise InputError(
            f"Abrahamson and Silva (1997) covers periods up to {periods[-1]:g} s, "
            f"not {period:g} s. Give each record's epsilon in a manifest."
        )
    rock_pga = math.exp(_log_median(replace(scenario, soil=False), table[0], 0.0))
    log_medians = [_log_median(scenario, row, rock_pga) for row in table]
    sigmas = [row["b5"] - row["b6"] * min(max(scenario.magnitude - 5, 0), 2) for row in table]
    at, along = math.log(max(period, periods[0])), np.log(periods)
    return float(np.interp(at, along, log_medians)), float(np.interp(at, along, sigmas))


def _scenario(record: Record) -> Scenario:
    known = record.metadata
    if record.is_vertical:
        raise InputError(f"{record.name}: epsilon is for horizontal components, not verticals.")
    faulting = faulting_factor(str(known.get("mechanism", "")))
    missing = [key for key in ("magnitude", "rrup", "vs30") if key not in known]
    if faulting is None or missing:
        needed = ", ".join(missing + ["mechanism"] * (faulting is None))
        raise InputError(
            f"{record.name}: epsilon needs the record's {needed}. Give that, or epsilon itself, "
            "in a manifest, or keep PEER's search report beside the files."
        )
    return Scenario(
        float(known["magnitude"]),
        float(known["rrup"]),
        faulting,
        hanging_wall=bool(known.get("hanging_wall")),
        soil=float(known["vs30"]) < SOIL_BELOW_VS30,
    )


def _log_median(scenario: Scenario, c: Coefficients, rock_pga: float) -> float:
    magnitude, excess = scenario.magnitude, scenario.magnitude - c["c1"]
    source = c["a1"] + c["a2" if excess <= 0 else "a4"] * excess
    source += c["a12"] * (8.5 - magnitude) ** c["n"]
    path = (c["a3"] + c["a13"] * excess) * math.log(math.hypot(scenario.rrup, c["c4"]))
    faulting = float(np.interp(magnitude, [5.8, c["c1"]], [c["a5"], c["a6"]]))
    hanging_wall = c["a9"] * _hanging_wall_taper(magnitude, scenario.rrup)
    soil = c["a10"] + c["a11"] * math.log(rock_pga + c["c5"])
    site = scenario.hanging_wall * hanging_wall + scenario.soil * soil
    return float(source + path + scenario.faulting * faulting + site)


def _hanging_wall_taper(magnitude: float, rrup: float) -> float:
    # As published, the taper drops to zero at 24 km, a kilometre before its line does.
    by_distance = np.interp(rrup, [4, 8, 18, 25], [0, 1, 1, 0]) if rrup <= 24 else 0.0
    return float(np.interp(magnitude, [5.5, 6.5], [0, 1]) * by_distance)


@cache
def _coefficients() -> list[Coefficients]:
    text = Path(__file__).with_name("abrahamson_silva_1997.toml").read_text(encoding="utf-8")
    model = tomllib.loads(text)
    rows = zip(*model["by_period"].values(), strict=True)
    return [model["constant"] | dict(zip(model["by_period"], row, strict=True)) for row in rows]
