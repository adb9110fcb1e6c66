"""ASCE 41-13 hinges, against the transcribed tables."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import RegularGridInterpolator

from orchestrator.structures.asce41 import shear_capacity, table_row
from orchestrator.structures.hinges import hinge_of
from tests.structures.frames import member_at, portal

CODE = '[hinges]\nmodel = "asce41"\n'
OUTPUTS = ("a_rad", "b_rad", "c", "IO_rad", "LS_rad", "CP_rad")


def tabulated(path, chosen, **point):
    rows = [r for r in csv.DictReader(path.read_text().splitlines()) if chosen.items() <= r.items()]
    axes = {key: sorted({float(r[key]) for r in rows}) for key in point if rows[0][key]}
    rows.sort(key=lambda row: [float(row[key]) for key in axes])
    grid = np.reshape([[float(r[key]) for key in OUTPUTS] for r in rows], [2] * len(axes) + [6])
    inside = [np.clip(point[key], *bounds) for key, bounds in axes.items()]
    return RegularGridInterpolator(list(axes.values()), grid)(inside)[0]


@pytest.mark.parametrize(
    ("demand", "hooks", "condition"),
    [
        (0.5, "135-degree", "i"),
        (0.5, "90-degree", "ii"),
        (0.95, "135-degree", "ii"),
        (0.7, "lapped", "iii"),
        (1.2, "135-degree", "iii"),
    ],
)
def test_a_column_takes_its_condition_and_its_row(shared, tmp_path, demand, hooks, condition):
    more = f'[[columns]]\naxial_ratio = 0.3\nrho_sh = 0.003\nhooks = "{hooks}"'
    column = member_at(portal(tmp_path, more=more), "column")
    shear = demand * shear_capacity(column)
    row = table_row(column, shear, True)
    expected = tabulated(
        shared / "reference/asce41/asce41_13_columns.csv",
        {"condition": condition},
        axial_ratio=0.3,
        rho_transverse=0.003,
        shear_ratio_MPa=shear / 1000 / (0.5 * 0.44 * 30**0.5),
    )
    assert row.condition == condition
    assert [row.a, row.b, row.c, *row.limits] == approx(expected)


@pytest.mark.parametrize(("spacing", "transverse"), [(0.125, "C"), (0.25, "NC")])
@pytest.mark.parametrize("sagging", [True, False])
def test_a_beam_takes_its_row(shared, tmp_path, spacing, transverse, sagging):
    beam = member_at(portal(tmp_path, {"0.125": str(spacing)}), "beam")
    row = table_row(beam, 400, sagging)
    expected = tabulated(
        shared / "reference/asce41/asce41_13_beams.csv",
        {"transverse": transverse},
        rho_net_over_rho_bal=0 if sagging else 1473 / (400 * 540) / 0.03196,
        shear_ratio_MPa=0.4 / (0.4 * 0.54 * 30**0.5),
    )
    assert [row.a, row.b, row.c, *row.limits] == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("axial_ratio", "share"), [(0.05, 0.3), (0.3, 0.5), (0.6, 0.7)])
def test_code_stiffness_follows_the_axial_load(tmp_path, axial_ratio, share):
    frame = portal(tmp_path, more=f"[[columns]]\naxial_ratio = {axial_ratio}\n{CODE}")
    rigidities = [hinge_of(member_at(frame, kind)).flexural_rigidity for kind in ("column", "beam")]
    assert rigidities == approx([share * 25_743e3 * 0.5**4 / 12, 0.3 * 25_743e3 * 0.0072], rel=1e-4)


def test_section_stiffness_is_midway_between_gross_and_cracked(tmp_path):
    edits = {"top_bars = 6": "top_bars = 3"}
    beam = member_at(portal(tmp_path, edits, '[hinges]\nstiffness = "section"'), "beam")
    # The transformed cracked section: 0.2 c^2 + nA (c - 0.06) = nA (0.54 - c).
    steel = 200_000 / 25_743 * 1473e-6
    c = np.roots([0.2, 2 * steel, -0.6 * steel]).max()
    cracked = 0.4 * c**3 / 3 + steel * ((c - 0.06) ** 2 + (0.54 - c) ** 2)
    assert hinge_of(beam).flexural_rigidity == approx(25_743e3 * (cracked + 0.0072) / 2, rel=0.01)


def test_a_column_weak_in_shear_is_no_stronger_than_its_shear_strength(tmp_path):
    more = f"[[columns]]\nrho_sh = 0.0005\n{CODE}"
    column = replace(member_at(portal(tmp_path, more=more), "column"), span=2.5)
    side = hinge_of(column).sagging
    assert side.row.condition == "iii"
    assert 2 * side.my * side.mc_my / 2.5 == approx(shear_capacity(column))
