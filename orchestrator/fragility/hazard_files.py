"""From hazard files to the one curve of a site and an intensity measure."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from orchestrator.errors import InputError
from orchestrator.fragility.curve import Array
from orchestrator.fragility.hazard import HazardCurve
from orchestrator.fragility.hazard_formats import Listed, listed_in, measures_named
from orchestrator.fragility.hazard_measures import Quantity, weights_for
from orchestrator.fragility.hazard_sites import Choice, are_one_place, chosen_site
from orchestrator.motions import Modes
from orchestrator.reading.numbers import parse_number
from orchestrator.reading.text import read_text

Warn = Callable[[str], None]

_NOTICEABLE_RISE = 1.01


@dataclass(frozen=True)
class Hazard:
    curve: HazardCurve
    measure: str | None  # as it was asked for, or else as its file names it
    source: str
    site: str | None = None
    warnings: tuple[str, ...] = ()
    assumed: bool = False  # that it is in this measure, for its file names none


class _Offer(NamedTuple):
    path: Path
    listed: Listed
    quantity: Quantity | None


def read_hazard(
    *paths: Path | str,
    measure: str | None = None,
    modes: Modes | None = None,
    site: Choice | None = None,
    investigation_time: float | None = None,
    file_measures: Sequence[str] = (),
) -> Hazard:
    """The curve of `measure`, which a file that names none is taken to hold.

    `file_measures` has one name a file. `investigation_time` says that the values are
    probabilities in so many years.
    """
    warnings: list[str] = []
    wanted = Quantity.named(measure, modes) if measure else None
    offers: list[_Offer] = []
    for path, stated in zip(paths, file_measures or [""] * len(paths), strict=True):
        offers += _offers(Path(path), site, stated, modes)
    weights = _chosen(offers, measure, wanted, warnings.append)
    used = [offers[k] for k in weights]
    if not file_measures and measure and wanted:
        _warn_if_unstated(used[0], measure, wanted, warnings.append)
    curves = [_curve(offer, investigation_time, warnings.append) for offer in used]
    source = " and ".join(dict.fromkeys(map(_short_name, used)))
    if len(used) > 1:
        curves = [_interpolated(used, curves, list(weights.values())[1])]
        source += ", between {} and {}".format(*(offer.listed.measure for offer in used))
    first = used[0].listed
    place, assumed = str(first.site) or None, first.measure is None
    return Hazard(curves[0], measure or first.measure, source, place, tuple(warnings), assumed)


def _offers(path: Path, site: Choice | None, stated: str, modes: Modes | None) -> list[_Offer]:
    text = read_text(path)
    try:
        curves = listed_in(text)
        if curves[0].line:
            curves = [curves[chosen_site([each.site for each in curves], site)]]
        else:
            sites = list(dict.fromkeys(each.site for each in curves))
            chosen = sites[chosen_site(sites, site)]
            curves = [each for each in curves if each.site == chosen]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    offers = []
    for each in curves:
        name = each.measure or (_measure_in_path(path) if each.layout != "columns" else None)
        quantity = Quantity.in_file(name) if name else None
        if stated and len(curves) == 1:
            told = Quantity.named(stated, modes)
            if quantity and not quantity.is_like(told):
                raise InputError(
                    f'{path}: is a hazard curve for {name}, but risk.im says "{stated}". Give the '
                    "curve of that measure, or correct risk.im."
                )
            name, quantity = stated, told
        offers.append(_Offer(path, each._replace(measure=name), quantity))
    return offers


def _measure_in_path(path: Path) -> str | None:
    """The USGS names a folder after it, and OpenQuake the file."""
    named = measures_named(path.stem)
    if not named and re.fullmatch(r"(?i)SA\d+P\d+|PG[AV]", folder := path.absolute().parent.name):
        named = measures_named(folder)
    return named.pop() if len(named) == 1 else None


def _short_name(offer: _Offer) -> str:
    folder = offer.path.absolute().parent.name
    return f"{folder}/" * (measures_named(folder) == {offer.listed.measure}) + offer.path.name


def _chosen(
    offers: Sequence[_Offer], measure: str | None, wanted: Quantity | None, warn: Warn
) -> dict[int, float]:
    held = [offer.quantity for offer in offers if offer.quantity]
    if len(offers) == 1 and not (held and wanted):
        return {0: 1.0}
    for offer in offers:
        if offer.quantity is None:
            raise InputError(
                f"{offer.path}: does not name its measure, as each of several files must. List "
                'them in order, as in risk.im = ["SA(0.75)", "SA(1.0)"].'
            )
    files = ", ".join(dict.fromkeys(str(offer.path) for offer in offers))
    names = ", ".join(dict.fromkeys(str(offer.listed.measure) for offer in offers))
    if wanted is None:
        raise InputError(
            f'{files}: holds curves for {names}. Say which is wanted, as in risk.im = "SA(1.0)".'
        )
    weights = weights_for(wanted, held, warn)
    if not weights:
        spectral = wanted.kind == "SA" and len(wanted.periods) == 1
        period = f" at {wanted.periods[0]:.3g} s" if spectral else ""
        raise InputError(
            f"{files}: holds the hazard for {names}, but the fragility is in {measure}{period}. "
            f"Give a curve for that{', or one on each side of its period' * spectral}; or work in "
            "the hazard's measure, with analysis.im or `fit --im`."
        )
    for k in weights:
        twins = [offer for offer in offers if offer.quantity == held[k]]
        if len(twins) > 1:
            raise InputError(
                f"{', '.join(dict.fromkeys(str(twin.path) for twin in twins))}: holds "
                f"{len(twins)} curves for {offers[k].listed.measure}. Give only the mean hazard."
            )
    return weights


def _warn_if_unstated(offer: _Offer, measure: str, wanted: Quantity, warn: Warn) -> None:
    name, remedy = offer.path.name, f'If that is right, set risk.im = "{measure}".'
    if offer.quantity:
        if wanted.periods and not offer.quantity.periods:
            warn(f"{name} does not say which periods it averages: {measure} is assumed. {remedy}")
    elif offer.listed.layout != "columns":
        warn(f"{name} does not name its measure, and is taken to be in {measure}. {remedy}")
    else:
        seconds = re.findall(r"(?i)(\d+\.\d+)[ _]?s(?:ec)?(?![a-z])", name)
        hints = measures_named(offer.path.stem) | {f"SA({float(each)})" for each in seconds}
        if hints and not any(Quantity.in_file(hint).is_like(wanted) for hint in hints):
            warn(f"{name} is taken to be in {measure}, but is named for {min(hints)}. {remedy}")


def _curve(offer: _Offer, investigation_time: float | None, warn: Warn) -> HazardCurve:
    path, listed, _ = offer
    where = f"{path}: " + f"line {listed.line}: " * bool(listed.line)
    try:
        levels, values = _numbers(listed.levels), _numbers(listed.values)
        rates = _rates(values, listed, investigation_time)
        curve = HazardCurve.of(levels, rates)
    except InputError as error:
        raise InputError(f"{where}{error}") from None
    except ValueError as error:
        remedy = "Check the file, or choose another site."
        if listed.layout == "columns":
            remedy = "Give intensity, then annual rate, with the weakest shaking first."
        raise InputError(f"{where}not a usable hazard curve: {error}. {remedy}") from None
    rise = (curve.annual_rate / rates[np.isin(levels, curve.im)]).max()
    if rise > _NOTICEABLE_RISE:
        warn(
            f"The rate in {path.name} rises with intensity in places, by up to "
            f"{100 * (rise - 1):.0f} %. It is levelled to the higher value."
        )
    if listed.quantile:
        warn(f"{path.name} holds a {listed.quantile} curve. A mean rate needs the mean hazard.")
    if not (listed.holds or investigation_time) and 0.95 < values[1] <= values.max() <= 1:
        warn(
            f"{path.name} is read as annual rates, but levels off at 1 as probabilities do. If it "
            "holds those, give risk.investigation_time."
        )
    return curve


def _numbers(cells: Sequence[object]) -> Array:
    numbers = [parse_number(str(cell)) for cell in cells]
    if None in numbers:
        cell = str(cells[numbers.index(None)])[:40]
        raise InputError(f'"{cell}" is not a number. Correct it, or get the file again.')
    return np.array(numbers, dtype=float)


def _rates(values: Array, listed: Listed, investigation_time: float | None) -> Array:
    if investigation_time and listed.holds == "rates":
        raise InputError("holds annual rates, not probabilities. Remove risk.investigation_time.")
    if investigation_time and listed.years and not math.isclose(investigation_time, listed.years):
        raise InputError(
            f"holds probabilities in {listed.years:g} year(s), not {investigation_time:g}. Remove "
            "risk.investigation_time."
        )
    if not (years := investigation_time or listed.years):
        if listed.holds == "probabilities":
            raise InputError(
                "holds probabilities, but does not say in how many years. Give that, as in "
                "risk.investigation_time = 50."
            )
        return values
    if (values > 1).any():
        raise InputError(
            f"{values.max():g} is not a probability. Give them from 0 to 1; for annual rates, "
            "leave out risk.investigation_time."
        )
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(-values) / years)


def _interpolated(
    used: Sequence[_Offer], curves: Sequence[HazardCurve], weight: float
) -> HazardCurve:
    files = ", ".join(dict.fromkeys(str(offer.path) for offer in used))
    first, second = (offer.listed.site for offer in used)
    if not are_one_place(first, second):
        raise InputError(f"{files}: are for two sites, {first} and {second}. Give one site's.")
    try:
        return curves[0].towards(curves[1], weight)
    except ValueError:
        raise InputError(
            f"{files}: the two periods share no range of rates to interpolate over. Give the curve "
            "at the period itself."
        ) from None
