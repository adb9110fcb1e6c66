"""The choice of one site among those of a hazard file."""

import math
from collections.abc import Sequence

from orchestrator.errors import InputError
from orchestrator.fragility.hazard_formats import Site

Choice = int | str | Sequence[float]  # its number from 1, its name, or longitude and latitude

_SAME_PLACE = 0.005  # degrees, so that two decimals will do
_SHOWN = 12


def chosen_site(sites: Sequence[Site], choice: Choice | None) -> int:
    """Its index."""
    if choice is not None and not any(map(str, sites)):
        raise InputError("names no site, so risk.site has no effect. Remove it.")
    found = _matching(sites, choice)
    if len(found) == 1:
        return found[0]
    cause = f"holds {len(sites)} sites"
    if choice is not None:
        cause = f"has {'several sites' if found else 'no site'} like risk.site = {choice!r}"
    listed = [f"\n  {k + 1}: {sites[k]}" for k in (found or range(len(sites)))]
    more = f"\n  and {len(listed) - _SHOWN} more" * (len(listed) > _SHOWN)
    raise InputError(
        f'{cause}. Set risk.site to a number, a "name" or [lon, lat] from these:'
        + "".join(listed[:_SHOWN])
        + more
    )


def are_one_place(first: Site, second: Site) -> bool:
    """As far as can be told."""
    if first.name and second.name and first.name != second.name:
        return False
    return not (first.place and second.place) or _apart(first, second.place) <= _SAME_PLACE


def _matching(sites: Sequence[Site], choice: Choice | None) -> list[int]:
    every = range(len(sites))
    if choice is None:
        return list(every)
    if isinstance(choice, int):
        return [k for k in every if k + 1 == choice]
    if isinstance(choice, str):
        return [k for k in every if _folded(sites[k].name) == _folded(choice)]
    distances = [_apart(site, choice) for site in sites]
    reach = min(*distances, _SAME_PLACE) + 1e-9
    return [k for k in every if distances[k] <= reach]


def _folded(name: str) -> list[str]:
    return name.casefold().split()


def _apart(site: Site, place: Sequence[float]) -> float:
    if site.place is None:
        return math.inf
    return max(abs(ours - theirs) for ours, theirs in zip(site.place, place, strict=True))
