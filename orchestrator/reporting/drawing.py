"""A chart onto axes, whoever owns them. Nothing here touches matplotlib's global state."""

import math
import textwrap
from collections.abc import Iterable
from typing import Any, Literal, TypeGuard

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from orchestrator.reporting.chart import Axis, Band, Bars, Chart, Mark, Series
from orchestrator.reporting.wording import power_of_ten

# Beyond these a series is drawn as an image, which keeps a page small at any number of runs.
_MOST_MARKERS, _MOST_VERTICES, _A_FEW = 1000, 8000, 30
_BAND_OPACITY = 0.16
_LEGEND_LINE, _TICK_LINE = 50, 24  # characters

Key = tuple[Artist, str]


def draw(chart: Chart, ax: Axes) -> list[Key]:
    """Returns the entries of its legend."""
    if chart.x.log:
        ax.set_xscale("log")
    if chart.y.log:
        ax.set_yscale("log")
    markers = sum(np.size(mark.x) for mark in chart.marks if _is_marked(mark))
    handles = [_draw(mark, ax, markers > _MOST_MARKERS) for mark in chart.marks]
    for note in chart.notes:
        away, align = (3, "left") if note.side == "right" else (-3, "right")
        place: dict[str, Any] = {"textcoords": "offset points", "ha": align, "va": "center"}
        _verbatim([ax.annotate(note.text, (note.x, note.y), (away, 0), size="small", **place)])
    ax.autoscale_view()
    _set_axis(ax, "x", chart.x)
    _set_axis(ax, "y", chart.y)
    if chart.to_scale:
        ax.set_aspect("equal")
    return [
        (handle, _wrapped(mark.label, _LEGEND_LINE))
        for mark, handle in zip(chart.marks, handles, strict=True)
        if mark.in_legend
    ]


def add_legend(chart: Chart, ax: Axes, keys: list[Key], **options: Any) -> Legend | None:
    if not (keys or chart.subject):
        return None
    # The labels come afterwards, since some versions drop one that starts with an underscore.
    legend = ax.legend([handle for handle, _ in keys], ["."] * len(keys), **options)
    for text, (_, label) in zip(legend.get_texts(), keys, strict=True):
        text.set_text(label)
    legend.set_title(_wrapped(chart.subject, _LEGEND_LINE))
    _verbatim([*legend.get_texts(), legend.get_title()])
    return legend


def tick_labels(axis: Axis) -> list[str]:
    return [_wrapped(name, _TICK_LINE) for name in axis.ticks.values()]


def _is_marked(mark: Mark) -> TypeGuard[Series]:
    return isinstance(mark, Series) and "marker" in mark.look and np.size(mark.x) > _A_FEW


def _draw(mark: Mark, ax: Axes, is_crowded: bool) -> Artist:
    if isinstance(mark, Series):
        x, y = (_finite(each) for each in (mark.x, mark.y))
        # One long line needs no such help: matplotlib drops the vertices that would not show.
        is_tangle = len(x) > _MOST_VERTICES and bool(mark.items)
        dense = is_tangle or (is_crowded and _is_marked(mark))
        return ax.add_line(Line2D(x, y, label=mark.label, rasterized=dense, **mark.look))
    if isinstance(mark, Band):
        along, lower, upper = (_finite(each) for each in (mark.along, mark.lower, mark.upper))
        if len(along) == 1:
            along, lower, upper = along + np.array([-0.1, 0.1]), lower.repeat(2), upper.repeat(2)
        fill = ax.fill_between if mark.direction == "x" else ax.fill_betweenx
        look: dict[str, Any] = {"facecolor": mark.colour, "alpha": _BAND_OPACITY, "linewidth": 0}
        fill(along, lower, upper, **look)
        return Patch(**look)
    if isinstance(mark, Bars):
        ax.add_collection(PolyCollection(_corners(mark), zorder=2, **mark.look))
        return Patch(**mark.look)
    if math.isnan(mark.x):
        return ax.axhline(mark.y, label=mark.label, **mark.look)
    return ax.axvline(mark.x, label=mark.label, **mark.look)


def _corners(bars: Bars) -> list[Any]:
    middle, half = np.add(bars.places, bars.beside), np.divide(bars.thickness, 2)
    start, end = np.broadcast_arrays(
        *(np.add(v, bars.stacked_on) for v in (bars.base, bars.values))
    )
    across = np.array([middle - half, middle - half, middle + half, middle + half])
    along = np.array([start, end, end, start])
    corners = np.transpose([across, along] if bars.direction == "x" else [along, across])
    return list(corners[start != end])


def _set_axis(ax: Axes, which: Literal["x", "y"], spec: Axis) -> None:
    axis, set_limits = (ax.xaxis, ax.set_xlim) if which == "x" else (ax.yaxis, ax.set_ylim)
    low, high = set_limits(spec.low, spec.high)
    # Its categories speak for themselves, and need the room.
    _verbatim([axis.set_label_text("" if spec.named else spec.label)])
    if spec.ticks:
        axis.set_ticks(list(spec.ticks), tick_labels(spec), parse_math=False, usetex=False)
    elif spec.log:
        # In plain text, since typesetting mathematics takes longer than all the rest.
        decades = math.log10(high / low)
        steps = (1.0,) if decades > 2.7 else (1.0, 2.0, 5.0) if decades > 0.8 else range(1, 10)
        axis.set_major_locator(ticker.LogLocator(subs=list(steps), numticks=10))
        plain = low >= 5e-4 and high < 1e5
        axis.set_major_formatter(lambda value, _: f"{value:g}" if plain else power_of_ten(value))
        axis.set_minor_locator(ticker.NullLocator())


def _finite(values: Any) -> Any:
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array, np.nan)


def _verbatim(texts: Iterable[Text]) -> None:
    """A dollar sign in a name is a dollar sign."""
    for text in texts:
        text.set_parse_math(False)
        text.set_usetex(False)


def _wrapped(text: str, width: int) -> str:
    return text if len(text) <= width else textwrap.fill(text, width, break_on_hyphens=False)
