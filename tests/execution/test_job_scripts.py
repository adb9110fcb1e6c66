import json
import os
import shlex
import subprocess
import sys

import pytest

import orchestrator
from orchestrator import InputError, OrchestratorError, api
from orchestrator.execution import batch_system
from orchestrator.execution.job_scripts import driver_script
from orchestrator.execution.launchers import allocated_cores
from orchestrator.execution.profile import Profile, read_profile
from orchestrator.shipped import shipped


def pretend(command, answer, folder, monkeypatch):
    """A stand-in for a batch system that cannot be installed here."""
    (folder / command).write_text(f"#!/bin/sh\nprintf %s {shlex.quote(answer)}\n")
    (folder / command).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")


@pytest.mark.parametrize(
    ("system", "lines"),
    [
        ("slurm", ["#SBATCH -p q", "#SBATCH -A me", "#SBATCH -t 26:30:00", "cpus-per-task=4"]),
        ("pbs", ["#PBS -q q", "#PBS -A me", "#PBS -l walltime=26:30:00", "ncpus=4"]),
        ("lsf", ["#BSUB -q q", '#BSUB -P "me"', "#BSUB -W 26:30\n", "#BSUB -n 4"]),
        ("sge", ["#$ -q q", "#$ -P me", "#$ -l h_rt=26:30:00", "#$ -pe smp 4"]),
    ],
)
def test_a_dry_run_prints_valid_scripts_and_touches_nothing(study, system, lines):
    text = shipped("cluster")[system].read_text().replace("cores = 1", "cores = 4")
    text = 'queue = "q"\naccount = "me"\n' + text.replace('"04:00:00"', '"1-02:30:00"')
    (study.folder / "profile.toml").write_text(text)
    asked = orchestrator.submit(study.campaign, cluster=study.folder / "profile.toml", dry_run=True)
    assert all(line in asked.worker_script for line in lines)
    for script in (asked.driver_script, asked.worker_script):
        subprocess.run(["bash", "-n"], input=script, text=True, check=True)
    assert asked.job is None and not study.out.exists()


def test_paths_reach_the_driver_as_they_were_typed(tmp_path, monkeypatch):
    odd = tmp_path / 'it\'s $(touch made) `touch made`; "x" %j'
    odd.mkdir()
    echo = odd / "python"
    echo.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    echo.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(echo))
    script = driver_script(Profile(system="slurm"), odd, [str(odd / "c.toml")])
    subprocess.run(["bash"], input=script, text=True, cwd=tmp_path, check=True)
    assert (odd / "driver.log").read_text().splitlines()[-2:] == ["run", str(odd / "c.toml")]
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    "line",
    ['queue = "a\\nrm x"', 'account = "a b"', 'memory = "2"', 'walltime = "4:00"', "core = 2"],
)
def test_a_bad_profile_is_refused(tmp_path, line):
    (tmp_path / "p.toml").write_text(f'system = "slurm"\n{line}')
    with pytest.raises(InputError, match=f"p.toml.*{line.split()[0]}"):
        read_profile(str(tmp_path / "p.toml"))


@pytest.mark.parametrize(
    ("system", "command", "answer"),
    [
        ("slurm", "sbatch", "You have 500 hours left\nSubmitted batch job 4711\n"),
        ("pbs", "qsub", "4711.server01.example\n"),
        ("lsf", "bsub", "Job <4711> is submitted to queue <q2>.\n"),
        ("sge", "qsub", 'Your job 4711 ("orchestrator-worker") has been submitted\n'),
    ],
)
def test_the_id_of_a_job_is_found_in_each_systems_answer(
    tmp_path, monkeypatch, system, command, answer
):
    pretend(command, answer, tmp_path, monkeypatch)
    (tmp_path / "job.sh").touch()
    assert batch_system.submit_job(system, tmp_path / "job.sh") == "4711"


def test_an_allocation_may_have_nodes_of_different_sizes(tmp_path, monkeypatch):
    pretend("srun", "", tmp_path, monkeypatch)
    monkeypatch.setenv("SLURM_JOB_ID", "1")
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "72(x2),36")
    assert allocated_cores() == [72, 72, 36]


def test_drivers_that_store_nothing_are_not_resubmitted_for_ever(study, monkeypatch):
    pretend("sbatch", "Submitted batch job 1", study.folder, monkeypatch)
    pretend("squeue", "1", study.folder, monkeypatch)
    orchestrator.submit(study.campaign, cluster="slurm")
    assert json.loads(study.command("status", "--json").stdout)["state"] == "submitted"
    with pytest.raises(InputError, match="job 1 is queued"):
        orchestrator.submit(study.campaign, cluster="slurm")
    pretend("squeue", "", study.folder, monkeypatch)
    assert orchestrator.status(study.out).state == "stopped"
    for _ in range(3):
        api._submit(study.campaign, "slurm", None, None, False, handing_over=True)
    with pytest.raises(OrchestratorError, match="stored nothing"):
        api._submit(study.campaign, "slurm", None, None, False, handing_over=True)
