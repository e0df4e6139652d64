"""What the gaits, the policy and the graph are each worth, on one core and one budget."""

import argparse
import tempfile
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import numpy as np

import monet_ros
from benchmarks.walking import abilities
from benchmarks.walking.course import Contender
from benchmarks.walking.judge import loaded
from monet_ros.search.algorithms.robust import algorithm, policy_schedule
from monet_ros.search.algorithms.robust.strategies import Strategies
from monet_ros.search.config import read_config

COURSE = "--speeds 1.5 --rises 0.12 --slopes --pushes --walks 6 --broken-speeds 0.5 --broken-rises"

# What each variant changes in the search. Without sharing, every gait starts from a plain trot.
VARIANTS = {
    "both": [],
    "the gaits alone": [],
    "the policy over one plain gait": [
        (Strategies, "merged", lambda self, *_: self),
        (policy_schedule, "_HEAD_START_TRIALS", 0),
        (policy_schedule, "_EPISODES_A_TRIAL", 100),
        (algorithm, "_MOST_FOR_ROOT", 0),
    ],
    "both, with no sharing": [
        (algorithm, "_TRANSFER_INTERVAL", np.inf),
        (algorithm, "_MOST_FOR_ROOT", -1),
    ],
}


def search(config: str, variant: str, seed: int, seconds: float, output: Path) -> None:
    domain = read_config(config).domain.as_config()
    domain |= {"residual_policy": variant != "the gaits alone", "get_up": False}
    with ExitStack() as stack:
        for change in VARIANTS[variant]:
            stack.enter_context(patch.object(*change))
        monet_ros.optimize(domain, time_limit=seconds, seed=seed, output=output, workers=1)


def judge(path: str) -> str:
    options = abilities.parser().parse_args([path, *COURSE.split()])
    archive, design = loaded(path)
    cells = [f"fitness {archive.mean_fitness:.3f}"]
    for part in abilities.PARTS.values():
        for title, attempts, words in part(options, design.nominal, np.random.default_rng(0)):
            results = abilities.results_of(Contender(path, "mujoco", thinking=0), attempts)
            cells.append(f"{title}: {words(results)} of {len(attempts)}")
    return "; ".join(cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", help="of a legged robot, with a speed of 1.5 and a terrain")
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--seconds", type=float, default=300)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for seed in options.seeds:
            for variant in options.variants:
                output = Path(folder, f"{variant} {seed}.h5")
                search(options.config, variant, seed, options.seconds, output)
                print(f"{variant}, seed {seed}: {judge(str(output))}", flush=True)


if __name__ == "__main__":
    main()
