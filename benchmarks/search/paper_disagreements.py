"""Why figures differ from the paper's: tuned MONET on archery, and the baselines."""

import argparse
from pathlib import Path
from unittest.mock import patch

import numpy as np

import monet_ros
from monet_ros.arrays import Floats, Ints
from monet_ros.domains.built_in import get_domain
from monet_ros.search.algorithms.baselines.mt_me import MultiTaskMapElites
from monet_ros.search.algorithms.baselines.pt_me import ParametricTaskMapElites
from monet_ros.search.elites import Candidates, mean_of_filled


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


def hexapod(given: Floats, algorithm: str, budget: int = 10**6) -> None:
    """On the fast model, with the authors' bodies. They scored all of `pt_me` on the first, and
    their distances between tasks were not those between the bodies that they simulated.
    """
    domain = get_domain("hexapod")
    if algorithm == "pt_me":
        search, bodies = ParametricTaskMapElites, given[:1].repeat(len(given), axis=0)
    else:
        search, bodies = MultiTaskMapElites, np.random.default_rng(0).permutation(given)
    search, model = search(domain, given, search.Settings(), seed=0), domain.fast_model()
    spent, area = 0, 0.0
    while spent < budget:
        candidates = search.ask(min(search.batch_size, budget - spent), spent / budget)
        search.tell(candidates, model.evaluate(bodies[candidates.nodes], candidates.solutions))
        spent += candidates.size
        area += candidates.size * (mean := mean_of_filled(search.elites.fitness))
    print(f"hexapod, {algorithm} on the authors' bodies: {mean:.3f} m, AUC {area / spent:.3f}")


def table(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task_sets", type=Path, help="a folder with the paper's task sets")
    parser.add_argument("--hexapod", nargs="+", choices=["pt_me", "mt_me"], default=[])
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    if not options.hexapod:
        archery(options.task_sets / "archery.csv", options.seeds)
        arm(table(options.task_sets / "arm.csv"), options.seeds)
    for algorithm in options.hexapod:
        hexapod(table(options.task_sets / "hexapod.csv"), algorithm)


if __name__ == "__main__":
    main()
