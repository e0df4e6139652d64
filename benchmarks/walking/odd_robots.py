"""Robots that are not their model: what they believe while sound, and once a joint fails."""

import argparse
import math
from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.walking.course import joints_of, strike, stuck_or_limp
from benchmarks.walking.judge import bumpy_ground, loaded, workers
from monet_ros import Walker
from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.faults import Faults
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Ground, Stairs

SOUND_SECONDS, SECONDS_TO_NAME = 30, 3
DRIVES = [(1, 0, 0)] * 3 + [(0.5, 0, 0.5), (0, 0.4, 0), (-0.5, 0, 0), (0, 0, -0.6), (0, 0, 0)]
RIGID_GAIN, RIGID_LAG = 10, 0.05
"""Gazebo's position interface is a stiff loop on speed, which lags by that many seconds."""


class Oddities(NamedTuple):
    """How one robot differs from its model. The first four are factors."""

    stiffness: float = 1.0
    damping: float = 1.0
    friction: float = 1.0
    battery: float = 1.0
    spread: float = 0.0
    """Of the stiffness, from joint to joint."""
    backlash: float = 0.0
    delay: float = TICK_SECONDS
    orientation_noise: float = 0.0
    orientation_lag: float = 0.0
    is_rigid: bool = False

    @classmethod
    def drawn(cls, rng: np.random.Generator) -> "Oddities":
        """About three at once, each of them at an end of its range half of the time."""
        ranges = {
            "stiffness": (0.5, 2),
            "damping": (0.5, 2),
            "friction": (1, 4),
            "battery": (1, 0.7),
        }
        ranges |= {"spread": (0, 0.25), "backlash": (0, math.radians(2)), "delay": (0.02, 0.1)}
        ranges |= {"orientation_noise": (0, 0.01), "orientation_lag": (0, 0.04)}
        odd: dict[str, Any] = {}
        for name, (usual, end) in ranges.items():
            share = rng.uniform(-0.5, 1.5) if usual == 0.5 else rng.uniform(0, 2)
            if rng.random() < (0.55 if name == "stiffness" else 0.3):
                odd[name] = round(usual + min(max(share, 0), 1) * (end - usual), 3)
        if rng.random() < 0.1:
            odd = {k: v for k, v in odd.items() if k.startswith("orient")} | {"is_rigid": True}
        return cls(**odd)

    def __str__(self) -> str:
        pairs = zip(self._fields, self, Oddities(), strict=True)
        return " ".join(f"{name}={value:g}" for name, value, usual in pairs if value != usual)


def with_servos(body: Body, **factors: float | Floats) -> Body:
    """With some of its servos' figures multiplied. The backlash is set."""
    described = body.model_dump()
    hinges = [hinge for leg in described["legs"] for hinge in leg["hinges"]]
    for name, factor in factors.items():
        for hinge, own in zip(hinges, np.broadcast_to(factor, len(hinges)).tolist(), strict=True):
            hinge["servo"][name] = own * (1 if name == "backlash" else hinge["servo"][name])
    return Body.model_validate(described)


def odd_body(body: Body, odd: Oddities, rng: np.random.Generator) -> Body:
    stiffness = odd.stiffness * (1 + odd.spread * rng.uniform(-1, 1, len(body.hinges)))
    if odd.is_rigid:
        described = body.model_dump()
        for servo in (hinge["servo"] for leg in described["legs"] for hinge in leg["hinges"]):
            gain = RIGID_GAIN * servo["stiffness"]
            servo |= {"stiffness": gain, "damping": RIGID_LAG * gain, "drag": 0}
        return Body.model_validate(described)
    motor = {"stiffness": odd.battery * stiffness, "damping": odd.battery * odd.damping}
    gears = {"friction": odd.friction, "backlash": odd.backlash, "drag": odd.damping**0.5}
    changed = with_servos(body, torque=odd.battery, **motor, **gears)
    return changed.model_copy(update={"delay": (odd.delay, odd.delay)})


def ground_of(path: str, seed: int) -> Ground:
    design, rng = loaded(path)[1], np.random.default_rng([seed, 2])
    assert design.terrain is not None
    seed, kind = int(rng.integers(10**6)), rng.choice(["flat", "bumps", "bumps", "stairs", "ramp"])
    if kind == "stairs":
        return Ground(seed=seed, stairs=Stairs(rng.uniform(0.3, 1) * design.terrain.step))
    slope = math.tan(math.radians(rng.uniform(0.4, 1) * design.terrain.slope)) * rng.choice([-1, 1])
    if kind == "ramp":
        return Ground(0.9, slope=(slope, 0), seed=seed)
    return bumpy_ground(design.nominal.leg_length * (kind == "bumps"), seed)


