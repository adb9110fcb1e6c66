"""Fragility models for OpenQuake, in NRML 0.5."""

import logging
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Annotated, Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from pydantic import AfterValidator

from orchestrator.errors import InputError
from orchestrator.fragility import Fragility
from orchestrator.reading.toml import validated
from orchestrator.reporting.exports.curves import CurveOptions, Fitted, fitted, warn_of_crossings
from orchestrator.reporting.exports.destination import Destination
from orchestrator.reporting.exports.measure_names import Imt, openquake_imt
from orchestrator.reporting.exports.tabulation import tabulated
from orchestrator.store.folder import Folder

# OpenQuake reads a name with a hyphen, but then fails to write out the damage.
_NAME = re.compile(r"\w{1,75}", re.ASCII)
_UNDAMAGED = "no_damage"  # OpenQuake's own first damage state
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# In betas from the median. OpenQuake holds a continuous curve level beyond them. The upper one is
# no farther than need be, as a classical calculation spreads its few levels evenly up to it.
_LOWEST, _HIGHEST = -4.8, 3.5

log = logging.getLogger(__name__)


def _a_taxonomy(text: str) -> str:
    if not re.fullmatch(r"[!-~]+", text) or set(text) & set("#'\""):
        raise ValueError("OpenQuake needs ASCII, without spaces, quotes or #.")
    return text


class NrmlOptions(CurveOptions):
    id: Annotated[str, AfterValidator(_a_taxonomy)] = "building"


def export_nrml(folder: Folder, destination: Destination, given: Mapping[str, Any]) -> None:
    options = validated(given, NrmlOptions, "the nrml export")
    found = fitted(folder, options)
    imt, curves = _imt(found), found.curves
    if not curves:
        raise InputError(
            f"{folder.path}: no limit state has a curve to export. `orchestrator fit` tells why."
        )
    names = openquake_names(curves)
    description = _description(found, options, imt, names)
    renamed = {names[name]: curve for name, curve in curves.items()}
    functions = {"discrete": _discrete(renamed, imt)}
    consequence = "The discrete model raises it to match"
    if others := [f'"{name}"' for name, curve in curves.items() if not curve.is_lognormal]:
        log.warning(
            "No continuous model is written, as %s cannot be given as lognormal. Use the discrete "
            "one, or set lognormal=true to approximate.",
            ", ".join(others),
        )
    else:
        functions = {"continuous": _continuous(renamed, imt), **functions}
        consequence += "; under the continuous one, OpenQuake's damage fractions will not sum to 1"
    warn_of_crossings(curves, f"{consequence}.")
    for kind, function in functions.items():
        function.set("id", options.id)
        destination.document(f"fragility-{kind}.xml", _document(description, renamed, function))
    destination.warn_of_leftovers(r"fragility-continuous\.xml")


def openquake_names(limit_states: Iterable[str]) -> dict[str, str]:
    """Distinct names that OpenQuake takes. Any that it takes already is kept."""
    names = {name: name for name in limit_states}
    taken = {_UNDAMAGED, *filter(_NAME.fullmatch, names)}
    for name in names:
        if _NAME.fullmatch(name) and name != _UNDAMAGED:
            continue
        letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
        stem = "_".join(re.findall(r"[A-Za-z0-9]+", "".join(letters)))[:70] or "limit_state"
        spelt, number = stem, 1
        while spelt in taken:
            number += 1
            spelt = f"{stem}_{number}"
        taken.add(spelt)
        names[name] = spelt
        log.warning('OpenQuake cannot take the name "%s", so it is called %s.', name, spelt)
    return names


def _imt(found: Fitted) -> Imt:
    measure = found.evidence.measure
    imt = openquake_imt(measure, found.evidence.plan.survey.modes)
    if imt is None:
        raise InputError(
            f"{found.summary.folder}: OpenQuake computes no damage from {measure.name}. Export a "
            """fit in PGA, PGV, SA or AvgSA, as with --set 'im="SA(T1)"'."""
        )
    if imt.averaged:
        log.warning("OpenQuake's AvgSA does not name its periods. %s", _averaging(imt))
    return imt


def _averaging(imt: Imt) -> str:
    count, first, last = len(imt.averaged), min(imt.averaged), max(imt.averaged)
    return f"The hazard must average the same {count} periods, from {first:g} to {last:g} s."


def _description(found: Fitted, options: NrmlOptions, imt: Imt, names: Mapping[str, str]) -> str:
    """Whoever is handed the file never sees our warnings, so it says what it is."""
    summary = found.summary
    sentences = [
        f"From opensees-orchestrator: {summary.method}, {summary.runs.total} runs, "
        f"{options.curve} curves{' taken as lognormal' * options.lognormal}, "
        f"{summary.im} in {summary.unit}.",
        *([_averaging(imt)] if imt.averaged else []),
        *(f'{spelt} stands for "{name}".' for name, spelt in names.items() if spelt != name),
        *([] if summary.finished else ["The campaign was unfinished, so the fits may be biased."]),
    ]
    return _NOT_XML.sub("\ufffd", " ".join(sentences))


def _continuous(curves: Mapping[str, Fragility], imt: Imt) -> Element:
    function = Element("fragilityFunction", format="continuous", shape="logncdf")
    least = min(curve.median * math.exp(_LOWEST * curve.beta) for curve in curves.values())
    most = max(curve.median * math.exp(_HIGHEST * curve.beta) for curve in curves.values())
    low, high = (f"{level:.5g}" for level in (least, most))
    SubElement(function, "imls", imt=imt.name, noDamageLimit=low, minIML=low, maxIML=high)
    for name, curve in curves.items():
        # The moments of the capacity itself, not its median and beta.
        mean = curve.median * math.exp(curve.beta**2 / 2)
        deviation = mean * math.sqrt(math.expm1(curve.beta**2))
        SubElement(function, "params", ls=name, mean=str(mean), stddev=str(deviation))
    return function


def _discrete(curves: Mapping[str, Fragility], imt: Imt) -> Element:
    function = Element("fragilityFunction", format="discrete")
    levels, probabilities = tabulated(curves.values())
    # OpenQuake puts the origin back by itself.
    imls = SubElement(function, "imls", imt=imt.name, noDamageLimit="0")
    imls.text = _listed(levels[1:])
    for name, row in zip(curves, probabilities, strict=True):
        SubElement(function, "poes", ls=name).text = _listed(row[1:])
    return function


def _listed(values: Iterable[float]) -> str:
    return " ".join(f"{value:.7g}" for value in values)


def _document(description: str, limit_states: Iterable[str], function: Element) -> bytes:
    root = Element("nrml", xmlns="http://openquake.org/xmlns/nrml/0.5")
    model = SubElement(
        root, "fragilityModel", id="fragility", assetCategory="building", lossCategory="structural"
    )
    SubElement(model, "description").text = description
    SubElement(model, "limitStates").text = " ".join(limit_states)
    model.append(function)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
