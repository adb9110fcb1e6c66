import numpy as np
import pytest

from orchestrator.digest import digest
from orchestrator.outcome import Outcome
from orchestrator.solver.run import Realization, Result
from orchestrator.store.files import StorageError
from orchestrator.store.packs import Packs


def result(number):
    history = np.random.default_rng(number).random((number % 7 + 1, 3), np.float32)
    return Result(Outcome.COMPLETED, peak_drifts=(number / 7,), keep_every=1, history=history)


def test_merging_keeps_files_few_and_every_result_whole(tmp_path):
    written = Packs(tmp_path)
    for commit in range(150):
        written.commit([(f"run {n}", result(n)) for n in (2 * commit, 2 * commit + 1)])
        written.merge_if_many()
        assert len(list(tmp_path.iterdir())) < 25
    loaded = Packs(tmp_path)
    loaded.load(on_damage=pytest.fail)
    for packs in (written, loaded):
        histories = dict(packs.histories([f"run {n}" for n in range(300)], 1))
        for number in range(300):
            assert packs.find(f"run {number}", 1) == result(number)
            assert np.array_equal(histories[f"run {number}"], result(number).history)


def test_damage_is_never_merged_into_a_file_that_looks_sound(tmp_path):
    packs = Packs(tmp_path)
    for number in range(24):
        packs.commit([(str(number), result(number))])
    victim = min(tmp_path.iterdir())
    victim.write_bytes(victim.read_bytes().replace(b"completed", b"collapsed"))
    with pytest.raises(StorageError, match=victim.name):
        packs.merge_if_many()


def test_identities_are_the_same_in_every_release():
    contents = Realization({"b": 2.0, "a": 1.0}), np.array([0.1, -0.0]), b"script", 0.5
    assert digest(*contents) == "aa647bb0f4a6d7a6b237cabb"
