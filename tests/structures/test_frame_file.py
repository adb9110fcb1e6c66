import pytest
from pytest import approx

from orchestrator.errors import InputError
from tests.structures.frames import member_at, portal

TWO_BY_TWO = {"[4.0]": "[4.0, 3.0]", "[6.0]": "[6.0, 2.0]", "[1500]": "[1000, 600]"}


def test_columns_carry_their_tributary_weight(tmp_path):
    frame = portal(tmp_path, TWO_BY_TWO)
    loads = [member.axial_load for member in frame.members if member.kind == "column"]
    assert loads == approx([600, 800, 200, 225, 300, 75])


def test_a_later_block_changes_only_the_members_and_keys_it_names(tmp_path):
    block = "[[beams]]\nstoreys = [2]\nbays = [1]\nrho_top = 0.01"
    frame = portal(tmp_path, TWO_BY_TWO, block)
    beams = [member.section for member in frame.members if member.kind == "beam"]
    assert [1e6 * beam.top_steel for beam in beams] == approx([2945, 2945, 2160, 2945], abs=1)
    assert [1e6 * beam.bottom_steel for beam in beams] == approx([1473] * 4, abs=1)


def test_the_base_has_no_rigid_offset(tmp_path):
    frame = portal(tmp_path, TWO_BY_TWO | {"[loads]": "rigid_offset = 0.25\n[loads]"})
    assert [member_at(frame, "column", storey).length for storey in (1, 2)] == [3.75, 2.5]


def test_the_form_asked_for_overrides_that_of_the_file(tmp_path):
    fiber = {"[geometry]": 'form = "fiber"\n[geometry]'}
    assert portal(tmp_path).form == "lumped"
    assert portal(tmp_path, fiber).form == "fiber"
    assert portal(tmp_path, fiber, form="lumped").form == "lumped"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("top_bars", "top_barz", 'Did you mean "top_bars"'),
        ("top_bars = 6", "top_bars = 6\nhinge = { lamda = 9 }", 'Did you mean "lambda"'),
        ("[geometry]", 'form = "fibre"\n[geometry]', 'Did you mean "fiber"'),
        ("[4.0]", "[4000]", "in metres"),
        ("depth = 0.6", "depth = 24", "in metres"),
        ("fc = 30", "fc = 4000", "in MPa"),
        ("fy = 400", "fy = 60", "in MPa"),
        ("rho_sh = 0.004", "rho_sh = 0.4", "not a percentage"),
        ("[steel]", "[damping]\nratio = 5\n[steel]", "fraction of critical"),
        ("[steel]", "[damping]\nmodes = [1, 2]\n[steel]", "only 1 sway modes"),
        ("[1500]", "[1500000]", "in kN"),
        ("[1500]", "[1500, 1500]", "2 values for 1 storeys"),
        ("top_bars = 6", "top_bars = 6\nhinge = { my = 3e8 }", "in kN m"),
        ("top_bars = 6", "top_bars = 6\nhinge = { my_hogging = 0.5 }", "in kN m"),
        ("top_bars = 6", "top_bars = 6\nhinge = { my = 300, my_hogging = 400 }", "my twice"),
        ("top_bars = 6", "", "the beam at storey 1, bay 1 has no rho_top or top_bars"),
        ("top_bars = 6", "top_bars = 6\nrho_top = 0.01", "both rho_top and top_bars"),
        ("top_bars = 6", "top_bars = 6\nbays = [2]", "choose bays from 1 to 1"),
        ("top_bars = 6", "top_bars = 6\ncover = 0.3", "no room for its bars"),
        ("bars = 12", "bars = 120", "more than 15 % steel"),
        ("[loads]", "rigid_offset = 1.8\n[loads]", "over half rigid"),
    ],
)
def test_a_faulty_file_is_named_with_its_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"portal.toml: .*{message}"):
        portal(tmp_path, {old: new})
