"""A figure as data. Its drawing and its CSV are both made from this, so they cannot disagree."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

Look = Mapping[str, Any]  # properties of a matplotlib artist
Item = str | float
Row = tuple[str, Item, float, float]  # series, item, x, y

_FEWEST_PLACES = 4


@dataclass(frozen=True)
class Axis:
    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    ticks: Mapping[float, str] = field(default_factory=dict)
    named: bool = False  # whether the ticks name categories, so that their places mean nothing


@dataclass(frozen=True)
class Series:
    """Points or lines. NaN parts one line from the next, and `items` names each point's source."""

    label: str
    x: ArrayLike
    y: ArrayLike
    look: Look
    items: Sequence[Item] = ()
    in_legend: bool = True

    def rows(self) -> Iterator[Row]:
        return _rows(self.label, self.x, self.y, self.items)


@dataclass(frozen=True)
class Band:
    label: str
    along: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    colour: str
    direction: Literal["x", "y"] = "x"  # the axis of `along`
    in_legend: bool = True

    def rows(self) -> Iterator[Row]:
        for item, edge in (("lower", self.lower), ("upper", self.upper)):
            x, y = (self.along, edge) if self.direction == "x" else (edge, self.along)
            yield from _rows(self.label, x, y, [item] * np.size(edge))


@dataclass(frozen=True)
class Bars:
    """Each runs from `base` to its value, and is then moved by `stacked_on` and `beside`."""

    label: str
    places: ArrayLike
    values: ArrayLike
    look: Look
    direction: Literal["x", "y"] = "y"  # the axis of `places`
    thickness: ArrayLike = 0.66
    base: float = 0.0
    stacked_on: ArrayLike = 0.0
    beside: float = 0.0
    in_legend: bool = True

    def rows(self) -> Iterator[Row]:
        x, y = (self.places, self.values) if self.direction == "x" else (self.values, self.places)
        return _rows(self.label, x, y)


@dataclass(frozen=True)
class Rule:
    """A line right across the axes, at one value of x or of y."""

    label: str
    look: Look
    x: float = np.nan
    y: float = np.nan
    in_legend: bool = True

    def rows(self) -> Iterator[Row]:
        yield self.label, "", self.x, self.y


@dataclass(frozen=True)
class Note:
    x: float
    y: float
    text: str
    side: Literal["left", "right"] = "right"  # of the point


Mark = Series | Band | Bars | Rule


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    notes: Sequence[Note] = ()
    subject: str = ""  # heads the legend, so that the figure can stand without its caption
    to_scale: bool = False

    def columns(self) -> dict[str, list[Any]]:
        rows = [row for mark in self.marks for row in mark.rows()]
        columns: dict[str, list[Any]] = {
            "series": [row[0] for row in rows],
            "item": [row[1] for row in rows],
        }
        for axis, values in ((self.x, [r[2] for r in rows]), (self.y, [r[3] for r in rows])):
            columns[axis.label] = [axis.ticks.get(v) for v in values] if axis.named else values
        return columns


def categories(label: str, names: Sequence[str]) -> Axis:
    """At 0, 1 and so on, from the top down."""
    ticks = {float(place): name for place, name in enumerate(names)}
    # So that a lone bar does not fill the axes.
    spare = 0.6 + max(_FEWEST_PLACES - len(names), 0) / 2
    return Axis(label, len(names) - 1 + spare, -spare, ticks=ticks, named=True)


def bundle(
    label: str,
    lines: Sequence[tuple[str, ArrayLike, ArrayLike]],
    look: Look,
    in_legend: bool = True,
) -> Series:
    """Many named lines as one artist, which is far quicker to draw."""
    x, y = (
        np.concatenate([[], *(np.append(each, np.nan) for each in coordinates)])
        for coordinates in ([line[1] for line in lines], [line[2] for line in lines])
    )
    items = [name for name, along, _ in lines for _ in range(np.size(along) + 1)]
    return Series(label, x, y, look, items, in_legend and bool(lines))


def _rows(label: str, x: ArrayLike, y: ArrayLike, items: Sequence[Item] = ()) -> Iterator[Row]:
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    for point in np.flatnonzero(np.isfinite(xs) & np.isfinite(ys)).tolist():
        yield label, items[point] if items else "", float(xs[point]), float(ys[point])
