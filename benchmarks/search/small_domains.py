"""Fitness, time and memory of whole runs on archery, the arm and cartpole."""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.measured_run import measured_run, task_set
from monet_ros import Archive
from monet_ros.domains.built_in import get_domain
from monet_ros.search.scoring.evaluator import Evaluator


def scoring_seconds(archive: Archive) -> float:
    """The baseline: how long as many evaluations of the final elites take, with no search."""
    with Evaluator(get_domain(archive.domain)) as evaluator:
        evaluator.evaluate(archive.tasks, archive.solutions)
        began = time.monotonic()
        for _ in range(3):
            evaluator.evaluate(archive.tasks, archive.solutions)
    return (time.monotonic() - began) * archive.evaluations / (3 * len(archive))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--domains", nargs="+", default=["archery", "arm", "cartpole"])
    parser.add_argument("--algorithms", nargs="+", default=["monet", "adaptive"])
    parser.add_argument("--task-sets", type=Path, help="a folder with archery.csv and arm.csv")
    parser.add_argument("--seed", default=0)
    options = parser.parse_args()

    print("| domain | algorithm | final | AUC | seconds | times scoring alone | MB |")
    for domain in options.domains:
        tasks = task_set(options.task_sets, domain, 5000)
        for algorithm in options.algorithms:
            flags = "--tasks", tasks, "--algorithm", algorithm, "--seed", options.seed
            with tempfile.TemporaryDirectory() as folder:
                archive, seconds, megabytes = measured_run(Path(folder, "run.h5"), domain, *flags)
            print(
                f"| {domain} | {algorithm} | {archive.mean_fitness:.5g} | {archive.auc:.4g} | "
                f"{seconds:.1f} | {seconds / scoring_seconds(archive):.1f} | {megabytes:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
