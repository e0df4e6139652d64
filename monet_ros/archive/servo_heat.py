"""Whether an archive's gaits would overheat its servos."""

from typing import NamedTuple

import numpy as np

from monet_ros.archive.contents import Contents
from monet_ros.bodies.design import Design
from monet_ros.bodies.named_servos import NAMED_SERVOS, recognized
from monet_ros.bodies.servos import Servo


class JointHeat(NamedTuple):
    """Torques are rms, in N·m."""

    joint: str
    rating: float | None
    whole: float
    """That the gait of the body nearest to the nominal one takes."""
    most: float
    """Of any gait."""


def continuous_rating(servo: Servo) -> float | None:
    name = recognized(servo)
    return servo.rms_torque or (NAMED_SERVOS[name].continuous_torque if name else None)


def joint_heats(archive: Contents, whole_task: int) -> list[JointHeat]:
    if not (archive.has_legged_robot and archive.needs):
        return []
    hinges, rms = Design.from_description(archive.robot).nominal.hinges, archive.needs.rms_torque
    rows = zip(hinges, rms[whole_task].tolist(), np.fmax.reduce(rms).tolist(), strict=False)
    return [JointHeat(h.name, continuous_rating(h.servo), *own) for h, *own in rows if own[1] >= 0]


def heat_verdict(heats: list[JointHeat]) -> str:
    rated = [heat for heat in heats if heat.rating]
    if not rated:
        return (
            "No continuous rating is known for these motors: hold the rms torques against their "
            "maker's. Give it as `rms_torque` under `servo`, and the search spares them."
        )
    whole = max(rated, key=lambda heat: heat.whole / (heat.rating or 1))
    most = max(rated, key=lambda heat: heat.most / (heat.rating or 1))
    assert whole.rating
    assert most.rating
    loads = (
        f"The whole robot takes up to {whole.whole / whole.rating:.0%} of a servo's continuous "
        f"rating of {whole.rating:.2g} N·m, at {whole.joint}; and the hardest gait "
        f"{most.most / most.rating:.0%}, at {most.joint}. "
    )
    if most.most <= most.rating:
        return loads + "No servo is overloaded."
    when = "even on the whole robot" if whole.whole > whole.rating else "after some faults"
    return (
        f"{loads}Servos are overloaded {when}, and will heat up on a long walk. `rms_torque` under "
        "`servo` makes a search spare them, and `torque_share` caps their peaks."
    )
