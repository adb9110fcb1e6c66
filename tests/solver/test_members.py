"""One lumped member, driven along its backbone."""

import numpy as np
import pytest
from pytest import approx

from orchestrator.solver.lumped import add_lumped_member
from orchestrator.solver.opensees import ops
from orchestrator.structures.hinges import hinge_of
from tests.solver.bench import push
from tests.structures.frames import member_at, portal

RIGIDITY = 0.5 * 25_743e3 * 0.0072
SHAPE = "stiffness = 0.5, theta_p = 0.03, theta_pc = 0.08"


def stand_up(folder, hinge):
    """The portal's 6 m beam, upright and in double curvature."""
    member = member_at(portal(folder, more=f"hinge = {{ {SHAPE}, {hinge} }}"), "beam")
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 6.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 0, 1)
    ops.geomTransf("Linear", 1)
    add_lumped_member(1, (1, 2), member, hinge_of(member))


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("mc_my", [1.0, 1.2])
def test_a_member_follows_its_backbone(tmp_path, direction, mc_my):
    stand_up(tmp_path, f"my = 400, mc_my = {mc_my}")
    sway, shear = direction * np.array(list(push({2: 1}, 2, direction * 0.6, 300))).T
    theta_y = 400 * 6 / (6 * RIGIDITY)
    corners = np.cumsum([0, theta_y, 0.03, 0.08]), [0, 400, 400 * mc_my, 0]
    assert 3 * shear == approx(np.interp(sway / 6, *corners), abs=0.5)


def test_each_end_has_the_strength_of_the_way_it_bends(tmp_path):
    stand_up(tmp_path, "my_sagging = 200, my_hogging = 500, mc_my = 1.2")
    # Seen as a beam, the far end rises: the near end sags, and the far end hogs.
    moments = [ops.eleForce(1)[2::3] for _ in push({2: 1}, 2, -0.3, 600)]
    assert np.abs(moments).max(axis=0) == approx([240, 600], rel=0.002)


def test_an_excursion_costs_strength_by_its_share_of_the_energy_capacity(tmp_path):
    """The rule of Ibarra, Medina and Krawinkler (2005): beta = E / (Et - E)."""
    stand_up(tmp_path, "my_sagging = 200, my_hogging = 400, mc_my = 1.0001, lambda = 50")
    capacity = 50 * 300 * (300 * 6 / (6 * RIGIDITY))
    ops.testUniaxialMaterial(1)
    moments = []
    for rotation in (*np.linspace(0, 0.025, 500), *np.linspace(0.025, -0.003, 500)):
        ops.setStrain(float(rotation))
        moments.append(ops.getStress())
    spent = 200 * (0.025 - 200 / (66 * RIGIDITY / 6))
    assert -min(moments) == approx(400 * (1 - spent / (capacity - spent)), rel=0.005)
