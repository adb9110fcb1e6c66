"""Against a real Slurm."""

import json
import shlex
import signal
import subprocess
import sys

import pytest

import orchestrator
from orchestrator import InputError, OrchestratorError
from tests.studies import TICKETS, as_toml, datasets, wait_until


def profile(study, **keys):
    path = study.folder / "my cluster.toml"
    keys = {"system": "slurm", "jobs": 2, **keys}
    path.write_text("".join(f"{key} = {as_toml(value)}\n" for key, value in keys.items()))
    return path


def dawdle_in_jobs(study, seconds, samples):
    study.model(f"time.sleep({seconds} * ('SLURM_JOB_ID' in os.environ))")
    study.set(uncertainty=TICKETS | {"samples": samples})


def test_the_shipped_profile_gives_the_serial_answer(study, slurm):
    study.set(analysis={"method": "ida"}, records={"use": "records", "first": 2})
    assert study.command("run", "--cluster", "slurm").returncode == 0
    assert datasets(study.results) == study.serial_answer()
    assert "tls://" in (study.out / "jobs" / "worker.sh").read_text()
    assert not list(study.out.glob("jobs/tls-*"))
    wait_until(lambda: not slurm(), 30)


def test_a_cancelled_job_is_replaced_and_an_interrupt_cancels_the_rest(study, slurm):
    dawdle_in_jobs(study, 0.3, samples=100)
    driver = study.start("run", "--cluster", profile(study, jobs=1))
    wait_until(study.stored)
    ((first, *_),) = slurm()
    (key,) = study.out.glob("jobs/tls-*/key.pem")
    assert not key.stat().st_mode & 0o077
    subprocess.run(["scancel", first], check=True)
    wait_until(lambda: len({pid for pid, _, _ in study.diary()}) > 1 and first not in str(slurm()))
    so_far = study.stored()
    wait_until(lambda: study.stored() > so_far)
    driver.send_signal(signal.SIGINT)
    assert driver.wait(60) == 130
    wait_until(lambda: not slurm(), 30)
    assert orchestrator.status(study.out).runs.failed == 0


def test_submit_outlives_wall_times_too_short_to_finish_in(study, slurm):
    dawdle_in_jobs(study, 1.0, samples=11)
    short = profile(study, walltime="00:00:15", driver={"walltime": "00:00:40"})
    assert json.loads(study.command("submit", "--cluster", short, "--json").stdout)["job"]
    assert orchestrator.status(study.out).state in ("submitted", "running")
    seen = set()
    wait_until(lambda: seen.update((job, name) for job, name, _ in slurm()) or not slurm(), 500)
    drivers, workers = (
        [n for _, n in seen].count(f"orchestrator-{r}") for r in ("driver", "worker")
    )
    log = (study.out / "jobs" / "driver.log").read_text()
    assert orchestrator.status(study.out).state == "finished", log
    assert drivers > 1 and workers > 2 * drivers - 1
    assert datasets(study.results) == study.serial_answer()


def test_inside_an_allocation_every_core_of_every_node_works(study, slurm):
    nodes = study.diary_file.with_name("nodes")
    nodes.mkdir()
    study.model(
        f"""
        if "SLURM_STEP_ID" in os.environ:
            os.makedirs(f"{nodes}/{{os.environ['SLURMD_NODENAME']}}-{{os.getpid()}}", exist_ok=True)
            time.sleep(1.0 * (len(os.listdir("{nodes}")) < 4))
        """
    )
    study.set(uncertainty=TICKETS | {"samples": 15})
    command = shlex.join([sys.executable, "-m", "orchestrator", "run", str(study.campaign)])
    sbatch = ["sbatch", "--nodes=2", "--ntasks-per-node=2", "--output=job.log", "--wrap", command]
    subprocess.run(sbatch, cwd=study.folder, check=True)
    wait_until(lambda: not slurm())
    used = sorted(path.name.split("-")[0] for path in nodes.iterdir())
    assert used == ["node1", "node1", "node2", "node2"], (study.folder / "job.log").read_text()
    assert datasets(study.results) == study.serial_answer()


def test_a_refused_job_is_reported_in_slurms_own_words(study, slurm):
    with pytest.raises(InputError, match=r"(?i)invalid partition"):
        study.run(cluster=profile(study, queue="nowhere"))
    with pytest.raises(InputError, match=r"(?i)invalid partition"):
        orchestrator.submit(study.campaign, cluster=profile(study, queue="nowhere"))


def test_jobs_that_die_as_they_start_end_the_campaign_with_their_log(study, slurm):
    broken = profile(study, jobs=3, setup=["echo no such module", "exit 1"])
    with pytest.raises(OrchestratorError, match=r"(?s)before they reach.*no such module"):
        study.run(cluster=broken)
