"""The driver is interrupted and killed."""

import os
import random
import signal
import time

import psutil
import pytest

import orchestrator
from tests.studies import TICKETS, datasets, is_gone, wait_until


def slow_until_told(study, seconds):
    """Runs dawdle for as long as the returned file exists."""
    switch = study.diary_file.with_name("switch")
    switch.touch()
    study.model(f"time.sleep({seconds} * os.path.exists({str(switch)!r}))")
    return switch


@pytest.mark.parametrize(("number", "workers"), [(signal.SIGINT, 2), (signal.SIGTERM, 0)])
def test_an_interrupt_keeps_finished_runs_and_leaves_no_process(study, number, workers):
    diary = repr(str(study.diary_file))
    # Too slow to go in batches, and then each core hangs and leaves a mark.
    study.model(f"""
        size = os.path.getsize({diary})
        if 300 <= size < 700:
            open({diary} + f".hangs{{os.getpid()}}", "w").close()
            time.sleep(1e4)
        time.sleep(0.4 * (size < 300))
    """)
    study.set(uncertainty=TICKETS | {"samples": 10}, analysis={"method": "cloud", "scale": 0.5})
    driver = study.start("run", "--workers", workers)
    cores = max(workers, 1)
    wait_until(lambda: len([*study.diary_file.parent.glob("diary.hangs*")]) == cores)
    wait_until(lambda: study.stored() == len(study.diary()) - cores > 3)
    finished, children = study.stored(), psutil.Process(driver.pid).children(recursive=True)
    os.killpg(driver.pid, number)
    _, messages = driver.communicate(timeout=60)
    assert driver.returncode == 130 and "Traceback" not in messages
    assert children and all(is_gone(child.pid) for child in children)
    assert orchestrator.status(study.out).state == "stopped"
    assert len(study.column("id")) == finished
    assert not orchestrator.fit(study.out).finished

    study.diary_file.write_text("0 0 0\n" * 200)
    runs = study.run().runs
    assert (runs.reused, runs.failed, runs.total) == (finished, 0, 40)


def test_twenty_kills_lose_little_and_change_nothing(study):
    switch = slow_until_told(study, 0.25)
    study.set(uncertainty=TICKETS | {"samples": 12}, analysis={"method": "ida", "im": "PGA"})
    chance, stored = random.Random(1), 0
    for kill in range(20):
        begun = len(study.diary())
        driver = study.start("run", "--workers", 2 if kill % 4 == 0 else 0)
        # Some as it starts, most amid its work, and one long enough after to tell what is lost.
        if kill % 5 != 4:
            wait_until(lambda begun=begun: len(study.diary()) > begun)
        time.sleep(7 if kill == 0 else chance.uniform(0, 1.5))
        driver.kill()
        driver.wait()
        started = study.diary()[begun:]
        wait_until(lambda started=started: all(is_gone(pid) for pid, _, _ in started), 10)
        # A run had ended if its process had begun another.
        at_risk = len(started) - len({pid for pid, _, _ in started}) - (study.stored() - stored)
        assert at_risk * 0.25 <= 5
        assert study.stored() >= stored
        stored = study.stored()
    switch.unlink()
    runs = study.run().runs
    assert runs.reused == stored > 20
    assert datasets(study.results) == study.serial_answer()
    assert not list(study.out.rglob("*.partial"))


def test_a_local_cluster_listens_on_loopback_alone_and_speaks_tls(study):
    slow_until_told(study, 1e4)
    study.set(uncertainty=TICKETS)
    temporary = study.folder / "tmp"
    temporary.mkdir()
    driver = study.start("run", "--workers", 2, env=os.environ | {"TMPDIR": str(temporary)})
    wait_until(study.diary)
    sockets = psutil.Process(driver.pid).net_connections()
    listening = [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN]
    assert listening and {address.ip for address in listening} == {"127.0.0.1"}
    (key,) = temporary.glob("tls-*/key.pem")
    assert not (key.stat().st_mode | key.parent.stat().st_mode) & 0o077
    assert orchestrator.status(study.out).driver.startswith(f"process {driver.pid} ")
    driver.terminate()
    driver.wait()
    assert not list(temporary.iterdir())
