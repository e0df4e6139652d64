"""`hexapod_ax12` on bodies drawn anew, with no, one and two legs lost."""

import argparse
import itertools

import numpy as np

from benchmarks.walking.judge import Case, loaded, summary, walk_all
from monet_ros.physics.engines import ENGINES

CRAWLING = 0.10  # m/s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", default="hexapod_ax12")
    parser.add_argument("--walks", type=int, default=30, help="for each number of lost legs")
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES)
    options = parser.parse_args()
    _, design = loaded(options.archive)
    rng, hips = np.random.default_rng(2026), [leg.hinges[0].name for leg in design.nominal.legs]
    for count in range(3):
        losses = itertools.cycle(itertools.combinations(hips, count))
        tasks = [
            {
                name: rng.uniform(length.low, length.high)
                for name, length in design.variables.items()
            }
            | {f"{hip}.lost": 1 for hip in lost}
            for lost in itertools.islice(losses, options.walks)
        ]
        for engine, has_bumps in itertools.product(options.engines, (False, True)):
            outcomes = walk_all(
                Case(options.archive, engine, task, (design.speed, 0, 0), has_bumps, seed)
                for seed, task in enumerate(tasks)
            )
            moving = np.mean(outcomes.ahead > CRAWLING)
            print(
                f"{count} lost, {engine:8} {'bumps' if has_bumps else 'flat '} "
                f"{summary(outcomes)}, {moving:.0%} above {CRAWLING} m/s",
                flush=True,
            )


if __name__ == "__main__":
    main()
