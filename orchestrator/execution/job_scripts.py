"""The scripts of worker and driver jobs. Every name and path in them is quoted."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from orchestrator.execution.batch_system import directives
from orchestrator.execution.own_cluster import NO_DASHBOARD
from orchestrator.execution.process import ONE_THREAD
from orchestrator.execution.profile import Profile, seconds_of

WORKER_LOG, DRIVER_LOG = "workers.log", "driver.log"
_LONGEST_MARGIN = 300  # s before the wall time


def worker_command(scheduler: str, key: Path, cores: int) -> list[str]:
    return [
        *(sys.executable, "-P", "-m", "distributed.cli.dask_worker", scheduler),
        *("--nthreads", str(cores), "--no-nanny", "--memory-limit", "0"),
        *("--no-dashboard", "--dashboard-address", NO_DASHBOARD, "--death-timeout", "120"),
        *(word for kind in ("ca-file", "cert", "key") for word in (f"--tls-{kind}", str(key))),
    ]


def worker_script(profile: Profile, folder: Path, scheduler: str, key: Path) -> str:
    command = worker_command(scheduler, key, profile.cores)
    if profile.interface:
        command += ["--interface", profile.interface]
    body = f'exec {shlex.join(command)} --lifetime "${{time_left}}s"'
    return _script(profile, "orchestrator-worker", folder / WORKER_LOG, body)


def driver_script(profile: Profile, folder: Path, arguments: Sequence[str]) -> str:
    """`arguments` are those that `run` and `submit` share."""
    own = profile.driver
    job = profile.model_copy(
        update={
            "cores": 1,
            "memory": own.memory,
            "queue": own.queue or profile.queue,
            "walltime": own.walltime or profile.walltime,
        }
    )
    product = shlex.join([sys.executable, "-P", "-m", "orchestrator"])
    grace = max(_margin(job) // 2, 1)
    body = f"""\
status=0
timeout --foreground --kill-after={grace} "$time_left" \\
    {product} run {shlex.join(arguments)} || status=$?
# Stopped near the wall time, or killed: a new job carries on.
if [ "$status" = 124 ] || [ "$status" = 137 ]; then
    exec {product} submit --handing-over {shlex.join(arguments)}
fi
exit "$status\""""
    return _script(job, "orchestrator-driver", folder / DRIVER_LOG, body)


def _margin(profile: Profile) -> int:
    return min(seconds_of(profile.walltime) // 4, _LONGEST_MARGIN)


def _script(profile: Profile, name: str, log_file: Path, body: str) -> str:
    usable = seconds_of(profile.walltime) - _margin(profile)
    lines = [
        "#!/bin/bash -l" if profile.setup else "#!/bin/bash",
        directives(profile, name, log_file.name),
        "",
        f"exec >>{shlex.quote(str(log_file))} 2>&1",
        *profile.setup,
        "export " + " ".join(f"{name}={value}" for name, value in ONE_THREAD.items()),
        f"time_left=$(({usable} > SECONDS ? {usable} - SECONDS : 1))",
        body,
    ]
    return "\n".join(lines) + "\n"
