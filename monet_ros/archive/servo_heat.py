"""Whether an archive's gaits would overheat its servos."""

from typing import NamedTuple

import numpy as np

from monet_ros.archive.contents import Contents
from monet_ros.bodies.design import Design
from monet_ros.bodies.named_servos import CONTINUOUS_SHARE, NAMED_SERVOS, recognized
from monet_ros.bodies.servos import Servo


class JointHeat(NamedTuple):
    """Torques are in N·m, and rms but for the limit and the peak."""

    joint: str
    limit: float
    rating: float
    is_assumed: bool
    """Whether no continuous rating is known, so that a share of the limit stands in."""
    whole: float
    """That the gait of the body nearest to the nominal one takes."""
    most: float
    """Of any gait."""
    peak: float


def continuous_rating(servo: Servo) -> float | None:
    name = recognized(servo)
    return servo.rms_torque or (NAMED_SERVOS[name].continuous_torque if name else None)


def joint_heats(archive: Contents, whole_task: int) -> list[JointHeat]:
    if not (archive.has_legged_robot and (needs := archive.needs)):
        return []
    most, peaks = np.fmax.reduce(needs.rms_torque), np.fmax.reduce(needs.peak_torque)
    heats = []
    for number, hinge in enumerate(Design.from_description(archive.robot).nominal.hinges):
        limit, known = hinge.servo.torque, continuous_rating(hinge.servo)
        loads = needs.rms_torque[whole_task, number], most[number], peaks[number]
        rating = known or CONTINUOUS_SHARE * limit
        heats.append(JointHeat(hinge.name, limit, rating, not known, *map(float, loads)))
    return [heat for heat in heats if heat.most >= 0]


def heat_verdict(heats: list[JointHeat]) -> str:
    whole = max(heats, key=lambda heat: heat.whole / heat.rating)
    most = max(heats, key=lambda heat: heat.most / heat.rating)
    loads = (
        f"The whole robot takes up to {whole.whole / whole.rating:.0%} of a servo's continuous "
        f"rating of {whole.rating:.2g} N·m, at {whole.joint}; and the hardest gait "
        f"{most.most / most.rating:.0%}, at {most.joint}. "
    )
    if any(heat.is_assumed for heat in heats):
        loads += (
            f"That rating is assumed: {CONTINUOUS_SHARE:.0%} of the torque limit, as ROBOTIS "
            "advises for its servos. Look up your maker's. "
        )
    when = "even on the whole robot" if whole.whole > whole.rating else "after some faults"
    verdict = f"Servos are overloaded {when}, and will heat up on a long walk."
    return (
        f"{loads}{verdict if most.most > most.rating else 'No servo is overloaded.'} A rating as "
        "`rms_torque` under `servo` makes a search spare them, and `torque_share` caps their peaks."
    )
