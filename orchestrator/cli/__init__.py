"""The command line: parse, call the api, print."""

import os

from orchestrator.cli.commands import app


def main() -> None:
    # The cores are for the solvers; the driver's matrices are too small to gain from threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app(prog_name="orchestrator")
