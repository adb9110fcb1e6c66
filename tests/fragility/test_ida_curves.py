import numpy as np
from pytest import approx
from scipy import special

from orchestrator.fragility import IdaCurves

INF = np.inf
RUNS = [
    *[("weaves", im, edp) for im, edp in [(1, 1), (2, 3), (3, 1.5), (4, 5)]],
    *[("at once", 0.5, INF), ("stands", 1, 0.5), ("stands", 2, 1), ("first step", 1, 8)],
    *[("falls", 1, 1), ("falls", 1.04, INF), ("falls", 2, 1.5), ("wide", 1, 1), ("wide", 2, INF)],
]


def test_capacities_of_every_kind_of_curve_in_any_order():
    curves = IdaCurves(*zip(*RUNS[::-1], strict=True))
    found = curves.capacities(2)
    assert dict(zip(curves.records, zip(found.lower, found.upper, strict=True), strict=True)) == {
        "weaves": (1.5, 1.5),
        "at once": (0, 0.5),
        "stands": (2, INF),
        "first step": (0.25, 0.25),
        "falls": approx((1.04**0.5,) * 2),
        "wide": (1, 2),
    }
    assert list(curves.records[curves.resurrected(2)]) == ["falls", "weaves"]
    assert list(curves.records[curves.resurrected(INF)]) == ["falls"]


def test_each_realization_of_a_record_is_a_curve():
    curves = IdaCurves(["a", "a", "b"], [1, 1, 1], [2, 4, 8], realization=[0, 1, 0])
    assert list(curves.capacities(1).lower) == [0.5, 0.25, 0.125]


def test_fractiles_trends_and_surfaces_of_straight_curves():
    strength = np.exp(0.3 * np.linspace(-1, 1, 5))
    curves = IdaCurves(range(5), np.full(5, 2.0), 2 / strength)
    fractiles = curves.fractiles([1, 2, 9], [0.25, 0.5, 1])
    assert fractiles[:, 0] == approx(strength[[1, 2, 4]])
    # At a demand of 2 the two strongest stop short, which the median does not depend on.
    assert fractiles[:, 1] == approx([2 * strength[1], 2, np.nan], nan_ok=True)
    assert np.isnan(fractiles[:, 2]).all()
    beta = np.log(strength).std(ddof=1)
    expected = np.array([[0.5, 1, np.nan], [beta, beta, np.nan]])
    assert np.array(curves.against_demand([0.5, 1, 9])) == approx(expected, nan_ok=True)
    assert curves.surface([1, 9], [1, 1.2])[0] == approx(special.ndtr(np.log([1, 1.2]) / beta))
