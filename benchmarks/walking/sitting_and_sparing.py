"""How gently a robot sits, and how it walks with a knee spared to half of its usual torque."""

import argparse
from functools import partial

import numpy as np

from benchmarks.walking.after_a_fall import step
from benchmarks.walking.judge import bumpy_ground, loaded, workers
from monet_ros import Walker
from monet_ros.bodies.faults import Faults
from monet_ros.physics.engines import ENGINES
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Engine, Ground

SPEED = 0.5
SETTLING_TICKS, MEASURED_TICKS = 150, 500


def sit(path: str, engine: Engine) -> str:
    """From a walk. The power is then cut."""
    archive, design = loaded(path)
    body, walker = design.nominal, Walker(archive, thinking=0)
    walker.drive(design.cruising_speed)
    with Rig(engine, body, Faults.of(body, {}), Ground(), 0, walker.stand) as rig:
        for _ in range(100):
            step(walker, rig)
        walker.sit()
        landing = None
        for _ in range(200):
            sinking = -rig.world.state().velocity[2]
            step(walker, rig)
            landing = sinking if landing is None and rig.world.trunk_touches() else landing
        seated = rig.position
        rig.change(body, Faults.of(body, {f"{hinge.name}.strength": 0 for hinge in body.hinges}))
        for _ in range(100):
            rig.tick({})
        moved = np.linalg.norm(rig.position - seated)
    lands = "never lands" if landing is None else f"lands at {landing:.2f} m/s"
    return f"its trunk {lands}, and moves by {100 * moved:.1f} cm when the power is cut"


def spare(path: str, engine: Engine, hinge: int) -> tuple[float, float, bool]:
    """Its rms torque as a share of what it had before, the speed, and whether the robot fell."""
    archive, design = loaded(path)
    body, walker = design.nominal, Walker(archive, thinking=0)
    walker.drive(min(SPEED, design.speed))

    def walk() -> tuple[float, float]:
        for _ in range(SETTLING_TICKS):
            step(walker, rig)
        torques, start, began = [], rig.position, rig.seconds
        for _ in range(MEASURED_TICKS):
            step(walker, rig)
            torques.append(rig.world.torques()[hinge])
        return np.sqrt(np.mean(np.square(torques))), (rig.position - start)[0] / (
            rig.seconds - began
        )

    ground = bumpy_ground(body.leg_length, hinge)
    with Rig(engine, body, Faults.of(body, {}), ground, hinge, walker.stand) as rig:
        before, _ = walk()
        walker.spare(body.hinges[hinge].name, before / 2 / body.hinges[hinge].servo.torque)
        after, speed = walk()
        return after / before, speed, rig.fell or bool(walker.body)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="+")
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES[::-1])
    options = parser.parse_args()
    for path, engine in ((p, e) for p in options.archives for e in options.engines):
        print(f"{path} in {engine}: {sit(path, engine)}")
        knees = loaded(path)[1].nominal.lasts.tolist()
        shares, speeds, failed = np.array(
            list(workers().map(partial(spare, path, engine), knees))
        ).T
        print(
            f"  a spared knee gives {shares.min():.0%} to {shares.max():.0%} of its rms torque, at "
            f"{speeds.min():.2f} to {speeds.max():.2f} m/s; {failed.sum():.0f} of {len(knees)} "
            "fell or believed in a fault",
            flush=True,
        )


if __name__ == "__main__":
    main()
