"""The hazard curves that a file lists, as it lists them. The caller adds the file to errors."""

import json
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from orchestrator.errors import InputError
from orchestrator.reading.cells import Cells, find_table
from orchestrator.reading.numbers import Line, filled_lines, is_data, parse_number, parse_rows

_FORMATS = "Give a USGS CSV or JSON, an OpenQuake CSV, or two columns: intensity and annual rate."
_LONGITUDE, _LATITUDE = ("lon", "longitude"), ("lat", "latitude")
_NAMES = ("name", "custom_site_id", "site_id")
_NUMBER = r"\d+(?:[.,]\d+)?"
_SPECTRAL = re.compile(
    r"(?<![A-Z])P?SA ?(?:(\d+[P.]\d+)"
    rf"|\( ?(?:T1? ?= ?)?({_NUMBER}) ?(?:S|SEC)? ?(?:[,;] ?({_NUMBER}) ?% ?)?\))"
)
_RATE = r"\b(rate|freq|lambda|λ|m?afe?\b)"
_PROBABILITY = r"\b(prob(?!abilistic)|a?poe\b|aep\b)"
_ORDINATE = f"{_RATE}|{_PROBABILITY}|exceed"
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # but not a spreadsheet's #REF!
_DAMAGED_ROW = r"[^#,;\t]*\d[,;\t] *\d[\d.,eE+-]*"
_FOREIGN_UNIT = r"\b([cm]?m|in|ft) ?/ ?s(ec)?(\^?2|/s)|\bgal\b|% ?g\b|(?<=pgv..)(mm?|in)/s"


class Site(NamedTuple):
    name: str = ""
    place: tuple[float, float] | None = None  # longitude and latitude

    def __str__(self) -> str:
        place = "{:.8g}, {:.8g}".format(*self.place) if self.place else ""
        return f"{self.name} ({place})" if self.name and place else self.name or place


class Listed(NamedTuple):
    layout: Literal["usgs", "openquake", "columns"]
    levels: Sequence[object]
    values: Sequence[object]  # left as text, since one site of thousands may be wanted
    site: Site = Site()
    measure: str | None = None
    holds: Literal["rates", "probabilities"] | None = None
    years: float | None = None  # of probabilities
    line: int | None = None
    quantile: str | None = None


def listed_in(text: str) -> list[Listed]:
    if text.lstrip().startswith(("{", "[")):
        found = _usgs_json(text)
    elif table := find_table(text, lambda heading: heading.lower() in _LONGITUDE):
        found = _rows_of_sites(table, text)
    else:
        found = [_two_columns(filled_lines(text))]
    if not found:
        raise InputError(f"holds no hazard curve. {_FORMATS}")
    return found


def measures_named(text: str) -> set[str]:
    """As the USGS, OpenQuake and people write them: SA1P0, SA(1.0), Sa(T = 1 s), PGA."""
    text = text.upper().replace("_", " ")
    if re.search(r"AVG ?SA|SA[ ,]?AVG|AVERAGE (SA|SPECTRAL)", text):
        return {"AvgSA"}
    named = set(re.findall(r"(?<![A-Z])PG[AVD](?![A-Z])", text))
    for bare, bracketed, percent in _SPECTRAL.findall(text):
        damping = parse_number(percent or "5")
        period = parse_number(bare.replace("P", ".") or bracketed)
        named.add(f"SA({period})" if damping == 5 else f"SA({period}, {damping}%)")
    return named


def _usgs_json(text: str) -> list[Listed]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}. Download it again.") from None
    try:
        request = document.get("request") if isinstance(document, dict) else None
        return list(_responses(document, request if isinstance(request, dict) else {}))
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise InputError(f"is not laid out as the USGS gives hazard curves. {_FORMATS}") from None


def _responses(item: Any, request: Mapping[str, Any]) -> Iterator[Listed]:
    """Each generation of the service nests its curves differently, and has its own keys."""
    if isinstance(item, dict) and "data" in item and "imt" in (item.get("metadata") or item):
        about = {**request, **(item.get("metadata") or item)}
        for curve in item["data"] if isinstance(item["data"], list) else [item["data"]]:
            # The others are the parts of the total, by kind of source.
            if curve.get("component", "total").lower() == "total":
                yield _response({**about, **curve, **curve.get("values", {})})
    elif isinstance(item, dict | list):
        for inner in item.values() if isinstance(item, dict) else item:
            yield from _responses(inner, request)


def _response(keys: Mapping[str, Any]) -> Listed:
    def plain(*names: str) -> Any:
        value = next((keys[name] for name in names if name in keys), None)
        return value["value"] if isinstance(value, dict) else value

    soil = [f"{key} {plain(key)}" for key in ("siteClass", "vs30") if plain(key)]
    place = (float(keys["longitude"]), float(keys["latitude"])) if "longitude" in keys else None
    return Listed(
        "usgs",
        list(plain("xvals", "xvalues", "xs")),
        list(plain("yvals", "yvalues", "ys")),
        Site(soil[0] if soil else "", place),
        measure=min(measures_named(plain("imt")), default=plain("imt")),
        holds="probabilities" if "probab" in keys.get("ylabel", "").lower() else "rates",
    )


