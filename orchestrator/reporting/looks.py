"""Okabe and Ito's colours. Each has a dash, a marker and a hatch of its own, for print in grey."""

from typing import Any

from orchestrator.reporting.chart import Look

BLUE, RED, GREEN, PINK, AMBER, SKY = (
    "#0065a3",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)
INK, SLATE, GREY = "#1c232b", "#66707a", "#aab1b8"

_COLOURS = (BLUE, RED, GREEN, PINK, AMBER, SKY, INK)
_FILLS = (BLUE, "#f0b183", "#ffffff", "#e6bcd3", "#f7dda3", "#c5e4f7", GREY)
_DASHES = ((), (4.5, 1.8), (5, 1.5, 1, 1.5), (1, 1.4), (8, 2), (4, 1.3, 1, 1.3, 1, 1.3))
_MARKERS = "os^Dv"
_HATCHES = ("", "", "/////", "xxxx", "....", "\\\\\\\\")

FAINT: Look = {"color": GREY, "linewidth": 0.45, "zorder": 1.6}
GUIDE: Look = {"color": SLATE, "linewidth": 0.7, "linestyle": (0, (1, 2)), "zorder": 1.7}
MEDIAN: Look = {"color": INK, "linewidth": 1.5, "zorder": 3}
FRACTILE: Look = {"color": INK, "linewidth": 0.9, "linestyle": (0, (4, 2)), "zorder": 3}


def colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def marker(number: int) -> str:
    return _MARKERS[number % len(_MARKERS)]


def line(number: int, *, marked: bool = False, **changes: Any) -> Look:
    dashes = _DASHES[number % len(_DASHES)]
    look: dict[str, Any] = {"color": colour(number), "linewidth": 1.4, "zorder": 2.5}
    look["linestyle"] = (0, dashes) if dashes else "-"
    if marked:
        look |= {"marker": marker(number), "markersize": 3.2, "linewidth": 1.1}
    return look | changes


def points(colour: str, marker: str = "o", *, hollow: bool = False, **changes: Any) -> Look:
    look = {"color": colour, "marker": marker, "markersize": 3.2, "linestyle": "none", "zorder": 2}
    face = {"markerfacecolor": "none"} if hollow else {}
    return look | {"markeredgewidth": 0.7} | face | changes


def bars(number: int) -> Look:
    return {
        "facecolor": _FILLS[number % len(_FILLS)],
        "edgecolor": colour(number),
        "hatch": _HATCHES[number % len(_HATCHES)] or None,
        "linewidth": 0.6,
    }
