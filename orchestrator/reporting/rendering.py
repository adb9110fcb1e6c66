"""A chart as a figure of our own: one column of a journal wide, with its legend underneath."""

import contextlib
import io
import logging
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path

from orchestrator.reporting.chart import Chart
from orchestrator.reporting.drawing import Key, add_legend, draw, tick_labels
from orchestrator.reporting.looks import INK, SLATE

# In points. Margins are worked out here, as a layout engine would draw everything twice.
_WIDTH, _AXES_HEIGHT, _LEFT, _RIGHT, _TOP, _UNDER = 255.0, 142.0, 38.0, 9.0, 6.0, 29.0
_FONT, _LINE, _ROW_GAP, _HANDLE, _COLUMN_GAP = 7.0, 8.6, 2.1, 20.0, 9.0
_TALLEST = 200.0
_SCREEN_DPI, _PRINT_DPI = 170, 400
_WIDE_FONTS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "Source Han Sans", "Droid Sans Fallback")

_STYLE: dict[str, Any] = {
    "font.size": _FONT,
    "text.color": INK,
    "axes.edgecolor": SLATE,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e7eaed",
    "grid.linewidth": 0.45,
    "hatch.linewidth": 0.5,
    "agg.path.chunksize": 5000,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # publishers refuse Type 3
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {"color": SLATE, "labelcolor": INK, "major.size": 2.5}.items()
    },
    **{f"{axis}tick.major.{k}": v for axis in "xy" for k, v in {"width": 0.6, "pad": 2.5}.items()},
}

log = logging.getLogger(__name__)


def own_axes(chart: Chart) -> Axes:
    with _house_style():
        return _laid_out(chart)


def as_svg(chart: Chart, name: str) -> str:
    """For a page that holds many. The browser sets its text, in whatever script."""
    text = io.StringIO()
    with _house_style({"svg.hashsalt": name}):
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        _figure(chart).savefig(text, format="svg", dpi=_SCREEN_DPI, metadata=nothing)
    svg = "<svg" + text.getvalue().partition("<svg")[2]
    # Every figure would have the same ids, and its style sheet would apply to the whole page.
    svg = re.sub(r'<g id="[^"]*"', "<g", re.sub(r"<style.*?</style>", "", svg, flags=re.DOTALL))
    return re.sub(r"\n +<", "<", svg)


def as_files(chart: Chart, name: str) -> dict[str, bytes]:
    """By suffix."""
    files = {}
    with _house_style() as noticed:
        figure = _figure(chart)
        for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            contents = io.BytesIO()
            figure.savefig(contents, format=suffix, dpi=_PRINT_DPI, metadata=metadata)
            files[suffix] = contents.getvalue()
    if any("missing from" in str(warning.message) for warning in noticed):
        log.warning(
            "%s: no font here has every character of its labels, so the PNG and PDF show boxes. "
            "Install Noto Sans CJK, or use the figure in the page.",
            name,
        )
    return files


@contextlib.contextmanager
def _house_style(more: dict[str, Any] | None = None) -> Iterator[list[warnings.WarningMessage]]:
    """In place of the user's own settings, which come back afterwards."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fonts = {"font.family": ["DejaVu Sans", *(f for f in _WIDE_FONTS if f in installed)]}
    defaults = {k: v for k, v in dict.items(mpl.rcParamsDefault) if not k.startswith("backend")}
    style: Any = defaults | _STYLE | fonts | (more or {})
    with mpl.rc_context(style), warnings.catch_warnings(record=True) as noticed:
        warnings.filterwarnings("always", "Glyph .* missing from")
        yield noticed


def _figure(chart: Chart) -> Figure:
    figure = _laid_out(chart).figure
    assert isinstance(figure, Figure)
    return figure


def _laid_out(chart: Chart) -> Axes:
    figure = Figure()
    ax = figure.add_axes((0, 0, 1, 1))
    labels = tick_labels(chart.y)
    left = max(_LEFT, _widest(labels) + (8 if chart.y.named else 20))
    rows = len(labels) * (max(map(_lines, labels), default=0) * _LINE + 1) * chart.y.named
    height = max(_AXES_HEIGHT, rows, min(_true_height(chart, _WIDTH - left - _RIGHT), _TALLEST))
    # The number of ticks follows the size of the axes, which is not yet set.
    ax.locator_params(nbins=6)
    keys = draw(chart, ax)
    columns = _columns(keys)
    legend = _legend_height(keys, columns) + bool(chart.subject) * (_LINE + _ROW_GAP) * (
        1 + len(chart.subject) // 42
    )
    total = _TOP + height + _UNDER + legend + 2
    figure.set_size_inches(_WIDTH / 72, total / 72)
    bottom = 1 - (_TOP + height) / total
    ax.set_position((left / _WIDTH, bottom, (_WIDTH - left - _RIGHT) / _WIDTH, height / total))
    if not chart.to_scale:
        # Fixed places spare measuring every tick label.
        ax.xaxis.set_label_coords(0.5, -15 / height)
        ax.yaxis.set_label_coords((11 - left) / (_WIDTH - left - _RIGHT), 0.5)
    ax.set_title("", y=1)
    ax.grid(visible=not (chart.y.named or chart.to_scale), axis="y")
    ax.grid(visible=not chart.to_scale, axis="x")
    indent = min(left, _LEFT, max(_WIDTH - _RIGHT - _legend_width(keys, columns), 3))
    add_legend(
        chart,
        ax,
        keys,
        loc="upper left",
        bbox_to_anchor=(indent / _WIDTH, (legend + 2) / total),
        bbox_transform=figure.transFigure,
        ncols=columns,
        alignment="left",
        title_fontproperties={"weight": "bold"},
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        handlelength=(_HANDLE - 4) / _FONT,
        handletextpad=4 / _FONT,
        labelspacing=_ROW_GAP / _FONT,
        columnspacing=_COLUMN_GAP / _FONT,
    )
    return ax


def _true_height(chart: Chart, width: float) -> float:
    """Of a drawing to scale."""
    x, y = ((axis.high or 0) - (axis.low or 0) for axis in (chart.x, chart.y))
    return width * y / x if chart.to_scale else 0.0


def _columns(keys: Sequence[Key]) -> int:
    fitting = (n for n in (3, 2) if n <= len(keys) and _legend_width(keys, n) <= _WIDTH - _LEFT)
    return next(fitting, 1)


def _in_columns(keys: Sequence[Key], columns: int) -> Iterator[list[str]]:
    """As matplotlib fills them."""
    labels = [label for _, label in keys]
    for remaining in range(columns, 0, -1):
        count = math.ceil(len(labels) / remaining)
        yield labels[:count]
        labels = labels[count:]


def _legend_width(keys: Sequence[Key], columns: int) -> float:
    return sum(_HANDLE + _widest(each) + _COLUMN_GAP for each in _in_columns(keys, columns))


def _legend_height(keys: Sequence[Key], columns: int) -> float:
    return max(
        sum(_lines(label) * _LINE + _ROW_GAP for label in each)
        for each in _in_columns(keys, columns)
    )


def _widest(labels: Sequence[str]) -> float:
    font = font_manager.FontProperties(size=_FONT)
    lines = (line for label in labels for line in label.split("\n"))
    widths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return max(widths, default=0.0)


def _lines(label: str) -> int:
    return label.count("\n") + 1
