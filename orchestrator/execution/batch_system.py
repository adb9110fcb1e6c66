"""Speaking to Slurm, PBS, LSF and SGE. dask-jobqueue knows their directives and commands."""

import functools
import getpass
import importlib
import logging
import math
import re
import subprocess
from pathlib import Path
from typing import Any
from unittest import mock

from orchestrator.execution.fleet import RefusedError
from orchestrator.execution.profile import Profile, System, seconds_of

_LISTINGS = {
    "slurm": ["squeue", "--noheader", "--all", "--format=%i", "--user"],
    "pbs": ["qstat", "-u"],
    "lsf": ["bjobs", "-w", "-u"],
    "sge": ["qstat", "-u"],
}
_ANSWER_TIMEOUT = 120.0  # s

log = logging.getLogger(__name__)


@functools.cache
def _job_kind(system: System) -> Any:
    # On import it takes over Ctrl-C, to exit with status 0 as if the campaign had finished.
    with mock.patch("signal.signal"):
        module = importlib.import_module(f"dask_jobqueue.{system}")
    return getattr(module, f"{system.upper()}Job")


def directives(profile: Profile, name: str, log_name: str) -> str:
    """The head of a job script. The log lies in the folder from which the job is submitted."""
    from dask.utils import parse_bytes  # slow to load, and `status` has no need of it

    minutes, seconds = divmod(seconds_of(profile.walltime), 60)
    walltime = f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    options: dict[str, Any] = {"walltime": walltime}
    options["account" if profile.system in ("slurm", "pbs") else "project"] = profile.account
    if profile.system == "slurm":
        extra = [f"--output={log_name}", "--open-mode=append"]
    elif profile.system == "pbs":
        # PBS would overwrite a log that jobs share.
        extra = ["-j oe", "-o /dev/null"]
    elif profile.system == "lsf":
        extra = [f"-o {log_name}"]
        minutes += seconds > 0
        options["walltime"] = f"{minutes // 60:02d}:{minutes % 60:02d}"
    else:
        extra = [f"-o {log_name}", "-S /bin/bash"]
        extra += [f"-pe {profile.parallel_environment} {profile.cores}"] * (profile.cores > 1)
        per_core = math.ceil(parse_bytes(profile.memory) / profile.cores / 2**20)
        options["resource_spec"] = f"m_mem_free={per_core}M"
    job = _job_kind(profile.system)(
        name=name,
        job_name=name,
        queue=profile.queue,
        cores=profile.cores,
        processes=1,
        memory=profile.memory,
        job_extra_directives=[*extra, *profile.directives],
        **options,
    )
    return str(job.job_header)


def submit_job(system: System, script: Path) -> str:
    kind = _job_kind(system)
    # LSF reads directives only from its standard input.
    named, piped = ([], script.read_text()) if system == "lsf" else ([script.name], "")
    answer = ask([kind.submit_command, *named], piped, script.parent)
    # A site's banner may come first, with numbers of its own.
    found = re.findall(r"(?im)(?:\bjob <?|^(?=\d+(?:\.\S+)?\s*$))(\d+)", answer)
    if not found:
        raise RefusedError(f"{kind.submit_command} named no job for {script}: {answer}")
    return str(found[-1])


def live_jobs(system: System, ids: set[str]) -> set[str]:
    try:
        listing = ask([*_LISTINGS[system], getpass.getuser()])
    except RefusedError as refusal:
        # LSF fails when it has nothing to list. Any other failure tells nothing about the jobs.
        return set() if "No unfinished job" in str(refusal) else ids
    return ids & set(re.findall(r"(?m)^\s*(\d+)", listing))


def cancel_jobs(system: System, ids: set[str]) -> None:
    command = [_job_kind(system).cancel_command, *sorted(ids)]
    try:
        ask(command)
    except RefusedError as refusal:
        if live_jobs(system, ids):
            log.warning("%s\nSome jobs may be left. To end them: %s", refusal, " ".join(command))


def ask(command: list[str], piped: str = "", folder: Path | None = None) -> str:
    try:
        done = subprocess.run(
            command,
            input=piped,
            cwd=folder,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_ANSWER_TIMEOUT,
            # Out of reach of Ctrl-C, which could otherwise lose the id of an accepted job.
            start_new_session=True,
        )
    except FileNotFoundError:
        raise RefusedError(
            f"{command[0]} is not on this machine. Run this on the cluster's login node, with a "
            "profile for its batch system."
        ) from None
    except subprocess.TimeoutExpired:
        raise RefusedError(f"{command[0]} gave no answer in {_ANSWER_TIMEOUT:.0f} s.") from None
    if done.returncode:
        raise RefusedError(
            f"{' '.join(command)} was refused: {(done.stderr or done.stdout).strip()}\n"
            "Check the profile's queue, account, cores, memory and wall time."
        )
    return done.stdout
