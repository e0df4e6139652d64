"""Time the fast hexapod simulator against PyBullet on one core, and compare their scores."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.domains.base import Scores
from monet_ros.domains.hexapod.paper import Hexapod
from monet_ros.inputs.tables import read_table

BATCH = 512
FAR_OFF = 0.25  # metres


def read_gaits(source: str, count: int) -> tuple[Floats, Floats]:
    """Up to `count` bodies with their gaits."""
    if source.endswith(".csv"):
        table = read_table(Path(source), Hexapod.space, Hexapod.genes)
        tasks, solutions = table.tasks, table.solutions
    else:
        archive = Archive.load(source)
        tasks, solutions = archive.tasks[archive.filled], archive.solutions[archive.filled]
    rows = np.random.default_rng(0).permutation(len(tasks))[:count]
    return tasks[rows], solutions[rows]


def timed(
    evaluate: Callable[..., Scores], tasks: Floats, solutions: Floats
) -> tuple[Floats, float]:
    """The fitness, and the seconds of processor time for each episode."""
    start = time.process_time()
    fitness = evaluate(tasks, solutions).fitness
    return fitness, (time.process_time() - start) / len(tasks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a hexapod archive, or a .csv table of bodies and genes")
    parser.add_argument("--episodes", type=int, default=100, help="in PyBullet")
    options = parser.parse_args()
    tasks, solutions = read_gaits(options.source, options.episodes)
    domain = Hexapod()
    model = domain.fast_model()
    if model is None:
        raise SystemExit("the fast simulator needs Numba: pip install numba")
    model.prepare()

    reference, slow = timed(domain.evaluate, tasks, solutions)
    print(f"{len(tasks)} gaits, with a mean of {reference.mean():.3f} m in PyBullet")
    print(f"PyBullet                 {slow * 1e3:7.2f} ms an episode")
    rows = np.arange(BATCH) % len(tasks)
    unseen = tasks[rows] * (1 + 1e-7 * np.arange(1, BATCH + 1)[:, None])  # no two bodies the same
    for label in ("new bodies", "bodies seen before"):
        _, fast = timed(model.evaluate, unseen, solutions[rows])
        print(f"fast, {label:<19}{fast * 1e3:7.2f} ms an episode, {slow / fast:.0f} times PyBullet")

    for margin in (0, 1):
        error = model.evaluate(tasks, solutions, margin).fitness - reference
        median, tenth = np.percentile(np.abs(error), [50, 90]) * 100
        print(
            f"margin {margin}: median error {median:.1f} cm, 90th percentile {tenth:.1f} cm, "
            f"mean signed {error.mean() * 100:+.1f} cm; over {FAR_OFF} m too high "
            f"{np.mean(error > FAR_OFF):.0%}, too low {np.mean(error < -FAR_OFF):.0%}"
        )


if __name__ == "__main__":
    main()
