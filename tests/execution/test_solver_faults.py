"""The solver process dies, hangs and leaks, for real."""

import json
from collections import Counter

import numpy as np
import pytest

import orchestrator
from tests.studies import TICKETS, datasets, is_gone, wait_until

# A Latin hypercube puts just one of four tickets in the top quarter.
ONE_IN_FOUR = {"method": "lhs", "variables": {"ticket": {"beta": 1.0}}}
UNLUCKY = float(np.exp(0.6745))


def misbehave(study, action):
    """In one run of four, for as long as the returned file exists."""
    switch = study.diary_file.with_name("switch")
    switch.touch()
    study.model(f"if ticket > {UNLUCKY} and os.path.exists({str(switch)!r}):\n    {action}")
    study.set(uncertainty=ONE_IN_FOUR)
    return switch


@pytest.mark.parametrize(
    ("action", "cause"),
    [("import ctypes; ctypes.string_at(0)", "SIGSEGV"), ("os._exit(0)", "exited with status 0")],
)
def test_a_crash_is_retried_once_then_reported_and_the_rest_finish(study, action, cause):
    switch = misbehave(study, f"print('last words'); {action}")
    done = study.command("run", "--workers", 2, "--json")
    runs = json.loads(done.stdout)["runs"]
    assert (done.returncode, runs["crashed"], runs["total"]) == (3, 1, 4)
    attempts = [pid for pid, ticket, _ in study.diary() if ticket > UNLUCKY]
    assert len(attempts) == len(set(attempts)) == 2
    crashed = study.column("outcome") == "crashed"
    assert np.isnan(study.column("dcr/collapse")[crashed]).all()
    for report in (done.stderr, study.command("status").stdout, *study.column("message")[crashed]):
        assert cause in report and "last words" in report
    assert orchestrator.fit(study.out).limit_states["collapse"].basis.startswith("3 runs")

    switch.unlink()
    again = study.run().runs
    assert (again.executed, again.crashed) == (1, 0)
    assert datasets(study.results) == study.serial_answer()


def test_a_crash_that_does_not_recur_leaves_no_trace(study):
    switch = study.diary_file.with_name("switch")
    misbehave(study, f"os.remove({str(switch)!r}); os.abort()")
    assert study.run().runs.failed == 0
    assert len(study.diary()) == 5


def test_a_crash_in_an_ida_is_neither_collapse_nor_survival(study):
    switch = misbehave(study, "os._exit(0)")
    study.set(analysis={"method": "ida", "im": "PGA"})
    assert study.run().limit_states["collapse"].basis == "3 capacities"
    switch.unlink()
    study.run()
    assert datasets(study.results) == study.serial_answer()


def test_a_hang_is_killed_at_its_deadline_with_all_that_it_started(study):
    hang = "signal.signal(signal.SIGTERM, signal.SIG_IGN); os.fork(); "
    hang += f"print(os.getpid(), 0, 0, file=open({str(study.diary_file)!r}, 'a'), flush=True); "
    switch = misbehave(study, hang + "time.sleep(1e4)")
    study.set(solver={"timeout": 4})
    summary = study.run(workers=2)
    assert (summary.runs.timed_out, summary.runs.total) == (1, 4)
    assert "after 4 s" in summary.failures[0].cause
    hung = [pid for pid, ticket, _ in study.diary() if ticket == 0]
    assert len(hung) == 2
    wait_until(lambda: all(map(is_gone, hung)), 10)
    switch.unlink()
    assert study.run().runs.executed == 1


def test_when_every_run_fails_it_stops_early_with_the_cause(study):
    study.model("raise RuntimeError('no such section')")
    study.set(uncertainty=TICKETS | {"samples": 50})
    done = study.command("run", "--workers", 2)
    assert done.returncode == 3
    assert "no such section" in done.stderr and "Stopped early" in done.stderr
    assert len(Counter(ticket for _, ticket, _ in study.diary())) < 15


def test_a_leaking_solver_is_replaced(study):
    study.model("sys.__dict__.setdefault('leak', []).append(b'x' * (100 << 20))")
    study.set(uncertainty=TICKETS | {"samples": 3})
    assert study.run().runs.failed == 0
    runs_a_process = Counter(pid for pid, _, _ in study.diary())
    assert 1 < max(runs_a_process.values()) <= 4


def test_a_sound_solver_stays_warm_and_has_one_thread(study, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    study.model("assert os.environ['OPENBLAS_NUM_THREADS'] == os.environ['OMP_NUM_THREADS'] == '1'")
    study.set(uncertainty=TICKETS)
    assert study.run().runs.failed == 0
    assert len({pid for pid, _, _ in study.diary()}) == 1


def test_a_model_that_kills_opensees_as_it_is_built_is_bad_input(study):
    (study.folder / "model.py").write_text("import os\nprint('zero length')\nos._exit(0)")
    with pytest.raises(orchestrator.InputError, match=r"(?s)model\.py.*status 0.*zero length"):
        study.run()
