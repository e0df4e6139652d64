"""What is left of a hexapod run that is killed halfway? Target: 95% of the tasks, at 0.7 m.

The baseline is the same run, left to finish.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import monet_ros
from benchmarks.measured_run import measured_run

RESCORED = 20


def killed_after(seconds: float, output: Path, flags: list[object]) -> monet_ros.Archive:
    command = [sys.executable, "-m", "monet_ros", "optimize", *map(str, flags), "-o", str(output)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
        time.sleep(seconds)
        run.kill()
    return monet_ros.Archive.load(output)


def describe(archive: monet_ros.Archive) -> str:
    rows = np.flatnonzero(archive.filled)[:RESCORED]
    again = monet_ros.evaluate("hexapod", archive.tasks[rows], archive.solutions[rows])
    return (
        f"{archive.coverage:.1%} of the tasks, with a mean of {archive.mean_fitness:.3f} m; "
        f"{len(rows)} scored again differ by {np.abs(again - archive.fitness[rows]).max():.1g} m"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=500)
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--seeds", nargs="+", default=[0])
    parser.add_argument("--killed-only", action="store_true")
    options = parser.parse_args()
    for seed in options.seeds:
        flags = ["hexapod", "--tasks", options.tasks, "--time-limit", options.time_limit]
        flags += ["--seed", seed]
        with tempfile.TemporaryDirectory() as folder:
            killed = killed_after(options.time_limit / 2, Path(folder, "killed.h5"), flags)
            print(f"seed {seed}, killed halfway: {describe(killed)}", flush=True)
            if not options.killed_only:
                finished = measured_run(Path(folder, "finished.h5"), *flags).archive
                print(f"seed {seed}, finished: {describe(finished)}", flush=True)


if __name__ == "__main__":
    main()
