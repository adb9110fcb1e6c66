import math

import numpy as np
import pytest
from scipy import stats

from orchestrator.errors import InputError
from orchestrator.sampling import distribution

PROBABILITIES = (0.001, 0.05, 0.3, 0.5, 0.8, 0.999)


def assert_same(ours, reference, rel=1e-8):
    assert [ours.quantile(p) for p in PROBABILITIES] == pytest.approx(
        reference.ppf(PROBABILITIES), rel=rel
    )
    summary = ours.summary()
    assert (summary.mean, summary.std) == pytest.approx((reference.mean(), reference.std()), 1e-6)


@pytest.mark.parametrize("centre", ["mean", "median"])
@pytest.mark.parametrize("spread", ["cov", "std", "beta"])
def test_a_lognormal_is_the_same_however_it_is_stated(centre, spread):
    reference = stats.lognorm(0.7, scale=30)
    known = {"mean": reference.mean(), "median": 30, "std": reference.std(), "beta": 0.7}
    known["cov"] = known["std"] / known["mean"]
    ours = distribution(**{centre: known[centre], spread: known[spread]})
    assert_same(ours, reference)
    assert {key: getattr(ours.summary(), key) for key in known} == pytest.approx(known)
    assert not ours.factor


@pytest.mark.parametrize("centre", ["mean", "median"])
@pytest.mark.parametrize("spread", ["cov", "std"])
@pytest.mark.parametrize(
    ("kind", "reference"),
    [
        ("normal", stats.norm(30, 4)),
        ("uniform", stats.uniform(20, 15)),
        ("gumbel_r", stats.gumbel_r(30, 5)),
        ("weibull_min", stats.weibull_min(2.5, scale=30)),
        ("gamma", stats.gamma(9, scale=3)),
    ],
)
def test_other_families_are_matched_to_a_centre_and_a_spread(kind, reference, centre, spread):
    known = {"mean": reference.mean(), "median": reference.median(), "std": reference.std()}
    known["cov"] = known["std"] / known["mean"]
    assert_same(distribution(kind, **{centre: known[centre], spread: known[spread]}), reference)


@pytest.mark.parametrize(
    ("kind", "stated", "reference"),
    [
        ("uniform", {"lower": 0.3, "upper": 0.4}, stats.uniform(0.3, 0.1)),
        ("normal", {"mean": 5, "std": 2, "lower": 4}, stats.truncnorm(-0.5, np.inf, 5, 2)),
        ("normal", {"mean": 5, "std": 2, "lower": 0, "upper": 6}, stats.truncnorm(-2.5, 0.5, 5, 2)),
        ("expon", {"parameters": {"scale": 2}, "upper": 3}, stats.truncexpon(1.5, scale=2)),
        ("beta", {"parameters": {"a": 2, "b": 5, "scale": 3}}, stats.beta(2, 5, scale=3)),
        ("poisson", {"parameters": {"mu": 4}}, stats.poisson(4)),
    ],
)
def test_bounds_and_scipy_parameters(kind, stated, reference):
    assert_same(distribution(kind, **stated), reference)


def test_a_truncated_lognormal_is_a_truncated_normal_in_logarithms():
    ours = distribution(median=1.13, beta=0.1, lower=1)
    logarithm = stats.truncnorm(-math.log(1.13) / 0.1, np.inf, math.log(1.13), 0.1)
    assert ours.median == pytest.approx(math.exp(logarithm.median()))
    assert ours.summary().beta == pytest.approx(logarithm.std())


def test_a_bound_of_a_discrete_variable_is_a_possible_value():
    ours = distribution("randint", parameters={"low": 0, "high": 10}, lower=3, upper=6)
    assert [ours.quantile(p) for p in (0.01, 0.24, 0.26, 0.74, 0.76, 0.99)] == [3, 3, 4, 5, 6, 6]


def test_discrete_weights_follow_their_values_in_any_order():
    ours = distribution("discrete", values=[3, 1, 2], weights=[5, 2, 3])
    assert [ours.quantile(p) for p in (0.19, 0.21, 0.49, 0.51)] == [1, 2, 2, 3]
    assert ours.summary().mean == pytest.approx(2.3)


@pytest.mark.parametrize("kind", ["lognormal", "normal", "uniform", "gumbel_r", "weibull_min"])
def test_without_a_centre_a_variable_is_a_factor_with_median_one(kind):
    ours = distribution(kind, cov=0.3)
    assert ours.factor
    assert (ours.median, ours.summary().cov) == pytest.approx((1, 0.3))


def test_bounds_alone_are_values_unless_called_a_factor():
    assert not distribution("uniform", lower=0.9, upper=1.1).factor
    assert distribution("uniform", lower=0.9, upper=1.1, factor=True).factor


@pytest.mark.parametrize(
    ("kind", "stated", "remedy"),
    [
        ("lognormal", {}, "give cov"),
        ("lognormal", {"mean": 1, "median": 1, "cov": 0.1}, "not both"),
        ("lognormal", {"cov": 0.1, "beta": 0.1}, "Keep one"),
        ("lognormal", {"cov": 15}, "15 % is 0.15"),
        ("lognormal", {"cov": math.nan}, "positive"),
        ("lognormal", {"std": 5}, "needs a median or a mean"),
        ("lognormal", {"median": 0, "beta": 0.2}, "is positive"),
        ("lognormal", {"cov": 0.1, "factor": False}, "needs a median"),
        ("lognormal", {"cov": 0.1, "lower": 20}, "bounds as factors"),
        ("lognormal", {"median": 30, "cov": 0.1, "lower": 3000}, "units"),
        ("lognormal", {"cov": 0.1, "values": [1, 2]}, "discrete"),
        ("normal", {"beta": 0.1}, "lognormal variables only"),
        ("normal", {"mean": 0, "cov": 0.1}, "Give std"),
        ("normal", {"cov": 0.1, "parameters": {"loc": 2}}, "Remove"),
        ("uniform", {"lower": 2, "upper": 1}, "less than"),
        ("uniform", {"lower": 1}, "lower and upper"),
        ("uniform", {"lower": 0, "upper": 2, "cov": 0.1}, "lower and upper alone"),
        ("discrete", {"values": [1, 2], "weights": [1]}, "Match"),
        ("discrete", {"values": [1, 2], "weights": [1, 0]}, "nothing varies"),
        ("lognromal", {"cov": 0.1}, 'Did you mean "lognormal"'),
        ("gamma", {"parameters": {"a": -1}}, "do not define"),
        ("gamma", {"parameters": {"a": 1, "scael": 2}}, 'Did you mean "scale"'),
        ("beta", {"mean": 0.5, "cov": 0.1}, "Give its parameters"),
        ("cauchy", {"cov": 0.1}, "Give its parameters"),
    ],
)
def test_bad_statements_are_refused_with_the_remedy(kind, stated, remedy):
    with pytest.raises(InputError, match=remedy):
        distribution(kind, **stated)
