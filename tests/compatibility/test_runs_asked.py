"""Stored results are read by replaying their procedure, which must ask for the very same runs.

Otherwise a finished campaign would open as unfinished. These are the first release's counts and
sums, so a better search needs a name of its own.
"""

import math

import pytest

from orchestrator.procedures import fixed
from orchestrator.procedures.adaptive import Adaptive
from orchestrator.procedures.cloud_to_ida import CloudToIda
from orchestrator.procedures.ida import Ida, Reach
from orchestrator.procedures.tracing import HuntAndFill, SteppedIda
from tests.procedures.synthetic import drive

CASES = range(120)
IM = [0.4 * math.exp(0.5 * math.sin(1.7 * (case // 6))) for case in CASES]
REACHES = [Reach(0.002 / im, 1.5 / im, 20 / im) for im in IM]
ASKED = {
    "stripes": (lambda: fixed.stripes(IM, [[0.3, 1.1]] * len(IM), 2), 240, 305.490910524),
    "bracket": (lambda: Ida(REACHES, ["slight", "severe"]), 1247, 4173.6912965),
    "bracket, brittle": (lambda: Ida(REACHES, [], 2, collapse_dcr=0.6), 816, 4256.758255),
    "steps": (lambda: SteppedIda(IM, REACHES, step=0.3), 813, 2714.484220346),
    "hunt-fill": (lambda: HuntAndFill(IM, REACHES, step=0.2), 1440, 4825.044704576),
    "cloud-to-ida": (lambda: CloudToIda(IM, REACHES, "moderate"), 400, 938.349639),
    "cloud-to-ida, boxed": (
        lambda: CloudToIda(IM, REACHES, "severe", scale=4, scale_down_collapses=True, box=(2, 2)),
        301,
        1045.9932273,
    ),
    "adaptive": (lambda: Adaptive(IM, REACHES, "collapse", models=6), 279, 1488.191341),
    "adaptive, a drift": (
        lambda: Adaptive(IM, REACHES, "moderate", models=6, limit_dcr=0.2),
        167,
        390.950311,
    ),
    "adaptive, fine": (
        lambda: Adaptive(IM, REACHES, "severe", models=6, precision=0.01),
        870,
        3752.27166,
    ),
}


def softening(case, scale):
    capacity = 1.8 * math.exp(0.4 * math.sin(2.3 * (case // 6)) + 0.2 * math.cos(5.1 * case))
    share = scale * IM[case] / capacity
    return math.inf if share >= 1 else 0.04 * share * (1 + share**6 + 0.2 * math.sin(9 * share))


@pytest.mark.parametrize("name", ASKED)
def test_a_procedure_asks_for_the_runs_that_it_always_has(name):
    procedure, count, sum_of_scales = ASKED[name]
    scales = [scale for _, scale in drive(procedure(), softening)]
    assert len(scales) == count
    assert math.fsum(scales) == pytest.approx(sum_of_scales, abs=1e-9, rel=0)
