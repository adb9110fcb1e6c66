import csv
import math

import pytest

from orchestrator.errors import InputError
from orchestrator.motions import epsilon
from orchestrator.motions.attenuation import Scenario, faulting_factor, predict


@pytest.fixture
def verification(shared):
    with (shared / "reference/gmpe/as97_verification.csv").open() as stream:
        return [list(map(float, row[:8])) for row in list(csv.reader(stream))[1:]]


def test_the_model_matches_its_verification_table(verification):
    assert len(verification) == 268
    for magnitude, rrup, faulting, wall, soil, period, median, sigma in verification:
        ours = predict(Scenario(magnitude, rrup, faulting, bool(wall), bool(soil)), period)
        assert (math.exp(ours[0]), ours[1]) == pytest.approx((median, sigma), rel=0.002)


def test_epsilon_is_of_the_record_as_recorded(verification, formats, load, write):
    file = formats / "peer_at2_nga_west2/RSN6_IMPVALL.I_I-ELC180.AT2"
    peers_sa = 0.4698208  # at 1 s
    cases = {tuple(row[2:5]): row for row in verification if row[5] == 1 and row[1] > 4}
    assert len(cases) > 2
    for magnitude, rrup, faulting, wall, soil, _, median, sigma in cases.values():
        row = (
            f"{magnitude},{rrup},{'reverse' if faulting else 'normal'},{wall:g},{800 - 500 * soil}"
        )
        text = f"file,scale,magnitude,rrup,mechanism,hanging_wall,vs30\n{file},2.5,{row}\n"
        [record] = load(write("list.csv", text))
        assert epsilon(record, 1.0) == pytest.approx(math.log(peers_sa / median) / sigma, abs=0.005)


def test_between_tabulated_periods_the_model_is_linear_in_log_period():
    scenario = Scenario(7.0, 15.0, 0.5, hanging_wall=False, soil=True)
    ends = zip(predict(scenario, 2.0), predict(scenario, 3.0), strict=True)
    assert predict(scenario, 6**0.5) == pytest.approx([sum(pair) / 2 for pair in ends])
    with pytest.raises(InputError, match="up to 5 s"):
        predict(scenario, 5.1)


def test_mechanisms():
    names = ["Thrust", "Reverse Oblique", "Normal Oblique", "strike slip", "unknown", ""]
    assert [faulting_factor(name) for name in names] == [1, 0.5, 0, 0, None, None]


def test_given_and_missing(load, at2, write):
    at2("a.AT2"), at2("b.AT2", seed=1)
    given, lacking = load(write("list.csv", "file,epsilon,rrup\na.AT2,-0.4,\nb.AT2,,12\n"))
    assert epsilon(given, 1.0) == -0.4
    with pytest.raises(InputError, match=r"b: .*magnitude, vs30, mechanism\."):
        epsilon(lacking, 1.0)


def test_normalizing_p695_leaves_epsilon_alone(load):
    recorded, normalized = (load("p695-far-field", normalized=flag)[0] for flag in (False, True))
    assert epsilon(normalized, 0.94) == pytest.approx(epsilon(recorded, 0.94))
