"""Time the spectra of the far-field set, and reading as records grow.

Run from the repository's root: python benchmarks/records.py
"""

import platform
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from orchestrator.motions import load_records, spectrum

SPECTRA_LIMIT = 3.0  # s
LONG_RECORD = 60_000  # samples: five minutes at 200 Hz
MULTIPLES = (1, 2, 5, 10)
GROWTH_LIMIT = 1.5  # on the cost of one sample, from the shortest record to the longest


def least_time(work: Callable[[], object]) -> float:
    """Processor time, the best of three, which other work on the machine disturbs least."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_memory(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def write_at2(path: Path, samples: np.ndarray) -> None:
    header = f"ACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {len(samples)}, DT= .0050 SEC"
    np.savetxt(path, samples.reshape(-1, 5), "%15.7E", "", header=header, comments="")


def write_csv(path: Path, samples: np.ndarray) -> None:
    table = np.column_stack([0.005 * np.arange(len(samples)), samples])
    np.savetxt(path, table, "%.3f,%.7e", header="time (s),acceleration (g)", comments="")


def spectra_are_fast() -> bool:
    records = load_records(["p695-far-field"], Path(), warn=print)
    periods = np.geomspace(0.01, 10, 100)
    seconds = least_time(lambda: [spectrum(record, periods) for record in records])
    print(f"{len(periods)}-period spectra of {len(records)} records: {seconds:.2f} s")
    return seconds < SPECTRA_LIMIT


def reading_is_linear(path: Path, write: Callable[[Path, np.ndarray], None]) -> bool:
    def read() -> object:
        return load_records([path.name], path.parent, warn=print)

    costs = []
    for count in (LONG_RECORD * multiple for multiple in MULTIPLES):
        write(path, np.random.default_rng(0).normal(0, 0.1, count))
        seconds, memory = least_time(read), peak_memory(read)
        print(f"{path.suffix[1:]} {count:7} samples: {seconds:5.2f} s {memory / 1e6:6.1f} MB")
        costs.append(np.array([seconds, memory]) / count)
    return bool(np.all(costs[-1] / costs[0] < GROWTH_LIMIT))


def main() -> int:
    print(platform.machine(), "Python", platform.python_version())
    with tempfile.TemporaryDirectory() as folder:
        targets = {
            f"spectra in under {SPECTRA_LIMIT:g} s": spectra_are_fast(),
            "AT2 reading is linear": reading_is_linear(Path(folder, "long.AT2"), write_at2),
            "CSV reading is linear": reading_is_linear(Path(folder, "long.csv"), write_csv),
        }
    for target, is_met in targets.items():
        print(f"{'met' if is_met else 'MISSED'}: {target}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
