"""Where a campaign runs."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from orchestrator.errors import InputError
from orchestrator.execution.profile import Profile

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True)
class Venue:
    workers: int | None = None
    profile: Profile | None = None
    scheduler: str | None = None
    tls: tuple[Path | None, Path | None, Path | None] = (None, None, None)  # authority, cert, key
    client: "Client | None" = None

    def __post_init__(self) -> None:
        existing = (self.scheduler is not None) + (self.client is not None)
        if existing + (self.profile is not None) > 1:
            raise InputError("a cluster profile, a scheduler and a client exclude one another.")
        if self.workers is not None and self.workers < (self.profile is not None):
            least = "1 or more with a cluster" if self.profile else "0 or more"
            raise InputError(f"workers = {self.workers}: should be {least}.")
        if existing and self.workers is not None:
            raise InputError("an existing cluster has its own workers. Leave out their number.")
        if any(self.tls) and not (self.scheduler and all(self.tls[:2])):
            raise InputError("TLS needs a scheduler, an authority's file and a certificate.")
        for path in filter(None, self.tls):
            if not path.is_file():
                raise InputError(f"{path}: no such file. Check the TLS settings.")

    def sized_profile(self) -> Profile:
        assert self.profile
        if self.workers is None:
            return self.profile
        return self.profile.model_copy(
            update={"jobs": math.ceil(self.workers / self.profile.cores)}
        )


def local_cores() -> int:
    """That this process may use, within any limit that a container or a batch system sets."""
    from dask.system import CPU_COUNT

    granted = os.environ.get("SLURM_CPUS_ON_NODE", "")
    return min(int(CPU_COUNT), int(granted)) if granted.isdecimal() else int(CPU_COUNT)
