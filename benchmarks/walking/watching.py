"""A public Go2 policy drives, and `Walker` watches, names a fault, and takes over.

The archive must be for that policy's gains: `go2_search --stiffness 20 --damping 0.5`.
"""

import argparse
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.walking import public_policy
from benchmarks.walking.course import joints_of, strike, stuck_or_limp
from benchmarks.walking.judge import bumpy_ground, loaded, workers
from monet_ros import Walker
from monet_ros.bodies.faults import Faults
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import MOST_TRUNK_SHARE, Rig

SOUND_SECONDS, AFTER_SECONDS, CRUISE = 30, 10, 0.5


class Run(NamedTuple):
    seed: int
    fault: dict[str, float]
    takes_over: bool = True


class Outcome(NamedTuple):
    seconds: float
    false_findings: int
    named_after: float
    speed: float
    """From the fault on, of a distance that ends at a fall."""
    fell: bool


def watch(options: argparse.Namespace, run: Run) -> Outcome:
    (archive, design), rng = loaded(options.archive), np.random.default_rng(run.seed)
    body, walker = (
        public_policy.as_it_was_trained(design.nominal),
        Walker(archive, thinking=options.thinking),
    )
    speed = CRUISE if run.fault else rng.uniform(0.4, 1)
    policy, blamed = public_policy.PublicPolicy(options.public_policy, speed), set[str]()
    struck_at = rng.uniform(3, 5) if run.fault else SOUND_SECONDS
    ground, named_after, start = bumpy_ground(body.leg_length, run.seed), math.inf, None
    walker.drive(CRUISE)
    with Rig("mujoco", body, Faults.of(body, {}), ground, run.seed, public_policy.STAND) as rig:
        while rig.seconds < struck_at + AFTER_SECONDS * bool(run.fault) and not rig.fell:
            if start is None and rig.seconds >= struck_at:
                start = rig.position[0]
                strike(rig, body, run.fault)
            if walker.body and start is not None and run.takes_over:
                rig.tick(walker.step(TICK_SECONDS, **rig.readings()))
            else:
                rig.tick(targets := policy.step(rig, readings := rig.readings()))
                if run.takes_over:
                    walker.watch(TICK_SECONDS, targets, **readings)
            blamed |= joints_of(walker.body) - (set() if start is None else joints_of(run.fault))
            if start is not None and joints_of(run.fault) <= joints_of(walker.body):
                named_after = min(named_after, rig.seconds - struck_at)
        metres = 0.0 if start is None else rig.position[0] - start
        fell = rig.fell or rig.trunk_share > MOST_TRUNK_SHARE
        return Outcome(rig.seconds, len(blamed), named_after, metres / AFTER_SECONDS, fell)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive")
    parser.add_argument("public_policy", help="go2_cts_150k.pt")
    parser.add_argument("--walks", type=int, default=40, help=f"sound ones, of {SOUND_SECONDS} s")
    parser.add_argument("--rounds", type=int, default=1, help="how often each fault is tried")
    parser.add_argument("--thinking", type=float, default=1)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    def outcomes(faults: list[dict[str, float]], takes_over: bool = True) -> Outcome:
        runs = [Run(options.seed + n, fault, takes_over) for n, fault in enumerate(faults)]
        return Outcome(*np.array(list(workers().map(partial(watch, options), runs))).T)

    if options.walks:
        sound = outcomes([{}] * options.walks)
        print(
            f"sound: {sound.false_findings.sum():.0f} false findings in "
            f"{sound.seconds.sum() / 60:.0f} minutes"
        )
    faults = stuck_or_limp(loaded(options.archive)[1].nominal) * options.rounds
    ours, alone = outcomes(faults), outcomes(faults, takes_over=False)
    print(
        f"{len(faults)} faults: {np.isfinite(ours.named_after).sum()} named, in "
        f"{np.median(ours.named_after):.2f} s in the median; something sound was blamed in "
        f"{np.count_nonzero(ours.false_findings)}"
    )
    for title, found in (("we take over", ours), ("the policy is left alone", alone)):
        print(f"  {title}: {found.speed.mean():.2f} m/s, {found.fell.sum():.0f} fell")


if __name__ == "__main__":
    main()
