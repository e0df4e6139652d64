"""The default search on 2,000 bodies, in the time of 10,000 PyBullet episodes on two workers."""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.measured_run import measured_run, task_set
from benchmarks.physics.hexapod_workers import seconds_an_episode
from monet_ros.archive.history import History

PAPERS_BEST = 0.957
WORKERS = 2


def passing_times(history: History) -> str:
    moments = {
        "fast model": history.mean_fitness > PAPERS_BEST,
        "stored": (history.stored_fitness > PAPERS_BEST) & (history.coverage > 0),
        "stored, every node filled": (history.stored_fitness > PAPERS_BEST)
        & (history.coverage == 1),
    }
    # The last time that it rises past the mark, since a few early nodes may do so by luck.
    return "; ".join(
        f"{name} {history.seconds[np.flatnonzero(~past)[-1] + 1]:.0f} s"
        if past[-1]
        else f"{name} never"
        for name, past in moments.items()
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task-sets", type=Path, help="a folder with hexapod.csv")
    parser.add_argument("--seeds", nargs="+", help="by default five, drawn at random")
    parser.add_argument("--episodes", type=int, default=10_000, help="the time, in episodes")
    parser.add_argument("--out", type=Path, default=Path(), help="a folder for the archives")
    options = parser.parse_args()

    tasks = task_set(options.task_sets, "hexapod", 2000)
    for seed in options.seeds or np.random.default_rng().integers(10**6, size=5):
        # A machine's speed drifts, and one slow timing would give the search too long.
        limit = options.episodes * np.median([seconds_an_episode(WORKERS, 60) for _ in range(3)])
        # Writing the archive and ending the process come after the time limit.
        flags = "--tasks", tasks, "--time-limit", limit - 2, "--workers", WORKERS, "--seed", seed
        archive, seconds, megabytes = measured_run(
            options.out / f"hexapod_{seed}.h5", "hexapod", *flags
        )
        print(
            f"seed {seed}: mean {archive.mean_fitness:.3f} m, "
            f"least {np.nanmin(archive.fitness):.2f} m, coverage {archive.coverage:.1%}, "
            f"{seconds:.0f} s of {limit:.0f}, {megabytes:.0f} MB, "
            f"{archive.fast_evaluations:,} fast and {archive.reference_evaluations:,} reference\n"
            f"  passes {PAPERS_BEST} m: {passing_times(archive.history)}\n"
            f"  disagreement: {archive.disagreement}",
            flush=True,
        )


if __name__ == "__main__":
    main()