def _rows_of_sites(table: Cells, text: str) -> list[Listed]:
    headings = [heading.lower() for heading in table.headings]
    poes = {k: name[4:] for k, name in enumerate(headings) if name.startswith("poe-")}
    levels = poes or {k: name for k, name in enumerate(headings) if re.match(r"[\d.]", name)}
    if not levels or any("~" in level for level in levels.values()):
        raise InputError(
            "lists sites, but its columns are not intensities: it may be a hazard map or a "
            "spectrum. Export the hazard curves instead."
        )
    rows = {line: row for line, row in table.rows.items() if row and not row[0].startswith("#")}
    above = "\n".join(text.split("\n")[: min(table.rows, default=1) - 1])
    stated = _openquake_comment(above) if poes else {}
    curves, shared_levels = [], list(levels.values())
    for line, row in rows.items():
        if len(row) != len(headings):
            raise InputError(
                f"line {line} has {len(row)} value(s), not {len(headings)}: it is damaged or cut "
                "short. Correct it, or get the file again."
            )
        site = _site(dict(zip(headings, row, strict=True)), line)
        layout: Literal["usgs", "openquake"] = "openquake" if poes else "usgs"
        values = [row[k] for k in levels]
        curves.append(Listed(layout, shared_levels, values, site, line=line, **stated))
    return curves


def _site(cells: Mapping[str, str], line: int) -> Site:
    name, east, north = (
        next((cells[key] for key in keys if key in cells), "")
        for keys in (_NAMES, _LONGITUDE, _LATITUDE)
    )
    longitude, latitude = parse_number(east), parse_number(north)
    if longitude is None or latitude is None:
        raise InputError(f'line {line}: "{east}" and "{north}" are not a lon and lat. Correct it.')
    return Site(name, (longitude, latitude))


def _openquake_comment(text: str) -> dict[str, Any]:
    def value(key: str, pattern: str) -> str | None:
        found = re.search(rf"(?i)\b{key}\s*=\s*[\"'\u2018\u201c]*({pattern})", text)
        return found[1] if found else None

    measure = value("imt", r"\w+(?:\([^)]*\))?")
    if measure and measure.upper() == "CAV":
        measure = "CAV in g s"  # and so not ours, which is in m/s
    return {
        "measure": measure and min(measures_named(measure), default=measure),
        "holds": "probabilities",
        "years": parse_number(value("investigation_time", rf"{_NUMBER}(?:e[-+]?\d+)?") or ""),
        "quantile": value("kind", r"quantile-[\d.]+"),
    }


def _two_columns(lines: Sequence[Line]) -> Listed:
    start = next((k for k, line in enumerate(lines) if is_data(line.text)), len(lines))
    body = [line._replace(text=_COMMENT.sub("", line.text)) for line in lines[start:]]
    rows = parse_rows([line for line in body if line.text.strip(' \t,;"')])
    if not len(rows.widths) or (rows.widths != 2).all():
        raise InputError(f"is not a hazard curve in a known format. {_FORMATS}")
    levels, values = rows.table(2).T
    if start and re.fullmatch(_DAMAGED_ROW, (above := lines[start - 1]).text):
        raise InputError(
            f'line {above.number}: "{above.text[:80]}" is not two numbers. Correct it.'
        )
    title = unicodedata.normalize("NFKC", "\n".join(line.text for line in lines[:start]))
    title = title.lower().replace("_", " ")
    heading = title.rpartition("\n")[2]
    order = _order_of_columns(heading)
    if order == "rate first":
        levels, values = values, levels
    # With no heading to tell, a first column that falls may as well be the rates.
    if order and levels[0] > levels[-1]:
        levels, values = levels[::-1], values[::-1]
    if unit := re.search(_FOREIGN_UNIT, title):
        raise InputError(f'its intensities are in "{unit[0]}". Convert them to g, or PGV to cm/s.')
    if re.search(r"return.period|percent|[(\[]%[)\]]", heading):
        raise InputError(
            f'its heading, "{lines[start - 1].text[:80]}", is not of intensity and annual rate. '
            "Give a rate, which is one over a return period, or a probability from 0 to 1."
        )
    named = measures_named(heading) or measures_named(title)
    measure = named.pop() if len(named) == 1 else None
    said = heading if re.search(_ORDINATE, heading) else title
    return Listed("columns", levels.tolist(), values.tolist(), measure=measure, **_ordinate(said))


def _order_of_columns(heading: str) -> str | None:
    rate = re.search(_ORDINATE, heading)
    im = re.search(r"\b(p?sa|pg[avd]|iml?|intensity|ground motion|spectral|accel\w*)\b", heading)
    if not (rate and im):
        return None
    if im.start() < rate.start():
        return "intensity first"
    # Not so in a title such as "Rate of exceeding Sa".
    return "rate first" if re.search(r"[,;\t]", heading[rate.end() : im.start()]) else None


def _ordinate(heading: str) -> dict[str, Any]:
    if not re.search(_PROBABILITY, heading):
        return {"holds": "rates"} if re.search(_RATE, heading) else {}
    span = re.search(rf"({_NUMBER})[ -]?(y|yrs?|years?)\b", heading)
    annual = 1.0 if re.search(r"annual|\b(apoe|aep)\b", heading) else None
    return {"holds": "probabilities", "years": parse_number(span[1]) if span else annual}
