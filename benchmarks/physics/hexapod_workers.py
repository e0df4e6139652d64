"""How many PyBullet episodes a second two workers score, against one."""

import argparse
import time

import numpy as np

from monet_ros.domains.built_in import get_domain
from monet_ros.search.scoring.evaluator import Evaluator


def seconds_an_episode(workers: int, episodes: int) -> float:
    """Of episodes that last all three seconds: small, even strides on the nominal body."""
    domain, rng = get_domain("hexapod"), np.random.default_rng(0)
    tasks = np.tile(domain.space.row({}), (episodes, 1))
    gaits = rng.random((episodes, domain.genes))
    gaits[:, 0::3] *= 0.3
    gaits = domain.hints.symmetry.symmetrize(gaits)
    with Evaluator(domain, workers) as evaluator:
        evaluator.evaluate(tasks[: 2 * workers], gaits[: 2 * workers])  # starts the workers
        began = time.monotonic()
        evaluator.evaluate(tasks, gaits)
        return (time.monotonic() - began) / episodes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--episodes", type=int, default=100)
    episodes = parser.parse_args().episodes
    one, two = seconds_an_episode(1, episodes), seconds_an_episode(2, episodes)
    print(f"one worker {1 / one:.2f} episodes/s, two {1 / two:.2f}: {one / two:.2f} times")


if __name__ == "__main__":
    main()
