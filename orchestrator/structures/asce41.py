"""Plastic rotations of ASCE 41-13, Tables 10-7 and 10-8, and the stiffness of its Table 10-5.

The numbers follow a published transcription (Cook), not the standard itself.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from orchestrator.structures.frame import KPA_PER_MPA, Member
from orchestrator.structures.shear_columns import shear_strength

LEVELS = ("IO", "LS", "CP")

# In thousandths: a, b, c, IO, LS, CP. Nested by the bounds that `_between` is given.
_CONFORMING_BEAMS = [
    [(25, 50, 200, 10, 25, 50), (20, 40, 200, 5, 20, 40)],
    [(20, 30, 200, 5, 20, 30), (15, 20, 200, 5, 15, 20)],
]
_OTHER_BEAMS = [
    [(20, 30, 200, 5, 20, 30), (10, 15, 200, 1.5, 10, 15)],
    [(10, 15, 200, 5, 10, 15), (5, 10, 200, 1.5, 5, 10)],
]
_SHEAR_BEAMS = {"close": (3, 20, 200, 1.5, 10, 20), "wide": (3, 10, 200, 1.5, 5, 10)}
_FLEXURE_COLUMNS = [
    [(27, 34, 200, 5, 27, 34), (35, 60, 200, 5, 45, 60)],
    [(5, 5, 0, 2, 4, 5), (10, 10, 0, 3, 9, 10)],
]
_FLEXURE_SHEAR_COLUMNS = [
    [
        [(12, 12, 200, 5, 10, 12), (6, 6, 200, 4, 5, 6)],
        [(32, 60, 200, 5, 45, 60), (25, 60, 200, 5, 45, 60)],
    ],
    [
        [(4, 4, 0, 2, 3, 4), (0, 0, 0, 0, 0, 0)],
        [(10, 10, 0, 3, 9, 10), (8, 8, 0, 3, 7, 8)],
    ],
]
_SHEAR_COLUMNS = [
    [(0, 6, 0, 0, 5, 6), (0, 60, 0, 0, 45, 60)],
    [(0, 0, 0, 0, 0, 0), (0, 8, 0, 0, 7, 8)],
]


class Row(NamedTuple):
    condition: str
    a: float
    b: float
    c: float
    limits: tuple[float, ...]  # for LEVELS


def code_stiffness(member: Member) -> float:
    """Effective over gross EI."""
    return float(np.interp(member.axial_ratio, (0.1, 0.5), (0.3, 0.7)))


def shear_capacity(member: Member) -> float:
    if member.kind == "column":
        return shear_strength(member)
    section = member.section
    stress = 0.17 * math.sqrt(section.concrete.fc) + section.hoops.ratio * section.hoop_fy
    return stress * section.effective_area * KPA_PER_MPA


def table_row(member: Member, flexural_shear: float, sagging: bool) -> Row:
    """`flexural_shear` is the shear with both ends at their yield moments."""
    section, capacity = member.section, shear_capacity(member)
    stress = min(flexural_shear, capacity) / section.effective_area / KPA_PER_MPA
    shear = (stress / math.sqrt(section.concrete.fc), 0.25, 0.5)
    if member.kind == "column":
        return _column_row(member, flexural_shear / capacity, shear)
    spacing = section.hoops.spacing / section.effective_depth
    if flexural_shear > capacity:
        return _between("ii", _SHEAR_BEAMS["close" if spacing <= 0.5 else "wide"])
    fc, fy = section.concrete.fc, section.steel.fy
    block_depth = float(np.interp(fc, (28, 56), (0.85, 0.65)))
    balanced = 0.85 * block_depth * fc / fy * 600 / (600 + fy)
    top = section.top_steel + section.slab_steel
    excess = (top - section.bottom_steel) / section.effective_area
    conforming = spacing <= 1 / 3 and section.hoops.ratio * section.hoop_fy >= 0.75 * stress
    table = _CONFORMING_BEAMS if conforming else _OTHER_BEAMS
    return _between("i", table, ((-excess if sagging else excess) / balanced, 0, 0.5), shear)


def _column_row(member: Member, demand: float, shear: tuple[float, float, float]) -> Row:
    section, axial = member.section, (member.axial_ratio, 0.1, 0.6)
    hoops, hooks = section.hoops, section.hoops.hooks or "135-degree"
    if demand > 1 or (demand > 0.6 and hooks == "lapped"):
        return _between("iii", _SHEAR_COLUMNS, axial, (hoops.ratio, 0.0005, 0.006))
    detailed = hoops.ratio >= 0.002 and hoops.spacing <= section.effective_depth / 2
    if demand <= 0.6 and hooks == "135-degree" and detailed:
        return _between("i", _FLEXURE_COLUMNS, axial, (hoops.ratio, 0.002, 0.006))
    return _between("ii", _FLEXURE_SHEAR_COLUMNS, axial, (hoops.ratio, 0.0005, 0.006), shear)


def _between(condition: str, corners: Sequence[Any], *axes: tuple[float, float, float]) -> Row:
    """Each axis is a value, and the two bounds at which the table is given."""
    table = np.array(corners) / 1000
    for value, low, high in axes:
        table = table[0] + (table[1] - table[0]) * np.interp(value, (low, high), (0, 1))
    a, b, c, *limits = table.tolist()
    return Row(condition, a, b, c, tuple(limits))
