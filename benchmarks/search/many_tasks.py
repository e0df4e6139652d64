"""Time and memory on ever more arm tasks, with 32 neighbours and 20 evaluations a task.

Targets: about linear growth, under 2 GB, and a lookup under 1 ms. The baseline is the first size.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measured_run import measured_run
from monet_ros import Archive


def lookup_seconds(archive: Archive) -> np.ndarray:
    seconds = []
    for row in np.random.default_rng(0).random((2001, 2)):
        began = time.perf_counter()
        archive.lookup(archive.space.named(row))
        seconds.append(time.perf_counter() - began)
    return np.array(seconds[1:])  # the first builds the tree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", nargs="+", type=int, default=[5000, 50_000, 500_000])
    parser.add_argument("--algorithms", nargs="+", default=["monet", "adaptive"])
    options = parser.parse_args()
    print("| algorithm | tasks | mean | seconds | relative time a task | MB | lookup, ms |")
    for algorithm in options.algorithms:
        flags = [
            "--algorithm",
            algorithm,
            *(["--set", "neighbors=32"] if algorithm == "monet" else []),
        ]
        first = None
        for tasks in options.tasks:
            with tempfile.TemporaryDirectory() as folder:
                run = measured_run(
                    Path(folder, "arm.h5"),
                    "arm",
                    "--tasks",
                    tasks,
                    "--evaluations",
                    20 * tasks,
                    *flags,
                )
            first = first or run.seconds / tasks
            median, slow = 1e3 * np.percentile(lookup_seconds(run.archive), [50, 99])
            print(
                f"| `{algorithm}` | {tasks:,} | {run.archive.mean_fitness:.4f} | {run.seconds:.1f} "
                f"| {run.seconds / tasks / first:.2f} | {run.megabytes:.0f} "
                f"| median {median:.2f}, 99th percentile {slow:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
