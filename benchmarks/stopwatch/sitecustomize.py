"""With this folder on the path, each solver process adds up its CPU time inside `analyze`."""

import os
import sys

if "orchestrator.solver" in sys.orig_argv:
    from time import thread_time

    import numpy as np

    from orchestrator.solver.opensees import ops

    # In a mapped file, since a solver process is killed without notice.
    file = f"{os.environ['STOPWATCH']}/{os.getpid()}"
    total, analyze = memoryview(np.memmap(file, float, "w+", shape=1)), ops.analyze

    def timed(*arguments):
        started = thread_time()
        status = analyze(*arguments)
        total[0] += thread_time() - started
        return status

    ops.analyze = timed