def outing(path: str, seed: int, walker: Walker) -> Iterator[Rig]:
    """Tick by tick, for ever. It goes straight over stairs, and else changes its mind at times."""
    design, rng = loaded(path)[1], np.random.default_rng(seed)
    odd = Oddities.drawn(rng)
    body, ground, speed = (
        odd_body(design.nominal, odd, rng),
        ground_of(path, seed),
        design.cruising_speed,
    )
    past: deque = deque(maxlen=1 + round(odd.orientation_lag / TICK_SECONDS))
    with Rig("mujoco", body, Faults.of(body, {}), ground, seed, walker.stand) as rig:
        while True:
            staircase = rig.world.terrain.staircase
            is_straight = staircase and not staircase.is_behind(rig.position)
            walker.drive(*rng.choice(DRIVES[: 1 if is_straight else None]) * (speed, speed, 1))
            rig.push([*rng.uniform(-0.12, 0.12, 2) * math.sqrt(GRAVITY * body.leg_length), 0])
            for _ in range(rng.integers(100, 400)):
                readings = rig.readings()
                past.append(readings["orientation"])
                readings["orientation"] = past[0]
                if odd.orientation_noise:
                    noise = Rotation.from_rotvec(rng.normal(0, odd.orientation_noise, 3))
                    readings["orientation"] = (Rotation.from_quat(past[0]) * noise).as_quat()
                rig.tick(walker.step(TICK_SECONDS, **readings))
                yield rig


class Outcome(NamedTuple):
    seconds: float
    """Of sound walking."""
    false_findings: list[str]
    fell: bool
    falls_without_adapting: bool
    """Tried only where a false finding came before a fall: until one, the two walk alike."""
    named_after: float = math.nan
    """Seconds, for the fault that ended the run. NaN if it did not get that far."""


def run(path: str, has_fault: bool, seed: int) -> Outcome:
    archive, rng = loaded(path)[0], np.random.default_rng([seed, 1])
    walker, false = Walker(archive, thinking=0), dict[str, str]()
    seconds = rng.uniform(3, 6) if has_fault else SOUND_SECONDS
    for rig in (ticks := outing(path, seed, walker)):
        for name, value in walker.body.items():
            false.setdefault(
                name.rpartition(".")[0] or name, f"{name}={value:g} at {rig.seconds:.1f} s"
            )
        if rig.fell or (rig.seconds >= seconds and walker.state == "walking"):
            break
    outcome = Outcome(rig.seconds, list(false.values()), rig.fell, rig.fell)
    if rig.fell and false:
        for other in outing(path, seed, Walker(archive, adapt=False)):
            if other.fell or other.seconds >= seconds:
                return outcome._replace(falls_without_adapting=other.fell)
    return (
        with_a_fault(path, outcome, walker, ticks, rng) if has_fault and not rig.fell else outcome
    )


def with_a_fault(
    path: str, outcome: Outcome, walker: Walker, ticks: Iterator[Rig], rng: np.random.Generator
) -> Outcome:
    rig = next(ticks)
    fault, named_after = strike(rig, rig.body, rng.choice(stuck_or_limp(rig.body))), math.inf
    for rig in ticks:
        walker.drive(loaded(path)[1].cruising_speed)
        if joints_of(fault) <= joints_of(walker.body):
            named_after = rig.seconds - outcome.seconds
        if math.isfinite(named_after) or rig.seconds > outcome.seconds + SECONDS_TO_NAME:
            break
    wrong = [
        f"then {name} for {next(iter(fault))}" for name in joints_of(walker.body) - joints_of(fault)
    ]
    missed = [f"missed {list(fault)[-1]}" + " as it fell" * rig.fell] * math.isinf(named_after)
    return outcome._replace(
        named_after=named_after, false_findings=outcome.false_findings + wrong + missed
    )


def outcomes_of(path: str, has_fault: bool, seeds: range) -> list[Outcome]:
    outcomes = list(workers().map(partial(run, path, has_fault), seeds))
    for seed, outcome in zip(seeds, outcomes, strict=True):
        if remarks := outcome.false_findings + [f"fell at {outcome.seconds:.0f} s"] * outcome.fell:
            rng = np.random.default_rng(seed)
            odd, (_, bumps, (slope, _), _, stairs) = Oddities.drawn(rng), ground_of(path, seed)
            where = f"bumps={bumps:.2f} slope={slope:.2f} rise={stairs.rise:.2f}"
            print(f"  seed {seed}, {odd} {where}: {'; '.join(remarks)}")
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="+")
    parser.add_argument("--walks", type=int, default=45, help=f"of {SOUND_SECONDS} s, each sound")
    parser.add_argument("--faults", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0, help="the first")
    options = parser.parse_args()
    for number, path in enumerate(options.archives):
        first = options.seed + number * (options.walks + options.faults)
        sound = outcomes_of(path, False, range(first, first := first + options.walks))
        faulty = outcomes_of(path, True, range(first, first + options.faults))
        times = np.array([one.named_after for one in faulty if not math.isnan(one.named_after)])
        print(
            f"{path}: {sum(one.seconds for one in sound) / 60:.1f} minutes sound, with "
            f"{sum(len(one.false_findings) for one in sound)} false findings; "
            f"{sum(one.fell for one in sound)} of {len(sound)} walks fell, "
            f"{sum(one.fell and not one.falls_without_adapting for one in sound)} of them only as "
            f"it adapts. {np.isfinite(times).sum()} of {len(times)} faults were named, in "
            f"{np.median(times) if len(times) else math.nan:.2f} s in the median",
            flush=True,
        )


if __name__ == "__main__":
    main()
