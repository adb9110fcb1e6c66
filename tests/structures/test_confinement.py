import pytest
from pytest import approx

from orchestrator.structures.confinement import confined_core, unconfined_peak_strain
from orchestrator.structures.frame import Concrete
from tests.structures.frames import member_at, portal


def test_a_square_column_worked_by_hand(tmp_path):
    # Core 415 mm; twelve gaps of 101.7 mm; clear spacing 90 mm; bars 3.42 % of the core:
    # ke = 0.8800 x 0.7949 / 0.9658 = 0.7242; rho_s = 0.01514; fl = 2.193 MPa.
    core = confined_core(member_at(portal(tmp_path), "column").section, "column")
    assert (core.depth, core.width) == approx((0.415, 0.415))
    assert core.strength == approx(43.0, abs=0.05)
    assert core.peak_strain == approx(0.00633, abs=1e-5)
    assert core.crushing_strain == approx(0.0217, abs=1e-4)


def test_hoops_too_far_apart_confine_nothing(tmp_path):
    frame = portal(tmp_path, {"hoop_spacing = 0.1\n": "hoop_spacing = 0.9\n"})
    assert confined_core(member_at(frame, "column").section, "column").strength == approx(30)


@pytest.mark.parametrize("concrete", [Concrete(30), Concrete(120), Concrete(40, 2000)])
def test_the_secant_to_the_peak_is_softer_than_the_modulus(concrete):
    assert concrete.fc / unconfined_peak_strain(concrete) < concrete.modulus
