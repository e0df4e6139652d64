"""Getting up from lying; and five minutes of hard pushes, with getting up and without."""

import argparse
import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.walking.course import strike, stuck_or_limp
from benchmarks.walking.judge import bumpy_ground, loaded, workers
from monet_ros import Walker
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.faults import Faults
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.engines import ENGINES
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Engine, Ground

SECONDS_TO_GET_UP, WALKING_SECONDS = 20, 4
LOCK_SWING = 0.3  # radians from standing, within which a walking joint locks
KNOCK = 2.0  # in √(g · leg length): 4 m/s for a Go2
SECONDS_BETWEEN_KNOCKS = 40


class Drop(NamedTuple):
    fault: dict[str, float]
    seed: int


def step(walker: Walker, rig: Rig) -> None:
    rig.tick(walker.step(TICK_SECONDS, **rig.readings()))


def seconds_to_get_up(path: str, engine: Engine, drop: Drop) -> float:
    """Infinite unless it then walks on at half of its cruising speed. It is told of its fault."""
    (archive, design), rng = loaded(path), np.random.default_rng(drop.seed)
    body, walker = design.nominal, Walker(archive, thinking=0)
    walker.report(drop.fault)
    pose = {h.name: rng.uniform(max(h.lower, -math.pi), min(h.upper, math.pi)) for h in body.hinges}
    roll = (1 + drop.seed % 3) * math.pi / 2 + rng.uniform(-0.2, 0.2)
    with Rig(engine, body, Faults.of(body, drop.fault), Ground(), drop.seed) as rig:
        rig.put_down(Rotation.from_euler("xz", [roll, rng.uniform(0, math.tau)]), pose)
        for _ in range(50):
            rig.tick(pose)
        began = rig.seconds
        step(walker, rig)
        walker.get_up()
        while walker.state != "standing" and rig.seconds - began < SECONDS_TO_GET_UP:
            step(walker, rig)
            if walker.state == "fallen" and not walker.warnings:  # it toppled as it settled
                walker.get_up()
        seconds, start, rig.fell = rig.seconds - began, rig.position, walker.state != "standing"
        walker.drive(design.cruising_speed)
        while not rig.fell and rig.seconds < began + seconds + WALKING_SECONDS:
            step(walker, rig)
        speed = np.linalg.norm(rig.position - start) / WALKING_SECONDS
    return seconds if not rig.fell and speed > design.cruising_speed / 2 else math.inf


def drops_of(body: Body, rounds: int, rng: np.random.Generator) -> dict[str, list[Drop]]:
    def placed(fault: dict[str, float]) -> dict[str, float]:
        locked = [hinge for hinge in body.hinges if f"{hinge.name}.locked" in fault]
        angles = {h: h.stand + rng.uniform(-LOCK_SWING, LOCK_SWING) for h in locked}
        return fault | {f"{h.name}.angle": min(max(q, h.lower), h.upper) for h, q in angles.items()}

    faults = {
        "whole": [{}] * 12,
        "locked or limp": stuck_or_limp(body),
        "a lost leg": [{f"{hinge.name}.lost": 1.0} for hinge in body.hinges],
    }
    first = int(rng.integers(10**6))
    return {
        title: [
            Drop(placed(fault), first + number + 1000 * turn)
            for turn in range(rounds)
            for number, fault in enumerate(own)
        ]
        for title, own in faults.items()
    }


def distance_walked(path: str, engine: Engine, seconds: float, run: tuple[int, bool]) -> str:
    """Two joints fail, untold, after a fifth and after three fifths of the time."""
    (archive, design), (seed, gets_up) = loaded(path), run
    body, walker, rng = design.nominal, Walker(archive, thinking=0.25), np.random.default_rng(seed)
    by_leg = np.split(np.array(stuck_or_limp(body)), 2 * body.firsts[1:-1])
    faults = [rng.choice(by_leg[leg]) for leg in rng.choice(len(by_leg), 2, replace=False)]
    ticks, fault, metres, falls = round(seconds / TICK_SECONDS), {}, 0.0, 0
    strikes = dict(zip((ticks // 5, 3 * ticks // 5), faults, strict=True))
    ground = bumpy_ground(body.leg_length, seed)
    walker.drive(design.cruising_speed)
    with Rig(engine, body, Faults.of(body, {}), ground, seed, walker.stand) as rig:
        for tick in range(ticks):
            if tick in strikes:
                fault |= strike(rig, body, strikes[tick])
                rig.change(body, Faults.of(body, fault))
            if tick % round(SECONDS_BETWEEN_KNOCKS / TICK_SECONDS) == 1000:
                side = rig.yaw + rng.choice([-1, 1]) * math.pi / 2
                size = KNOCK * math.sqrt(GRAVITY * body.leg_length)
                rig.push([size * math.cos(side), size * math.sin(side), 0])
            state, before = walker.state, rig.position
            step(walker, rig)
            heading = math.cos(rig.yaw), math.sin(rig.yaw), 0
            metres += (state == "walking") * (rig.position - before) @ heading
            falls += walker.state == "fallen" and state in ("walking", "standing")
            if walker.state == "fallen" and gets_up:
                walker.get_up()
            elif walker.state == "fallen" and np.linalg.norm(rig.position - before) < 1e-6:
                break
    return f"{metres:.0f} m, {falls} falls"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="+")
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES[::-1])
    parser.add_argument("--rounds", type=int, default=3, help="how often each fault is dropped")
    parser.add_argument("--courses", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=300, help="of each course")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for path, engine in ((p, e) for p in options.archives for e in options.engines):
        rng = np.random.default_rng(options.seed)
        for title, drops in drops_of(loaded(path)[1].nominal, options.rounds, rng).items():
            if seconds := list(workers().map(partial(seconds_to_get_up, path, engine), drops)):
                print(
                    f"{path} in {engine}, {title}: {np.isfinite(seconds).sum()} of {len(drops)} "
                    f"got up and walked on, in {np.median(seconds):.1f} s in the median",
                    flush=True,
                )
        for seed in range(options.seed, options.seed + options.courses):
            course = partial(distance_walked, path, engine, options.seconds)
            with_it, without = workers().map(course, [(seed, True), (seed, False)])
            print(f"{path} in {engine}, course {seed}: {with_it}; without getting up, {without}")


if __name__ == "__main__":
    main()
