"""Fragilities for pelicun, with the demand samples that go with them."""

import logging
import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import AfterValidator

from orchestrator.errors import InputError
from orchestrator.fragility import Fragility
from orchestrator.procedures.trial import COLLAPSE
from orchestrator.reading.toml import validated
from orchestrator.reporting.exports.curves import CurveOptions, fitted, warn_of_crossings
from orchestrator.reporting.exports.destination import Destination
from orchestrator.reporting.exports.measure_names import CUSTOM_DEMAND, Demand, pelicun_demand
from orchestrator.reporting.exports.pelicun_demands import write_demands
from orchestrator.reporting.exports.tabulation import tabulated
from orchestrator.store.folder import Folder

_MOST_LIMIT_STATES = 9  # pelicun sorts them as text, so it would take LS10 for the second
_STEPS = 1_000_000  # pelicun keeps six digits of a probability
_OUT_OF_REACH = 1e6

log = logging.getLogger(__name__)


def _a_component(text: str) -> str:
    # pelicun splits an ID at each hyphen.
    if not re.fullmatch(r"[A-Za-z][\w.]*", text, re.ASCII) or text == COLLAPSE:
        raise ValueError('should be a letter, then letters, digits, "." or "_"; not "collapse".')
    return text


class PelicunOptions(CurveOptions):
    id: Annotated[str, AfterValidator(_a_component)] = "building"


def export_pelicun(folder: Folder, destination: Destination, given: Mapping[str, Any]) -> None:
    options = validated(given, PelicunOptions, "the pelicun export")
    found = fitted(folder, options)
    evidence, curves = found.evidence, found.curves
    if len(curves) > _MOST_LIMIT_STATES:
        raise InputError(
            f"{folder.path}: pelicun keeps at most {_MOST_LIMIT_STATES} limit states in order. "
            """Choose among them, as with --set 'limit_states=["moderate", "collapse"]'."""
        )
    demand = pelicun_demand(evidence.measure, evidence.plan.survey.modes)
    if curves:
        warn_of_crossings(curves, "pelicun counts the severer as reaching both.")
        _write_fragilities(destination, options.id, curves, demand)
    write_demands(destination, evidence, demand)
    if not destination.written:
        raise InputError(
            f"{folder.path}: has no curve and no demands to export. `orchestrator fit` tells why."
        )
    if demand == CUSTOM_DEMAND:
        log.warning(
            'pelicun has no name for %s. It is "%s", in %s: give pelicun the option '
            'CustomDemandTypes = {"%s": {"Acronym": "%s", "UnitType": "unitless"}}.',
            *(evidence.measure.name, demand.name, evidence.measure.unit, demand.name, demand.label),
        )
    destination.warn_of_leftovers(r"pelicun-(fragility|limit-states|samples|demands.*)\.csv")


def _write_fragilities(
    destination: Destination, component: str, curves: Mapping[str, Fragility], demand: Demand
) -> None:
    rows = [_row(component, curves.values(), demand)]
    if COLLAPSE in curves:
        # The component that pelicun's FEMA P-58 damage process looks for.
        rows.append(_row(COLLAPSE, [curves[COLLAPSE]], demand))
    destination.table("pelicun-fragility.csv", pd.DataFrame(rows))
    numbers = range(1, len(curves) + 1)
    destination.table("pelicun-limit-states.csv", {"damage_state": numbers, "limit_state": curves})


def _row(component: str, curves: Iterable[Fragility], demand: Demand) -> dict[str, Any]:
    row: dict[str, Any] = {
        "ID": component,
        "Incomplete": 0,
        "Demand-Type": demand.name,
        "Demand-Unit": demand.unit,
        "Demand-Offset": 0,
        "Demand-Directional": 1,
    }
    for number, curve in enumerate(curves, start=1):
        values: tuple[Any, ...] = ("lognormal", curve.median, curve.beta, None)
        if not curve.is_lognormal:
            values = ("multilinear_CDF", _multilinear(curve), None, None)
        names = ("Family", "Theta_0", "Theta_1", "DamageStateWeights")
        row |= {f"LS{number}-{name}": value for name, value in zip(names, values, strict=True)}
    return row


def _multilinear(curve: Fragility) -> str:
    """pelicun needs probabilities that rise at every point, from exactly 0 to exactly 1."""
    levels, (probabilities,) = tabulated([curve])
    steps = np.round(probabilities * _STEPS)
    if steps[-1] < _STEPS - 1:
        # An empirical curve that stops short of 1 stays level.
        levels, steps = np.append(levels, levels[-1] * _OUT_OF_REACH), np.append(steps, _STEPS)
    place = np.arange(len(steps))
    rising = np.maximum.accumulate(steps - place) + place
    rising = np.minimum(rising, _STEPS - place[::-1])
    rising[-1] = _STEPS
    return "|".join(",".join(f"{x:.6g}" for x in row) for row in (levels, rising / _STEPS))
