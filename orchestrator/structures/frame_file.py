"""From a frame file to a frame: each member takes its keys from the blocks that select it."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError
from orchestrator.reading.toml import read_toml
from orchestrator.structures.frame import (
    KPA_PER_MPA,
    Concrete,
    Form,
    Frame,
    Hoops,
    Kind,
    Member,
    Section,
    Steel,
    member_name,
    tributary_shares,
)
from orchestrator.structures.hinges import yield_moment
from orchestrator.structures.schema import FrameFile, MemberTable

_DEFAULTS = {"cover": 0.06, "bar_diameter": 0.025, "hoop_legs": 2, "web_share": 0.25}
# Two ways to state one thing. Either replaces the other, given in an earlier block.
_ALTERNATIVES = {
    "rho_total": "bars",
    "rho_top": "top_bars",
    "rho_bottom": "bottom_bars",
    "rho_sh": "hoop_diameter",
}


def read_frame(path: Path, form: Form | None = None) -> Frame:
    file = read_toml(path, FrameFile)
    try:
        return _frame(file, form or file.form)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _frame(file: FrameFile, form: Form) -> Frame:
    storeys = len(file.geometry.storey_heights)
    if len(file.loads.floor_weights) != storeys:
        raise InputError(
            f"loads.floor_weights has {len(file.loads.floor_weights)} values for {storeys} "
            "storeys. Give one for each floor above the ground, the roof included."
        )
    first, second = file.damping.modes or (1, min(3, storeys))
    if max(first, second) > storeys:
        raise InputError(
            f"damping.modes = {file.damping.modes}: a frame of {storeys} storeys has only "
            f"{storeys} sway modes. Choose among those."
        )
    return Frame(
        form=form,
        storey_heights=tuple(file.geometry.storey_heights),
        bay_widths=tuple(file.geometry.bay_widths),
        floor_weights=tuple(file.loads.floor_weights),
        members=(*_members(file, "column", file.columns), *_members(file, "beam", file.beams)),
        damping_ratio=file.damping.ratio,
        damping_modes=(first, second),
    )


def _members(file: FrameFile, kind: Kind, tables: Sequence[MemberTable]) -> Iterator[Member]:
    across = "bays" if kind == "beam" else "lines"
    storeys = range(1, len(file.geometry.storey_heights) + 1)
    positions = range(1, len(file.geometry.bay_widths) + (1 if kind == "beam" else 2))
    blocks = [table.model_dump(exclude_none=True, by_alias=True) for table in tables]
    for number, block in enumerate(blocks, 1):
        _check_block(f"{kind}s[{number}]", block, {"storeys": storeys, across: positions})
    for storey in storeys:
        for position in positions:
            keys: dict[str, Any] = {"hinge": {}, **_DEFAULTS}
            for block in blocks:
                if storey in block.get("storeys", storeys) and position in block.get(
                    across, positions
                ):
                    keys = _overlaid(keys, block)
            try:
                yield _member(file, kind, storey, position, keys)
            except InputError as error:
                raise InputError(f"{member_name(kind, storey, position)} {error}") from None


def _check_block(name: str, block: dict[str, Any], ranges: dict[str, range]) -> None:
    for key, valid in ranges.items():
        chosen = block.get(key, valid)
        if not chosen or not set(chosen) <= set(valid):
            raise InputError(f"{name}.{key} = {chosen}: choose {key} from 1 to {len(valid)}.")
    for one, other in _ALTERNATIVES.items():
        if one in block and other in block:
            raise InputError(f"{name} gives both {one} and {other}. Keep one of them.")
    if "my" in block.get("hinge", {}) and {"my_sagging", "my_hogging"} & block["hinge"].keys():
        raise InputError(f"{name}.hinge gives my twice. Keep my, or my_sagging and my_hogging.")


def _overlaid(keys: dict[str, Any], block: dict[str, Any]) -> dict[str, Any]:
    replaced = {b for pair in _ALTERNATIVES.items() for a, b in (pair, pair[::-1]) if a in block}
    hinge = dict(block.get("hinge", {}))
    if "my" in hinge:
        hinge["my_sagging"] = hinge["my_hogging"] = hinge.pop("my")
    kept = {key: value for key, value in keys.items() if key not in replaced}
    return {**kept, **block, "hinge": {**keys["hinge"], **hinge}}


def _member(
    file: FrameFile, kind: Kind, storey: int, position: int, keys: dict[str, Any]
) -> Member:
    geometry, section = file.geometry, _section(file, kind, keys)
    offset = geometry.rigid_offset
    if kind == "beam":
        span, offsets, axial_load = geometry.bay_widths[position - 1], (offset, offset), 0.0
    else:
        span, offsets = geometry.storey_heights[storey - 1], (offset * (storey > 1), offset)
        squash_load = section.area * section.concrete.fc * KPA_PER_MPA
        share = tributary_shares(tuple(geometry.bay_widths))[position - 1]
        gravity = share * sum(file.loads.floor_weights[storey - 1 :])
        if gravity > squash_load:
            raise InputError(
                f"carries {gravity:.0f} kN, more than its concrete can ({squash_load:.0f} kN). "
                "Check that loads.floor_weights are in kN, and for this frame alone."
            )
        axial_load = keys["axial_ratio"] * squash_load if "axial_ratio" in keys else gravity
    if sum(offsets) > span / 2:
        raise InputError(f"is over half rigid. Reduce geometry.rigid_offset = {offset}.")
    _check_yield_moments(section, axial_load, keys["hinge"])
    slab_stiffness = keys.get("slab_stiffness", 1.0)
    return Member(
        kind, storey, position, section, span, offsets, axial_load, slab_stiffness, keys["hinge"]
    )


def _check_yield_moments(section: Section, axial_load: float, hinge: dict[str, float]) -> None:
    for key, sagging in (("my_sagging", True), ("my_hogging", False)):
        predicted = yield_moment(section, axial_load, sagging)
        if not predicted / 100 < hinge.get(key, predicted) < predicted * 100:
            raise InputError(
                f"is given a yield moment of {hinge[key]:g}, where its section suggests "
                f"{predicted:.0f}. Give it in kN m."
            )


def _section(file: FrameFile, kind: Kind, keys: dict[str, Any]) -> Section:
    def require(*alternatives: str) -> None:
        if not keys.keys() & set(alternatives):
            raise InputError(f"has no {' or '.join(alternatives)}. Give it in a [[{kind}s]] block.")

    def steel_area(ratio: str) -> float:
        require(ratio, _ALTERNATIVES[ratio])
        if ratio in keys:
            return float(keys[ratio] * width * (depth - cover))
        return float(keys[_ALTERNATIVES[ratio]] * math.pi * keys["bar_diameter"] ** 2 / 4)

    for needed in (["depth"], ["width"], ["hoop_spacing"], ["rho_sh", "hoop_diameter"]):
        require(*needed)
    depth, width, cover = keys["depth"], keys["width"], keys["cover"]
    hoops = _hoops(keys)
    if not keys["bar_diameter"] / 2 + hoops.diameter < cover < min(depth, width) / 2:
        raise InputError(
            f"has no room for its bars with cover = {cover}. Cover runs from a face to the "
            "centres of the bars: it must clear half a bar and a hoop, and be under half the "
            "depth and width."
        )
    if kind == "beam":
        top, bottom, web = steel_area("rho_top"), steel_area("rho_bottom"), 0.0
    else:
        web = steel_area("rho_total") * keys["web_share"]
        top = bottom = (steel_area("rho_total") - web) / 2
    if top + bottom + web > 0.15 * depth * width:
        raise InputError("is more than 15 % steel. Check its bars and bar_diameter.")
    fc, modulus = keys.get("fc", file.concrete.fc), file.concrete.modulus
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
        concrete=Concrete(fc, modulus / math.sqrt(file.concrete.fc)) if modulus else Concrete(fc),
        steel=Steel(keys.get("fy", file.steel.fy), file.steel.modulus, file.steel.hardening),
    )


def _hoops(keys: dict[str, Any]) -> Hoops:
    spacing, legs = keys["hoop_spacing"], keys["hoop_legs"]
    ratio_per_diameter_squared = legs * math.pi / 4 / (spacing * keys["width"])
    if "rho_sh" in keys:
        diameter = math.sqrt(keys["rho_sh"] / ratio_per_diameter_squared)
        return Hoops(diameter, spacing, legs, keys["rho_sh"])
    diameter = keys["hoop_diameter"]
    return Hoops(diameter, spacing, legs, ratio_per_diameter_squared * diameter * diameter)
