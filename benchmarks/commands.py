"""Commands run as a user would, and timed with all the processes that they start."""

import json
import os
import resource
import subprocess
import sys
import time
from typing import NamedTuple


class Timed(NamedTuple):
    output: str
    wall: float
    cpu: float

    @property
    def answer(self):
        return json.loads(self.output)


def timed(*arguments, **variables):
    """Of this Python, with these added to its environment."""

    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    command = [sys.executable, *map(str, arguments)]
    cpu, started = spent(), time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return Timed(done.stdout, time.perf_counter() - started, spent() - cpu)


def orchestrator(*arguments, **variables):
    return timed("-m", "orchestrator", *arguments, **variables)
