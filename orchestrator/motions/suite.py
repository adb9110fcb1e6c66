"""From the components of all sources to the records of one suite."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from orchestrator.motions.component import Component
from orchestrator.motions.record import Record
from orchestrator.motions.stations import first_horizontals, link


def assemble(
    components: Sequence[Component], only_first: bool, warn: Callable[[str], None]
) -> list[Record]:
    wanted = _without_repeats([one for one in components if one.wanted], warn)
    _name_uniquely(wanted)
    link([*wanted, *(one for one in components if not one.wanted)], warn)
    _warn_of_copies(wanted, warn)
    _warn_of_vertical_scales(wanted, warn)
    if only_first and len(wanted) > 1 and not any(one.partner for one in wanted):
        warn('components = "first" leaves nothing out, since no pairs are recognised.')
    return [_finished(one) for one in (first_horizontals(wanted) if only_first else wanted)]


def _without_repeats(
    components: Sequence[Component], warn: Callable[[str], None]
) -> list[Component]:
    """A record listed twice at one scale would count twice in every fit."""
    kept: dict[object, Component] = {}
    for one in components:
        reading = (one.record.dt, one.record.metadata.get("source_unit"))
        first = kept.setdefault((one.origin, one.scale, reading), one)
        if first is one:
            continue
        levels, more = first.record.stripes, one.record.stripes
        if levels == more:
            warn(f"{first.record.name} is listed more than once, and is used once.")
        stripes = tuple(sorted({*levels, *more})) if levels and more else ()
        first.record = replace(first.record, stripes=stripes)
    return list(kept.values())


def _name_uniquely(components: Sequence[Component]) -> None:
    """The first to ask for a name keeps it, so a source added at the end renames nothing."""
    holders: dict[str, Component] = {}
    for one in components:
        name = next(name for name in _names(one, holders) if name not in holders)
        holders[name] = one
        one.record = replace(one.record, name=name)


def _names(one: Component, holders: dict[str, Component]) -> Iterator[str]:
    name = one.record.name
    yield name
    yield f"{name} x{one.scale:g}" if holders[name].origin == one.origin else one.longer_name
    yield from (f"{name} ({number})" for number in count(2))


def _warn_of_copies(components: Sequence[Component], warn: Callable[[str], None]) -> None:
    seen: dict[object, Component] = {}
    for one in components:
        samples = hashlib.blake2b(one.record.acceleration.tobytes()).digest()
        first = seen.setdefault((samples, one.record.dt, one.scale), one)
        if first is not one:
            warn(
                f"{one.record.name} has the same samples as {first.record.name}. "
                "Remove one, or it counts twice."
            )


def _warn_of_vertical_scales(components: Sequence[Component], warn: Callable[[str], None]) -> None:
    listed = defaultdict(set)
    for one in components:
        listed[one.origin].add(one.scale)
    for one in components:
        scales = listed[one.vertical.origin] if one.vertical else set()
        if one.vertical and scales - {1.0} and one.scale not in scales:
            warn(
                f"{one.vertical.record.name} is applied with {one.record.name} at that record's "
                f"scale of {one.scale:g}, not at its own."
            )


def _finished(one: Component) -> Record:
    """One factor scales the whole ground motion, so the partner and the vertical take it too."""
    return replace(
        _scaled(one.record, one.scale),
        partner=_scaled(one.partner.record, one.scale) if one.partner else None,
        vertical=_scaled(one.vertical.record, one.scale) if one.vertical else None,
    )


def _scaled(record: Record, scale: float) -> Record:
    if scale == 1:
        return record
    metadata = {**record.metadata, "scale": scale}
    return replace(record, acceleration=record.acceleration * scale, metadata=metadata)
