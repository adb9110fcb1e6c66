"""Results made elsewhere, read into the data that the fits take."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from orchestrator.errors import InputError, suggest
from orchestrator.fragility.capacities import Capacities
from orchestrator.fragility.cloud import Cloud
from orchestrator.fragility.columns import Columns
from orchestrator.fragility.curve import Array, Flags
from orchestrator.fragility.ida_curves import IdaCurves
from orchestrator.fragility.sample import Sample
from orchestrator.fragility.stripes import Stripes
from orchestrator.reading.text import read_text

# The columns that each kind needs, and those that it may have.
_KINDS = {
    "stripes": (("im", "runs", "exceeded"), ()),
    "cloud": (("im", "edp"), ("collapsed", "record", "realization")),
    "ida": (("record", "im", "edp"), ("collapsed", "realization")),
    "capacities": (("im",), ("collapsed", "censored", "record", "realization")),
}
_MOST_RUNS = 10_000_000


class Table(NamedTuple):
    data: Sample
    curves: IdaCurves | None  # of an IDA
    warnings: list[str]


def read_table(
    path: Path | str,
    kind: str,
    *,
    limit: float | None = None,
    collapse: float | None = None,
    columns: Mapping[str, str] | None = None,
) -> Table:
    """`limit` and `collapse` are values of edp. `columns` maps our names to the file's headings."""
    _check_options(kind, limit, collapse)
    text = read_text(Path(path))
    try:
        found = Columns(text, *_KINDS[kind], columns or {})
        if limit is None:
            table = Table(_stripes(found) if kind == "stripes" else _capacities(found), None, [])
        else:
            table = (_cloud if kind == "cloud" else _ida)(found, limit, collapse or math.inf)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if found.unused:
        table.warnings.append(f"These columns are not used: {', '.join(found.unused)}.")
    if "edp" in found and any(text.endswith("%") for text in found.texts("edp")):
        table.warnings.append("Percentages are read as ratios, so a limit of 2 % is 0.02.")
    return table


def _check_options(kind: str, limit: float | None, collapse: float | None) -> None:
    if kind not in _KINDS:
        raise InputError(f'"{kind}" is not a kind of table. {suggest(kind, _KINDS)}')
    if "edp" not in _KINDS[kind][0]:
        if limit is not None or collapse is not None:
            raise InputError(
                f"a table of {kind} has no edp to set a limit on. Leave the limit out."
            )
    elif limit is None or not limit > 0 or (kind == "cloud" and math.isinf(limit)):
        raise InputError(f"a table of kind {kind} needs a limit: a positive value of its edp.")
    elif collapse is not None and not collapse >= limit:
        raise InputError("the edp that counts as collapse is under the limit. Raise it.")


def _intensities(found: Columns, at_rest: Flags | bool = False) -> Array:
    im = found.numbers("im")
    found.require("im", np.isfinite(im) & ((im > 0) | ((im == 0) & at_rest)), "a positive number")
    return im


def _stripes(found: Columns) -> Stripes:
    runs, exceeded = found.counts("runs"), found.counts("exceeded")
    found.require("exceeded", exceeded <= runs, "no more than the runs")
    found.require("runs", np.cumsum(runs) <= _MOST_RUNS, f"within a total of {_MOST_RUNS:,}")
    im = _intensities(found, exceeded == 0)
    return Stripes.counted(im[im > 0], runs[im > 0], exceeded[im > 0])


def _capacities(found: Columns) -> Capacities:
    im = _intensities(found)
    short = found.flags("censored") if "censored" in found else np.zeros(len(im), bool)
    if "collapsed" in found:
        short |= ~found.flags("collapsed")
    record, realization = found.labels("record"), found.labels("realization")
    return Capacities(im, np.where(short, np.inf, im), record=record, realization=realization)


def _demands(found: Columns, collapse: float) -> tuple[Array, Flags]:
    edp = found.numbers("edp")
    fell = edp >= collapse
    if "collapsed" in found:
        fell |= found.flags("collapsed")
    found.require("edp", fell | (edp >= 0), 'a peak of zero or more, or "inf" for a collapse')
    return edp, fell


def _cloud(found: Columns, limit: float, collapse: float) -> Table:
    edp, fell = _demands(found, collapse)
    record, realization = found.labels("record"), found.labels("realization")
    # Past collapse, a computed demand means nothing.
    dcr = np.minimum(edp, collapse) / limit
    return Table(
        Cloud(_intensities(found), dcr, fell, record=record, realization=realization), None, []
    )


def _ida(found: Columns, limit: float, collapse: float) -> Table:
    edp, fell = _demands(found, collapse)
    im = _intensities(found, ~fell & (edp < limit))
    record = np.array(found.labels("record"))
    realization = np.array(found.labels("realization") or [""] * len(im))
    edp, shaken = np.where(fell, np.inf, edp), im > 0
    seen: dict[tuple[str, str, float], float] = {}
    runs = zip(zip(record, realization, im, strict=True), edp, strict=True)
    agreed = np.array([seen.setdefault(run, demand) == demand for run, demand in runs])
    found.require("edp", agreed, "the same as in the earlier row of this record and intensity")
    curves = IdaCurves(record[shaken], im[shaken], edp[shaken], realization[shaken])
    data, warnings = curves.capacities(limit), []
    if back := curves.resurrected(limit).sum():
        warnings.append(f"{back} curve(s) come back under the limit. The first crossing counts.")
    if early := curves.past_at_once(limit).sum():
        warnings.append(
            f"{early} curve(s) pass the limit in their first run, so their capacities come from a "
            "straight line to the origin. Check that the limit is in the unit of edp."
        )
    if short := data.censored.sum():
        warnings.append(
            f"{short} curve(s) end under the limit, and count as censored. If one ends because it "
            'collapsed, add a row with an edp of "inf".'
        )
    return Table(data, curves, warnings)
