import numpy as np
import pytest

from orchestrator.solver.histories import can_supply, thinned
from orchestrator.solver.presets import FAST
from tests.solver.bench import burst, shake
from tests.structures.frames import portal


def test_thinning_keeps_peaks_and_ends(tmp_path):
    frame = portal(tmp_path)
    whole, thin, none = (shake(frame, burst(), 1, FAST, keep=every) for every in (1, 37, 0))
    assert whole.peak_drifts == thin.peak_drifts == none.peak_drifts
    assert none.history is None
    assert len(thin.history) < len(whole.history) / 20
    assert np.array_equal(thin.history, whole.history[thin.history[:, 0].astype(int)])
    assert np.array_equal(thin.history.max(axis=0), whole.history.max(axis=0))
    assert np.array_equal(thin.history.min(axis=0), whole.history.min(axis=0))
    assert thin.capacity_ratios == {"near_collapse": thin.history[-1, 2]}


def test_thinning_a_stored_history_again_equals_thinning_the_whole():
    noise = np.random.default_rng(1).normal(size=(500, 3))
    whole = np.column_stack([np.arange(500), noise]).astype(np.float32)
    assert np.array_equal(thinned(thinned(whole, 5), 20), thinned(whole, 20))


@pytest.mark.parametrize(
    ("stored", "wanted", "enough"),
    [(1, 7, True), (5, 20, True), (0, 0, True), (5, 7, False), (0, 1, False)],
)
def test_which_stored_histories_serve(stored, wanted, enough):
    assert can_supply(stored, wanted) is enough
