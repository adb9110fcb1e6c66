"""The error of a balanced sample's mean, against repeated sampling of one table."""

import numpy as np
import pytest
from pytest import approx

from orchestrator.fragility.crossed import error_of_mean
from orchestrator.procedures.case_order import balanced_order


@pytest.mark.parametrize(
    ("shape", "count"), [((20, 12), 60), ((20, 12), 70), ((10, 10), 45), ((200, 1), 50)]
)
def test_its_variance_is_that_of_repeated_samples(shape, count):
    rng = np.random.default_rng(0)
    rows, columns = rng.exponential(size=(shape[0], 1)), rng.exponential(size=shape[1])
    table = (2 * rows + columns + 0.5 * rows * columns + rng.normal(size=shape)).ravel()
    samples = [balanced_order(*shape, seed)[:count] for seed in range(1500)]
    told = [error_of_mean(table[cases], cases, shape, 0.0).variance for cases in samples[:300]]
    errors = [table[cases].mean() - table.mean() for cases in samples]
    assert np.mean(told) == approx(np.mean(np.square(errors)), rel=0.15)
