"""Our side of a Dask worker: it holds the workload, and the solver processes that do it."""

import asyncio
import socket
import sys
from collections.abc import Sequence
from importlib import metadata

from distributed import Worker, WorkerPlugin, get_worker

from orchestrator.errors import InputError
from orchestrator.execution.process import SolverStartError
from orchestrator.execution.workload import ClosedError, Done, Job, Solvers, Workload
from orchestrator.solver.run import MECHANICS_REVISION

DISTRIBUTION = "opensees-orchestrator"
REMEDY = "Give the workers the same Python environment as this command."


def versions() -> dict[str, str]:
    """Of all that bears on a result, or on its journey."""
    packages = (DISTRIBUTION, "numpy", "distributed")
    return {
        "Python": f"{sys.version_info.major}.{sys.version_info.minor}",
        **{name: metadata.version(name) for name in packages},
        "mechanics revision": str(MECHANICS_REVISION),
    }


class SolverPlugin(WorkerPlugin):
    """Dask sends it once to each worker, those that join later included."""

    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        self._expected = versions() | {"OpenSees": workload.opensees}
        self.fault = ""

    async def setup(self, worker: Worker) -> None:
        self.solvers = Solvers(self._workload)
        # Kept, not raised: a worker that failed to start could not tell the driver why.
        if fault := await asyncio.to_thread(self._find_fault):
            self.fault = f"worker {worker.address} on {socket.gethostname()}: {fault}\n{REMEDY}"

    def teardown(self, worker: Worker) -> None:
        self.solvers.close()

    def _find_fault(self) -> str:
        try:
            found = versions() | {"OpenSees": self.solvers.opensees_version()}
        except (SolverStartError, metadata.PackageNotFoundError) as error:
            return str(error)
        return "; ".join(
            f"it has {name} {found.get(name)}, but the driver has {version}"
            for name, version in self._expected.items()
            if found.get(name) != version
        )


def fault_of(plugin_name: str, dask_worker: Worker) -> str:
    return str(getattr(dask_worker.plugins.get(plugin_name), "fault", ""))


def perform(plugin_name: str, jobs: Sequence[Job]) -> Done:
    plugin = get_worker().plugins.get(plugin_name)
    if not isinstance(plugin, SolverPlugin):
        raise ClosedError
    if plugin.fault:
        raise InputError(plugin.fault)
    return plugin.solvers.perform(jobs)
