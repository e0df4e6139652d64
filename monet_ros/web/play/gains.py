"""What adapting gains when each joint goes limp, from short walks on flat ground."""

from contextlib import ExitStack
from typing import NamedTuple

from monet_ros.archive.archive import Archive
from monet_ros.bodies.design import Design
from monet_ros.control.simulated_walk import RUN_UP_SECONDS, set_off
from monet_ros.physics.world import Engine

_SECONDS = 2.5


class AdaptationGain(NamedTuple):
    """In m/s. A robot that falls has none."""

    adapted: float
    unadapted: float

    def __str__(self) -> str:
        own, whole = (f"{speed:.2f} m/s" if speed else "a fall" for speed in self)
        return f"{own} with adaptation, and {whole} without"


def adaptation_gains(archive: Archive, engine: Engine) -> dict[str, AdaptationGain]:
    design = Design.from_description(archive.robot)

    def speed(task: dict[str, float], believed: dict[str, float]) -> float:
        with ExitStack() as closer:
            match = archive.lookup(believed)
            walk = set_off(closer, archive, design, task, match, engine, believed=believed)
            walk.run_until(RUN_UP_SECONDS)
            start = walk.pose.position[0]
            walk.run_until(_SECONDS)
        return 0.0 if walk.fell else (walk.pose.position[0] - start) / (_SECONDS - RUN_UP_SECONDS)

    tasks = {hinge.name: {f"{hinge.name}.strength": 0.0} for hinge in design.nominal.hinges}
    return {name: AdaptationGain(speed(t, t), speed(t, {})) for name, t in tasks.items()}
