"""The library's frames, and Haselton's equations, against the published member tables."""

import csv
from dataclasses import replace

import pytest
from pytest import approx

from orchestrator.structures.hinges import hinge_of
from tests.structures.frames import library, member_at


@pytest.fixture(params=[4, 8])
def tabulated(request, shared):
    """Each member of a frame, with its published row."""
    frame, pairs = library(request.param), []
    for kind, across in (("beam", "bay"), ("column", "column_line")):
        text = (shared / "reference" / "frames" / f"haselton_{kind}s.csv").read_text()
        for cells in csv.DictReader(text.splitlines()):
            row = {key: float(cell) for key, cell in cells.items() if key != "element"}
            if row["n_storeys"] == request.param:
                pairs.append((member_at(frame, kind, row["storey"], row[across]), row))
    assert len(pairs) == len(frame.members)
    return pairs


def test_members_are_as_published(tabulated):
    for member, row in tabulated:
        section, hinge = member.section, hinge_of(member)
        bd = section.width * section.effective_depth
        ours = {
            "h_cm": 100 * section.depth,
            "b_cm": 100 * section.width,
            "s_cm": 100 * section.hoops.spacing,
            "rho_sh": section.hoops.ratio,
            "rho_top": section.top_steel / bd,
            "rho_bottom": section.bottom_steel / bd,
            "rho_total": section.bar_area / bd,
            "axial_ratio": member.axial_ratio,
            "theta_p_rad": hinge.hogging.theta_p,
            "theta_pc_rad": hinge.hogging.theta_pc,
            "Mc_over_My": hinge.hogging.mc_my,
            "lambda_paper": member.hinge_values["lambda"],
        }
        published = dict(list(row.items())[4:])
        assert {key: ours[key] for key in published} == approx(published)


def test_equations_predict_the_published_hinges(tabulated):
    for member, row in tabulated:
        hinge = hinge_of(replace(member, hinge_values={}))
        assert hinge.hogging.mc_my == approx(row["Mc_over_My"], abs=0.002)
        assert hinge.hogging.theta_pc == row["theta_pc_rad"]


def test_predicted_rotations_of_columns_are_the_published_ones_but_for_the_bar_size(tabulated):
    """The unpublished bar diameter is one factor, common to columns of the same bars."""
    upper = [(m, row) for m, row in tabulated if m.kind == "column" and m.storey > 2]
    ratios = [
        hinge_of(replace(m, hinge_values={})).sagging.theta_p / row["theta_p_rad"]
        for m, row in upper
    ]
    assert ratios == approx([ratios[0]] * len(upper), rel=0.003)
    for diameter, sign in ((0.019, -1), (0.036, 1)):  # from #6 to #11 bars
        member, row = upper[0]
        other = replace(
            member, hinge_values={}, section=replace(member.section, bar_diameter=diameter)
        )
        assert sign * (hinge_of(other).sagging.theta_p - row["theta_p_rad"]) > 0


def test_predicted_energy_capacities_are_the_published_ones_but_for_the_stiffness(tabulated):
    """The tables restate the equation's lambda by a factor of 1.62 to 1.66; ours is EI40 / EIy."""
    for member, row in tabulated:
        if member.kind == "beam":
            ours, published = hinge_of(replace(member, hinge_values={})), hinge_of(member)
            restated = {60: 0.4372 / 0.2856, 55: 0.4788 / 0.3179, 45: 0.5896 / 0.4041}[row["h_cm"]]
            assert 1.61 < restated * published.energy_capacity / ours.energy_capacity < 1.67


@pytest.mark.parametrize(
    ("storeys", "kind", "position", "sagging", "hogging"),
    [
        (4, "column", 1, 457, 457),
        (4, "column", 2, 674, 674),
        (4, "beam", 1, 294, 772),
        (8, "column", 1, 573, 573),
        (8, "column", 2, 784, 784),
        (8, "beam", 1, 307, 782),
    ],
)
def test_yield_moments_match_a_separate_calculation(storeys, kind, position, sagging, hogging):
    hinge = hinge_of(member_at(library(storeys), kind, 1, position))
    assert (hinge.sagging.my, hinge.hogging.my) == approx((sagging, hogging), abs=1)
