"""The error of `Walker.odometry` over a winding path, beside that of the summed commands."""

import argparse
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.walking.after_a_fall import step
from benchmarks.walking.course import strike, stuck_or_limp
from benchmarks.walking.judge import bumpy_ground, loaded, workers
from benchmarks.walking.odd_robots import with_servos
from monet_ros import Walker
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Engine

SECONDS, SOFTER, PUSH = 30, 0.7, 0.25  # the last in √(g · leg length): 0.5 m/s for a Go2
DRIVES = [(1, 0, 0), (1, 0, 0), (0.8, 0, 0.4), (0.8, 0, -0.4), (0, 0.5, 0), (0.6, -0.3, 0)]
SIDE = 2.0


class Run(NamedTuple):
    seed: int
    is_broken: bool


def set_out(path: str, engine: Engine, run: Run) -> tuple[Walker, Rig, Iterator[None]]:
    """The iterator makes a tick. It breaks a joint after 3 s, and pushes every 5."""
    (archive, design), rng = loaded(path), np.random.default_rng(run.seed)
    body, walker = with_servos(design.nominal, stiffness=SOFTER), Walker(archive, thinking=0)
    ground = bumpy_ground(body.leg_length, run.seed)
    rig = Rig(engine, body, Faults.of(body, {}), ground, run.seed, walker.stand)

    def ticks() -> Iterator[None]:
        for tick in range(10**9):
            if run.is_broken and tick == 150:
                strike(rig, body, rng.choice(stuck_or_limp(body)))
            if tick % 250 == 249:
                angle, size = rng.uniform(0, math.tau), PUSH * math.sqrt(GRAVITY * body.leg_length)
                rig.push([size * math.cos(angle), size * math.sin(angle), 0])
            yield step(walker, rig)

    return walker, rig, ticks()


def errors(path: str, engine: Engine, run: Run) -> tuple[float, float, float]:
    """Of the odometry and of the commands, as shares of the path; and of the first in sigmas."""
    (walker, rig, ticks), rng = set_out(path, engine, run), np.random.default_rng([run.seed, 1])
    speed, summed, length = loaded(path)[1].cruising_speed, 0j, 0.0
    with rig:
        for _ in range(SECONDS // 3):
            forward, left, turn = rng.choice(DRIVES) * (speed, speed, 1)
            walker.drive(forward, left, turn)
            for _ in range(6):
                before = rig.position
                for _ in range(round(0.5 / TICK_SECONDS)):
                    next(ticks)
                    summed += TICK_SECONDS * complex(forward, left) * np.exp(1j * rig.yaw)
                length += math.dist(before[:2], rig.position[:2])
        end, miss = complex(*rig.position[:2]), rig.position[:2] - walker.odometry[:2]
        sigma = math.sqrt(np.trace(walker._loop.odometer.covariance.pose[:2, :2]))
        error = math.nan if rig.fell else math.hypot(*miss)
        return error / length, abs(summed - end) / length, error / sigma


def square(path: str, engine: Engine, run: Run) -> float:
    """Metres from its start, after it has steered for each corner by its odometry alone."""
    (walker, rig, ticks), speed = set_out(path, engine, run), loaded(path)[1].cruising_speed
    with rig:
        for corner in SIDE * np.array([1, 1 + 1j, 1j, 0]):
            while not rig.fell and rig.seconds < 120:
                x, y, yaw, *_ = walker.odometry
                if abs(way := (corner - complex(x, y)) * np.exp(-1j * yaw)) < 0.08:
                    break
                bearing = float(np.angle(way))
                walker.drive(0.8 * speed * max(math.cos(bearing), 0) ** 4, 0, 1.5 * bearing)
                next(ticks)
        return math.inf if rig.fell else math.hypot(*rig.position[:2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="*", default=["dog", "hexapod_ax12"])
    parser.add_argument("--engine", default="mujoco")
    parser.add_argument("--runs", type=int, default=8)
    parser.add_argument("--squares", type=int, default=4)
    options = parser.parse_args()
    for path in options.archives:
        for is_broken in (False, True):
            runs = [Run(seed, is_broken) for seed in range(options.runs)]
            found = np.array(list(workers().map(partial(errors, path, options.engine), runs)))
            own, summed, sigmas = np.nanmedian(found, axis=0)
            print(
                f"{path}, {'with an untold fault' if is_broken else 'whole'}: odometry is off by "
                f"{own:.1%} in the median and {np.nanmax(found[:, 0]):.1%} at most, which is "
                f"{sigmas:.1f} of its sigma; the commands by {summed:.1%}. "
                f"{np.isnan(found[:, 0]).sum()} of {len(runs)} fell",
                flush=True,
            )
        ends = workers().map(partial(square, path, options.engine), runs[: options.squares])
        print(
            f"{path}, broken, ends a square {', '.join(f'{m:.2f}' for m in ends)} m from its start"
        )


if __name__ == "__main__":
    main()
