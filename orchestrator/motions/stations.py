"""Which components belong together: the two horizontals of an instrument, and its vertical."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePosixPath

from orchestrator.motions.component import Component
from orchestrator.reading.numbers import parse_number

# Where one recording turns up more than once, say raw and corrected, its copies are told apart.
_GROUPINGS: tuple[Callable[[Component], object], ...] = (
    lambda one: one.recording,
    lambda one: PurePosixPath(one.file).parent,
    lambda one: one.file,
)


def link(components: Sequence[Component], warn: Callable[[str], None]) -> None:
    """Set each partner and vertical that is beyond doubt, and not set already."""
    listed = {one.origin: one for one in _distinct(components)}
    for one in components:
        # A partner that a manifest names may have a row, and so a name, of its own.
        one.partner = one.partner and listed.get(one.partner.origin, one.partner)
    for group in _instruments(components, 0):
        distinct = _distinct(group)
        for one in group:
            for other in distinct:
                if one.record.is_vertical or other.origin == one.origin:
                    continue
                if not same_step(one, other):
                    names = " and ".join(sorted((one.record.name, other.record.name)))
                    warn(f"{names} differ in time step, so they are not linked.")
                elif other.record.is_vertical:
                    one.vertical = one.vertical or other
                elif _at_right_angles(one.label, other.label):
                    one.partner = one.partner or other


def same_step(one: Component, other: Component) -> bool:
    return abs(one.record.dt - other.record.dt) < 1e-6 * one.record.dt


def first_horizontals(components: Sequence[Component]) -> list[Component]:
    """Without the second of each pair that is there in full."""
    ranks: dict[tuple[str, int], tuple[bool, int]] = {}
    for index, one in enumerate(components):
        ranks.setdefault(one.origin, (one.is_second, index))
    dropped = {
        max(one.origin, one.partner.origin, key=ranks.__getitem__)
        for one in components
        if one.partner and one.partner.origin in ranks
    }
    return [one for one in components if one.origin not in dropped]


def _instruments(components: Sequence[Component], depth: int) -> Iterator[list[Component]]:
    groups = defaultdict(list)
    for one in components:
        groups[_GROUPINGS[depth](one)].append(one)
    for group in groups.values():
        verticals = [one.record.is_vertical for one in _distinct(group)]
        if verticals.count(True) <= 1 and verticals.count(False) <= 2:
            yield group
        elif depth + 1 < len(_GROUPINGS):
            yield from _instruments(group, depth + 1)


def _distinct(group: Sequence[Component]) -> list[Component]:
    """The first mention of each channel."""
    return list({one.origin: one for one in reversed(group)}.values())


def _at_right_angles(label: str, other_label: str) -> bool:
    azimuth, other_azimuth = parse_number(label), parse_number(other_label)
    # A component named 1 or 2 is numbered, not aimed.
    if azimuth is None or other_azimuth is None or {azimuth, other_azimuth} == {1, 2}:
        return bool(label and other_label) and label.lower() != other_label.lower()
    return abs((azimuth - other_azimuth) % 180 - 90) <= 10
