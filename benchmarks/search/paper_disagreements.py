"""Why two figures differ from the paper's: tuned MONET on archery, and `pt_me` on the arm."""

import argparse
from pathlib import Path
from unittest.mock import patch

import numpy as np

import monet_ros
from monet_ros.arrays import Floats, Ints
from monet_ros.search.algorithms.baselines.pt_me import ParametricTaskMapElites
from monet_ros.search.elites import Candidates


def report(label: str, seeds: int, domain: str, **options: object) -> list[monet_ros.Archive]:
    archives = [
        monet_ros.optimize(domain, evaluations=10**6, seed=seed, output=None, **options)
        for seed in range(seeds)
    ]
    finals = [archive.mean_fitness for archive in archives]
    print(f"{label}: {np.mean(finals):.4f} ± {np.std(finals, ddof=1):.4f}", flush=True)
    return archives


def archery(tasks: Path, seeds: int) -> None:
    for p_ind in (0, 0.22):
        settings = {"p_ind": p_ind, "neighbors": "2%"}
        options = {"tasks": tasks, "algorithm": "monet", "settings": settings}
        report(f"archery, p_ind {p_ind}", seeds, "archery", **options)


def arm(given: Floats, seeds: int) -> None:
    ours = ParametricTaskMapElites.random_solutions

    def theirs(algorithm: ParametricTaskMapElites, cells: Ints) -> Candidates:
        """The authors' code starts cell i on row i of the task file, wherever that task lies."""
        return ours(algorithm, cells)._replace(tasks=given[cells])

    for cells in (len(given), 2000):
        options = {"tasks": cells, "algorithm": "pt_me"}
        report(f"arm, {cells} cells", seeds, "arm", **options)
        with patch.object(ParametricTaskMapElites, "random_solutions", theirs):
            archives = report("  started as the authors' code does", seeds, "arm", **options)
        kept = np.mean([(archive.tasks == given[:cells]).all(axis=1) for archive in archives])
        print(f"  where {kept:.0%} of the cells end on that first task")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task_sets", type=Path, help="a folder with archery.csv and arm.csv")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    archery(options.task_sets / "archery.csv", options.seeds)
    arm(np.loadtxt(options.task_sets / "arm.csv", delimiter=",", skiprows=1), options.seeds)


if __name__ == "__main__":
    main()
