"""Opening a Dask executor at a venue, and taking down whatever was started for it."""

import contextlib
import shutil
import socket
from collections.abc import Iterator
from pathlib import Path

from distributed import Client

from orchestrator.digest import digest
from orchestrator.errors import InputError
from orchestrator.execution.dask_executor import DaskExecutor
from orchestrator.execution.fleet import Fleet, Launcher
from orchestrator.execution.launchers import BatchJobs, JobSteps, allocated_cores
from orchestrator.execution.own_cluster import (
    LOOPBACK,
    address_of,
    own_cluster,
    private_key,
    security_from,
)
from orchestrator.execution.venue import Venue, local_cores
from orchestrator.execution.workload import Workload
from orchestrator.store.files import explained

_CONNECT_TIMEOUT = 10  # s


@contextlib.contextmanager
def dask_executor(venue: Venue, workload: Workload, jobs_folder: Path) -> Iterator[DaskExecutor]:
    folder, fleet = jobs_folder.absolute(), None
    with contextlib.ExitStack() as stack:
        if venue.client is not None:
            client = venue.client
        elif venue.scheduler is not None:
            client = stack.enter_context(_connected(venue))
        elif venue.profile or (venue.workers is None and allocated_cores()):
            client, fleet = stack.enter_context(_with_remote_workers(venue, folder))
        else:
            key = stack.enter_context(private_key())
            client = stack.enter_context(own_cluster(key, LOOPBACK, venue.workers or local_cores()))
        # On a resume it replaces what a killed driver left on the workers; never another's model.
        name = f"orchestrator-{digest(socket.gethostname(), str(folder), workload)}"
        executor = stack.enter_context(contextlib.closing(DaskExecutor(client, name, fleet)))
        executor.start(workload)
        yield executor


@contextlib.contextmanager
def _with_remote_workers(venue: Venue, folder: Path) -> Iterator[tuple[Client, Fleet]]:
    with explained(folder):
        folder.mkdir(exist_ok=True)
    for left_by_a_killed_driver in folder.glob("tls-*"):
        shutil.rmtree(left_by_a_killed_driver, ignore_errors=True)
    interface = venue.profile.interface if venue.profile else None
    host = address_of(interface) if interface else socket.gethostname()
    with private_key(folder) as key, own_cluster(key, host) as client:
        assert client.cluster
        place = folder, client.cluster.scheduler_address, key
        launcher: Launcher
        if venue.profile:
            launcher = BatchJobs(venue.sized_profile(), *place)
        else:
            launcher = JobSteps(allocated_cores(), *place)
        with Fleet(launcher).maintained() as fleet:
            yield client, fleet


def _connected(venue: Venue) -> Client:
    authority, certificate, key = venue.tls
    address = str(venue.scheduler)
    if authority and "://" not in address:
        address = f"tls://{address}"
    try:
        security = security_from(authority, certificate, key) if authority else None
        return Client(address, security=security, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f'scheduler "{venue.scheduler}" cannot be reached: {error}\n'
            "Check the address, that the scheduler runs, and the TLS settings."
        ) from None
