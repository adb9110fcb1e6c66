"""The [[columns]] and [[beams]] blocks of a frame file, and the section they give a member."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from orchestrator.errors import InputError
from orchestrator.structures.frame import Concrete, Hoops, Kind, Section, Steel, Units
from orchestrator.structures.quantities import LENGTH, in_si

Keys = dict[str, Any]

_DEFAULTS = {"cover": 0.06, "bar_diameter": 0.025, "hoop_legs": 2, "web_share": 0.25}
_SELECTORS = ("storeys", "lines", "bays", "modes")
# Two ways to state one thing. Either replaces the other, given in an earlier block.
_ALTERNATIVES = {
    "rho_total": "bars",
    "rho_top": "top_bars",
    "rho_bottom": "bottom_bars",
    "rho_sh": "hoop_diameter",
    "depth": "diameter",
    "width": "diameter",
}


def converted(table: Keys, units: Units, prefix: str = "") -> Keys:
    """With every number checked, and in SI units."""

    def convert(key: str, value: Any) -> Any:
        if key in _SELECTORS or isinstance(value, str | bool):
            return value
        if isinstance(value, dict):
            return converted(value, units, f"{prefix}{key}.")
        if isinstance(value, list):
            return tuple(convert(key, each) for each in value)
        return in_si(prefix + key, value, units)

    return {key: convert(key, value) for key, value in table.items()}


def check_block(name: str, block: Keys, ranges: Mapping[str, range]) -> None:
    for key, valid in ranges.items():
        chosen = block.get(key, valid)
        if not chosen or not set(chosen) <= set(valid):
            raise InputError(f"{name}.{key} = {chosen}: choose {key} from 1 to {len(valid)}.")
    for one, other in _ALTERNATIVES.items():
        if one in block and other in block:
            raise InputError(f"{name} gives both {one} and {other}. Keep one of them.")
    if "my" in block.get("hinge", {}) and {"my_sagging", "my_hogging"} & block["hinge"].keys():
        raise InputError(f"{name}.hinge gives my twice. Keep my, or my_sagging and my_hogging.")


def overlaid(blocks: Sequence[Keys]) -> Keys:
    """Later blocks override earlier ones, key by key."""
    keys: Keys = {"hinge": {}, **_DEFAULTS}
    for block in blocks:
        pairs = (way for pair in _ALTERNATIVES.items() for way in (pair, pair[::-1]))
        replaced = {other for one, other in pairs if one in block}
        hinge = dict(block.get("hinge", {}))
        if "my" in hinge:
            hinge["my_sagging"] = hinge["my_hogging"] = hinge.pop("my")
        kept = {key: value for key, value in keys.items() if key not in replaced}
        keys = {**kept, **block, "hinge": {**keys["hinge"], **hinge}}
    return keys


def section_of(kind: Kind, keys: Keys, concrete: Concrete, steel: Steel, units: Units) -> Section:
    def require(*alternatives: str) -> None:
        if not keys.keys() & set(alternatives):
            raise InputError(f"has no {' or '.join(alternatives)}. Give it in a [[{kind}s]] block.")

    def steel_area(ratio: str) -> float:
        count = _ALTERNATIVES[ratio]
        require(ratio, count)
        if ratio in keys:
            return float(keys[ratio] * width * (math.pi / 4 * depth if circular else depth - cover))
        # Two rings or layers, with the bars touching, are more than any real section holds.
        if keys[count] * keys["bar_diameter"] > 2 * room:
            raise InputError(f"has no room for {count} = {keys[count]}. Check them and its size.")
        return float(keys[count] * math.pi * keys["bar_diameter"] ** 2 / 4)

    circular = "diameter" in keys
    if circular:
        keys = keys | {"depth": keys["diameter"], "width": keys["diameter"]}
    for needed in (["depth"], ["width"], ["hoop_spacing"], ["rho_sh", "hoop_diameter"]):
        require(*needed)
    depth, width, cover = keys["depth"], keys["width"], keys["cover"]
    room = width if kind == "beam" else 2 * (width + depth)
    hoops = _hoops(keys)
    if not keys["bar_diameter"] / 2 + hoops.diameter < cover < min(depth, width) / 2:
        raise InputError(
            f"has no room for its bars with cover = {cover / LENGTH.size(units):g}. Cover runs "
            "from a face to the centres of the bars: it must clear half a bar and a hoop, and be "
            "under half the depth and width."
        )
    if hoops.spacing < hoops.diameter:
        raise InputError("has hoops that overlap. Check its hoop_spacing and hoop_diameter.")
    if kind == "beam":
        top, bottom, web = steel_area("rho_top"), steel_area("rho_bottom"), 0.0
    else:
        web = steel_area("rho_total") * keys["web_share"]
        top = bottom = (steel_area("rho_total") - web) / 2
    if top + bottom + web > 0.15 * depth * width:
        raise InputError("is more than 15 % steel. Check its bars and bar_diameter.")
    return Section(
        depth=depth,
        width=width,
        cover=cover,
        top_steel=top,
        bottom_steel=bottom,
        web_steel=web,
        slab_steel=keys.get("slab_steel", 0.0),
        bar_diameter=keys["bar_diameter"],
        hoops=hoops,
        concrete=replace(concrete, fc=keys.get("fc", concrete.fc)),
        steel=replace(steel, fy=keys.get("fy", steel.fy)),
        circular=circular or None,
    )


def _hoops(keys: Keys) -> Hoops:
    spacing, legs = keys["hoop_spacing"], keys["hoop_legs"]
    ratio_per_diameter_squared = legs * math.pi / 4 / (spacing * keys["width"])
    if "rho_sh" in keys:
        ratio, diameter = keys["rho_sh"], math.sqrt(keys["rho_sh"] / ratio_per_diameter_squared)
    else:
        diameter = keys["hoop_diameter"]
        ratio = ratio_per_diameter_squared * diameter * diameter
    return Hoops(diameter, spacing, legs, ratio, keys.get("hoop_fy"), keys.get("hooks"))
