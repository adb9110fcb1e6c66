"""Intensity measures, by the names that users type."""

import re
from dataclasses import replace

from orchestrator.errors import InputError, suggest
from orchestrator.motions.measures import KINDS, Definition, Measure, Period
from orchestrator.motions.spectra import LONGEST_PERIOD

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?"
_KINDS = {kind.upper(): kind for kind in KINDS if kind != "D"}
_KINDS |= {"PSA": "SA", "PSV": "SV", "SAAVG": "AvgSA", "AI": "IA", "ARIAS": "IA"}
_EXAMPLES = {
    "SA": "SA(1.0), SA(T1), SA(1.0, 2%) or SA(T1, T2)",
    "SV": "SV(1.0), SV(T1) or SV(1.0, 2%)",
    "SD": "SD(1.0), SD(T1) or SD(1.0, 2%)",
    "AvgSA": "AvgSA(0.2T1, 3T1) for a range, or AvgSA(0.5, 1.0, 2.0) for a list",
}
_DAMPED = (*_EXAMPLES, "ASI", "VSI", "DSI")
_PEAKS = (*_DAMPED, "PGA", "PGV", "PGD")


def parse_measure(text: str) -> Measure:
    try:
        if len(text) > 1000 or re.search(r"[\d.]\s+[\d.]", text):
            raise InputError("Part its numbers with commas, as in SA(1.0, 2%).")
        return Measure(text.strip(), _with_pair(re.sub(r"[\s_]", "", text).upper()))
    except InputError as error:
        raise InputError(f'"{text[:200]}" is not an intensity measure. {error}') from None


def _with_pair(text: str) -> Definition:
    paired = re.fullmatch(r"(GEOMEAN|GM|ROTD50)(?:\((.*)\))?", text)
    if paired is None:
        return _definition(text)
    if not paired[2]:
        raise InputError("Say of what, as in RotD50(1.0), RotD50(PGV) or GeoMean(SA(T1)).")
    inner = _definition(f"SA({paired[2]})" if re.match(r"[\d.]|T\d", paired[2]) else paired[2])
    if paired[1] != "ROTD50":
        return replace(inner, pair="GeoMean")
    if inner.kind not in _PEAKS:
        raise InputError("RotD50 is defined for peaks and spectral values. Use GeoMean.")
    return replace(inner, pair="RotD50")


def _definition(text: str) -> Definition:
    duration = re.fullmatch(r"DS?\(?(\d\d?)[-,]?(\d\d)\)?", text)
    if duration and 0 < int(duration[1]) < int(duration[2]):
        return Definition("D", shares=(int(duration[1]) / 100, int(duration[2]) / 100))
    arguments = re.sub("^[A-Z]*", "", text)
    name = text.removesuffix(arguments)
    if name not in _KINDS:
        known = [kind for kind in KINDS if kind != "D"] + ["D5-95", "D5-75", "RotD50", "GeoMean"]
        raise InputError(suggest(text.partition("(")[0], known))
    kind = _KINDS[name]
    try:
        return _with_arguments(kind, arguments)
    except ValueError:
        usual = f"{kind} or {kind}(2%)" if kind in _DAMPED else f"{kind} alone"
        notes = " Periods are positive, in seconds with a decimal point." * (kind in _EXAMPLES)
        raise InputError(f"Write {_EXAMPLES.get(kind, usual)}.{notes}") from None


def _with_arguments(kind: str, text: str) -> Definition:
    if text and not re.fullmatch(r"\(.+\)", text):
        raise ValueError(text)
    arguments = text[1:-1].split(",") if text else []
    definition = Definition(kind)
    if kind in _DAMPED and arguments and (damping := _damping(arguments[-1])) is not None:
        definition = replace(definition, damping=damping)
        arguments.pop()
    periods = tuple(map(_period, arguments))
    if not _takes(kind, periods):
        raise ValueError(text)
    return replace(definition, periods=periods)


def _takes(kind: str, periods: tuple[Period, ...]) -> bool:
    if kind == "AvgSA":
        return len(set(periods)) == len(periods) > 1
    if kind == "SA" and len(periods) > 1:
        modes = {period.mode for period in periods if period.factor == 1} - {0}
        return len(modes) == len(periods)
    return len(periods) == (kind in _EXAMPLES)


def _damping(text: str) -> float | None:
    found = re.fullmatch(rf"(?:DAMPING=)?({_NUMBER})%|DAMPING=({_NUMBER})", text)
    if found is None:
        return None
    ratio = float(found[1]) / 100 if found[1] else float(found[2])
    if ratio >= 1:
        raise InputError("Damping is below 100 %: write 5% or damping=0.05.")
    return ratio


def _period(text: str) -> Period:
    modal = re.fullmatch(rf"(?:({_NUMBER})\*?)?T([1-9]\d?)", text)
    if not modal and not re.fullmatch(f"{_NUMBER}S?", text):
        raise ValueError(text)
    period = (
        Period(float(modal[1] or 1), int(modal[2])) if modal else Period(float(text.strip("S")))
    )
    if not 0 < period.factor <= LONGEST_PERIOD:
        raise ValueError(text)
    return period
