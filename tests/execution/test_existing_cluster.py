"""Dask clusters that the user started, with workers as processes of their own."""

import logging
import os
import sys
import threading
from importlib import metadata

import pytest
from distributed import Client, LocalCluster

from orchestrator import InputError, OrchestratorError
from orchestrator.execution.own_cluster import own_cluster, private_key
from tests.studies import TICKETS, datasets, is_gone, wait_until

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
QUIET = {"silence_logs": logging.CRITICAL, "scheduler_kwargs": {"dashboard": False}}


@pytest.fixture
def scheduler():
    with LocalCluster(n_workers=0, **LOOPBACK, **QUIET) as cluster:
        yield cluster


def start_worker(study, address, *options, **environment):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1"]
    command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", *options]
    log = study.diary_file.with_name("worker.log").open("a")
    with log:
        return study.spawn(command, cwd="/", stdout=log, stderr=log, env=os.environ | environment)


def in_background(action):
    threading.Thread(target=action, daemon=True).start()


def test_a_client_with_nannies_gives_the_serial_answer_and_is_left_as_found(study):
    study.set(analysis={"method": "ida"}, uncertainty=TICKETS)
    options = {"n_workers": 2, "threads_per_worker": 1, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options, **LOOPBACK, **QUIET) as cluster, Client(cluster) as client:
        study.run(client=client)
        assert all(is_gone(pid) for pid, _, _ in study.diary())
        assert client.submit(abs, -1).result() == 1
        wait_until(lambda: not any(key.startswith("analysis") for key in cluster.scheduler.tasks))
        assert not any("orchestrator" in name for name in cluster.scheduler.worker_plugins)
    assert datasets(study.results) == study.serial_answer()


def test_workers_need_none_of_the_users_files_and_may_be_killed(study, scheduler):
    study.model("time.sleep(0.1); import neighbour; strength = neighbour.STRENGTH")
    (study.folder / "neighbour.py").write_text("STRENGTH = 2.0")
    model = study.tables["model"] | {"files": ["neigh*.py"]}
    study.set(analysis={"method": "ida"}, uncertainty=TICKETS, model=model)
    serial = study.serial_answer()
    study.diary_file.unlink()

    def hide_files_then_kill_the_only_worker():
        wait_until(lambda: (study.out / "store" / "plan.h5").exists())
        for name in ("records", "model.py", "neighbour.py"):
            (study.folder / name).rename(study.folder.parent / f"hidden-{name}")
        first = start_worker(study, scheduler.scheduler_address)
        wait_until(lambda: len(study.diary()) > 3)
        first.kill()
        start_worker(study, scheduler.scheduler_address)

    in_background(hide_files_then_kill_the_only_worker)
    assert study.run(scheduler=scheduler.scheduler_address).runs.failed == 0
    assert datasets(study.results) == serial
    assert len({pid for pid, _, _ in study.diary()}) == 2
    assert all(is_gone(pid) for pid, _, _ in study.diary())


def test_a_run_that_holds_the_interpreter_does_not_silence_its_worker(study):
    study.model("import ctypes; ctypes.PyDLL(None).sleep(5)")
    study.set(uncertainty=TICKETS, records={"use": "records", "first": 1})
    impatient = QUIET | {"scheduler_kwargs": {"dashboard": False, "worker_ttl": "2s"}}
    with LocalCluster(n_workers=0, **LOOPBACK, **impatient) as cluster:
        start_worker(study, cluster.scheduler_address)
        assert study.run(scheduler=cluster.scheduler_address).runs.failed == 0
    assert len(study.diary()) == 1


@pytest.mark.parametrize("joins", ["before", "after"])
@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("openseespy/__init__.py", "raise ImportError('no libblas')", "no libblas"),
        (
            "opensees_orchestrator-0.0.1.dist-info/METADATA",
            "Name: opensees-orchestrator\nVersion: 0.0.1\n",
            f"0.0.1, but the driver has {metadata.version('opensees-orchestrator')}",
        ),
    ],
    ids=["no OpenSees", "another version"],
)
def test_an_unfit_worker_is_named_before_any_analysis(study, scheduler, file, text, said, joins):
    study.set(uncertainty=TICKETS)
    stub = study.folder / "site" / file
    stub.parent.mkdir(parents=True)
    stub.write_text(text)

    def join():
        wait_until(lambda: joins == "before" or len(scheduler.scheduler.worker_plugins) > plugins)
        start_worker(study, scheduler.scheduler_address, PYTHONPATH=str(study.folder / "site"))

    plugins = len(scheduler.scheduler.worker_plugins)
    in_background(join)
    wait_until(lambda: joins == "after" or scheduler.scheduler.workers)
    with pytest.raises(InputError, match=f"(?s)worker tcp://127.0.0.1.*{said}.*same Python"):
        study.run(scheduler=scheduler.scheduler_address)
    assert not study.diary()


def test_the_users_own_tls_is_accepted_and_a_stranger_is_not(study):
    with private_key() as key, private_key() as other, own_cluster(key, "127.0.0.1", 1) as client:
        address = client.scheduler.address
        with pytest.raises(InputError, match="cannot be reached"):
            study.run(scheduler=address, tls_ca_file=key, tls_cert=other, tls_key=other)
        tls = ("--tls-ca-file", key, "--tls-cert", key, "--tls-key", key)
        assert study.command("run", "--scheduler", address, *tls).returncode == 0
    assert study.stored() == 4


def test_a_lost_scheduler_is_a_clear_error_that_keeps_what_was_done(study, scheduler):
    study.model("time.sleep(0.2)")
    study.set(uncertainty=TICKETS | {"samples": 50})
    start_worker(study, scheduler.scheduler_address)
    in_background(lambda: wait_until(study.stored) and scheduler.close())
    with pytest.raises(OrchestratorError, match="scheduler has gone"):
        study.run(scheduler=scheduler.scheduler_address)
    assert 0 < study.stored() < 200
