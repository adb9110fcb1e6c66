import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading

import h5py
import pytest

import orchestrator
from orchestrator import InputError
from orchestrator.store import lock
from tests.studies import TICKETS, datasets, wait_until


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def flip_a_bit(path):
    contents = bytearray(path.read_bytes())
    contents[len(contents) * 3 // 4] ^= 1
    path.write_bytes(contents)


@pytest.fixture
def small_disk(study):
    study.out.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", study.out]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("mounting a small disk needs privileges; a limit on file size stands in")
    yield
    subprocess.run(["umount", study.out], check=True)


def test_a_full_disk_is_a_clear_error_and_the_campaign_resumes_given_room(study, small_disk):
    study.model("time.sleep(0.05)")
    study.set(uncertainty=TICKETS | {"samples": 6})
    for room in (110, 350):  # kB: too little for the runs, then for results.h5
        filler = study.out / "filler"
        filler.write_bytes(b"x" * (1024 - room) * 1024)
        done = study.command("run", "--workers", 0)
        assert done.returncode == 1 and "disk is full" in done.stderr
        assert 0 < orchestrator.fit(study.out).runs.total == study.stored()
        filler.unlink()
    assert study.run().runs.executed == 0
    assert datasets(study.results) == study.serial_answer()


def test_a_quota_met_while_gathering_leaves_the_earlier_results_whole(study):
    study.run()
    before = datasets(study.results)
    study.set(limit_states={f"limit {n}": {"drift": n / 1000} for n in range(1, 8)})
    size = study.results.stat().st_size
    done = study.command(
        "run", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    )
    assert done.returncode == 1 and "results.h5: cannot be written" in done.stderr
    assert datasets(study.results) == before
    assert orchestrator.status(study.out).state == "stopped"
    assert study.run().runs.executed == 0


@pytest.mark.parametrize("damage", [cut_short, flip_a_bit])
def test_a_damaged_pack_is_set_aside_and_only_its_runs_are_done_again(study, damage):
    study.run()
    earlier = set(study.out.glob("store/runs-*"))
    study.records(5)
    study.run()
    (pack,) = set(study.out.glob("store/runs-*")) - earlier
    whole = datasets(study.results)
    study.results.unlink()
    damage(pack)
    damaged = pack.read_bytes()
    assert orchestrator.fit(study.out).runs.total == 4
    if damage is cut_short:
        status = orchestrator.status(study.out)
        assert status.runs.total == 4 and pack.name in status.warnings[0]

    summary = study.run()
    assert summary.runs.executed == 1 and pack.name in summary.warnings[0]
    assert [path.read_bytes() for path in study.out.glob("set-aside/*")] == [damaged]
    assert datasets(study.results) == whole


@pytest.mark.parametrize("damage", [cut_short, flip_a_bit])
@pytest.mark.parametrize("name", ["results.h5", "store/plan.h5"])
def test_other_damaged_files_are_made_again_with_no_analysis(study, name, damage):
    study.run()
    whole = datasets(study.results)
    damage(study.out / name)
    cut_short(study.out / "store" / "progress.json")
    summary = study.run()
    assert summary.runs.executed == 0 and name in summary.warnings[0]
    assert len(list(study.out.glob("set-aside/*"))) == 1
    assert datasets(study.results) == whole


def test_a_second_driver_is_refused_and_a_dead_ones_lock_does_not_block(study):
    study.model("time.sleep(1e4 * (os.environ.get('DAWDLE') == 'yes'))")
    study.set(uncertainty=TICKETS)
    first = study.start("run", "--workers", 0, env=os.environ | {"DAWDLE": "yes"})
    wait_until(study.diary)
    second = study.command("run")
    assert second.returncode == 2 and f"process {first.pid} on " in second.stderr
    first.kill()
    wait_until(lambda: orchestrator.status(study.out).state == "stopped")
    assert study.run().runs.total == 4


def test_a_lock_from_another_host_holds_only_while_it_is_touched(study, monkeypatch):
    monkeypatch.setattr(lock, "WATCH", 2.0)
    path = study.out / "store" / "lock"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps({"host": "login-2", "pid": os.getpid()}))
    dead = threading.Event()

    def beat():
        while not dead.wait(0.1):
            path.touch()

    threading.Thread(target=beat, daemon=True).start()
    with pytest.raises(InputError, match="on login-2"):
        study.run()
    dead.set()
    assert study.run().runs.total == 4


def test_a_driver_that_was_replaced_while_frozen_writes_no_more(study):
    study.model("time.sleep(0.2)")
    study.set(uncertainty=TICKETS | {"samples": 100})
    driver = study.start("run", "--workers", 0)
    wait_until(study.stored)
    driver.send_signal(signal.SIGSTOP)
    (study.out / "store" / "lock").write_text(json.dumps({"host": "login-2", "pid": 7}))
    driver.send_signal(signal.SIGCONT)
    assert "login-2 has taken over" in driver.communicate(timeout=60)[1]
    assert (study.out / "store" / "lock").exists()


def test_a_notebook_may_hold_the_results_open(study):
    study.run()
    reading = "import h5py, sys; f = h5py.File(sys.argv[1]); print(flush=True); input(); "
    reading += "print(len(f['runs/peak_drift'][()]))"
    notebook = study.spawn([sys.executable, "-c", reading, study.results], stdin=subprocess.PIPE)
    notebook.stdout.readline()
    with h5py.File(study.results):
        study.records(6)
        assert study.run().runs.total == study.stored() == 6
    assert len(study.column("id")) == 6
    assert notebook.communicate("\n")[0] == "4\n"


@pytest.mark.parametrize("name", ["results.h5", "store/plan.h5"])
def test_a_newer_format_is_refused_and_left_untouched(study, name):
    study.run()
    with h5py.File(study.out / name, "r+") as root:
        root.attrs["format_version"] += 1

    def contents():
        return {path: path.read_bytes() for path in study.out.rglob("*") if path.is_file()}

    before = contents()
    for command in (
        study.run,
        lambda: orchestrator.fit(study.out),
        lambda: orchestrator.status(study.out),
    ):
        with pytest.raises(InputError, match=r"newer.*Upgrade"):
            command()
    assert contents() == before


def test_another_programs_results_are_not_overwritten(study):
    study.out.mkdir()
    with h5py.File(study.results, "w") as root:
        root["theirs"] = [1]
    with pytest.raises(InputError, match="another program"):
        study.run()


def test_the_only_copy_is_not_given_up_for_having_been_opened_writable(study):
    study.run()
    shutil.rmtree(study.out / "store")
    h5py.File(study.results, "r+").close()
    with pytest.raises(InputError, match="opened for writing"):
        study.run()
    assert orchestrator.fit(study.out).runs.total == 4
