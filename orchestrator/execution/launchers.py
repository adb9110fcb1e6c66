"""The two ways to start workers elsewhere: as batch jobs, or as steps of our own Slurm job."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from orchestrator.execution.batch_system import cancel_jobs, live_jobs, submit_job
from orchestrator.execution.job_scripts import WORKER_LOG, worker_command, worker_script
from orchestrator.execution.process import ONE_THREAD
from orchestrator.execution.profile import Profile
from orchestrator.store.files import explained


class BatchJobs:
    def __init__(self, profile: Profile, folder: Path, scheduler: str, key: Path) -> None:
        self._system, self._script = profile.system, folder / "worker.sh"
        self.most, self.cores_each, self.log_file = profile.jobs, profile.cores, folder / WORKER_LOG
        with explained(self._script):
            self._script.write_text(worker_script(profile, folder, scheduler, key))

    def launch(self) -> str:
        return submit_job(self._system, self._script)

    def alive(self, ids: set[str]) -> set[str]:
        return live_jobs(self._system, ids)

    def cancel(self, ids: set[str]) -> None:
        cancel_jobs(self._system, ids)


def allocated_cores() -> list[int]:
    """On each node of the Slurm job that we are in. Empty outside one."""
    if not (os.environ.get("SLURM_JOB_ID") and shutil.which("srun")):
        return []
    # Such as "72(x2),36".
    groups = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ.get("SLURM_JOB_CPUS_PER_NODE", ""))
    return [int(cores) for cores, nodes in groups for _ in range(int(nodes or 1))]


class JobSteps:
    """A step for each node, so that nodes may differ in size and one can be replaced alone."""

    def __init__(self, cores: list[int], folder: Path, scheduler: str, key: Path) -> None:
        self._cores, self._scheduler, self._key = cores, scheduler, key
        self._steps: dict[str, subprocess.Popen[bytes]] = {}
        self._latest = -1
        self.most, self.cores_each, self.log_file = len(cores), max(cores), folder / WORKER_LOG

    def launch(self) -> str:
        # In turn, so that a dead node does not take every launch.
        nodes = ((self._latest + step) % self.most for step in range(1, self.most + 1))
        node = self._latest = next(node for node in nodes if str(node) not in self._steps)
        srun = ["srun", "--nodes=1", "--ntasks=1", f"--relative={node}", "--overlap"]
        srun += [f"--cpus-per-task={self._cores[node]}", "--cpu-bind=none", "--export=ALL"]
        # The job's layout of tasks is not that of these steps.
        layout = ("SLURM_NTASKS", "SLURM_NPROCS", "SLURM_CPUS_PER_TASK", "SLURM_TRES_PER_TASK")
        environment = {k: v for k, v in os.environ.items() if not k.startswith(layout)}
        with explained(self.log_file), self.log_file.open("ab") as output:
            self._steps[str(node)] = subprocess.Popen(
                [*srun, *worker_command(self._scheduler, self._key, self._cores[node])],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=environment | ONE_THREAD,
                start_new_session=True,
            )
        return str(node)

    def alive(self, ids: set[str]) -> set[str]:
        self._steps = {node: step for node, step in self._steps.items() if step.poll() is None}
        return ids & self._steps.keys()

    def cancel(self, ids: set[str]) -> None:
        for step in self._steps.values():
            step.terminate()
        for step in self._steps.values():
            try:
                step.wait(timeout=5)
            except subprocess.TimeoutExpired:
                step.kill()
