"""Each joint's servo: from the config, else from the file, else from its weight and size."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.named_servos import NAMED_SERVOS
from monet_ros.bodies.reading.choices import ServoChoice
from monet_ros.bodies.reading.layout import JointMotor
from monet_ros.bodies.reading.notes import listed
from monet_ros.bodies.reading.tags import UrdfJoint
from monet_ros.bodies.servos import Servo
from monet_ros.errors import InputError

CONFIG, FILE, ESTIMATE = "config", "file", "estimate"
SLOWEST = 1.0
"""A speed under this many rad/s is a placeholder: no robot could walk with it."""
FASTEST, STRONGEST = 100.0, 1000.0
"""So are a speed and an effort from these on."""
_SLUGGISH = 0.35  # radians in √(leg length / g); an AX-12A on a hexapod turns 0.9
_MIGHTY = 5  # times the robot's weight on one stretched leg; real ones have under 1.5
_NEXT_TO_NONE = 1e-6
_HEAVY = 16.0  # kg; heavier robots have geared drives, which are run stiffer


class RobotScale(NamedTuple):
    """What estimates scale with. Their factors give a Unitree A1 the gains that it is run with."""

    mass: float
    leg_length: float
    is_sprawled: bool

    @property
    def torque(self) -> float:
        return self.mass * GRAVITY * self.leg_length

    @property
    def seconds(self) -> float:
        return math.sqrt(self.leg_length / GRAVITY)


def find_motor(
    joint: UrdfJoint, choices: Sequence[ServoChoice], build: RobotScale, torque_share: float
) -> tuple[JointMotor, dict[str, str]]:
    """With the source of each figure that is not `Servo`'s default."""
    values, sources = _chosen(joint.name, choices)

    def offer(figures: Mapping[str, float], source: str) -> None:
        for key in figures.keys() - values.keys():
            values[key], sources[key] = figures[key], source

    def estimate(**figures: float) -> None:
        offer({key: float(f"{value:.2g}") for key, value in figures.items()}, ESTIMATE)

    offer({key: x for key, x in joint.servo.items() if x or key == "damping"}, FILE)
    if 0 < joint.effort < min(STRONGEST, 20 * build.torque):
        offer({"torque": joint.effort}, FILE)
    if SLOWEST <= joint.velocity < FASTEST:
        offer({"speed": joint.velocity}, FILE)
    estimate(torque=0.35 * build.torque, speed=(1 if build.is_sprawled else 4) / build.seconds)
    # Many files hold friction and damping that were tuned to calm Gazebo, and would stall a motor.
    if 0 < joint.damping * values["speed"] < values["torque"]:
        offer({"drag": joint.damping}, FILE)
    if 0 < joint.friction < 0.05 * values["torque"]:
        offer({"friction": joint.friction}, FILE)
    firmness = 1.5 if build.is_sprawled else 0.6 * max(1, build.mass / _HEAVY) ** 0.5
    least = firmness * build.torque
    estimate(stiffness=min(max(least, 1.2 * values["torque"]), 2.5 * least))
    estimate(
        damping=0.125 * build.seconds * values["stiffness"],
        drag=0,
        armature=0.0046 * build.mass * build.leg_length**2,
        friction=min(0.0037 * build.torque, 0.03 * values["torque"]),
    )
    from_file = tuple(key for key in ("torque", "speed") if sources[key] == FILE)
    motor = {"servo": values, "from_file": from_file, "torque_share": torque_share}
    return JointMotor.model_validate(motor), sources


def placeholder_doubts(
    joints: Sequence[UrdfJoint], sources: Mapping[str, Mapping[str, str]], build: RobotScale
) -> Iterator[str]:
    def taken(figure: str, source: str) -> list[UrdfJoint]:
        return [joint for joint in joints if sources[joint.name][figure] == source]

    if slow := [joint for joint in taken("speed", ESTIMATE) if 0 < joint.velocity < SLOWEST]:
        yield (
            f"{listed(joint.name for joint in slow)}: {slow[0].velocity:g} rad/s is too slow to "
            "walk, and is taken for a placeholder. Give the real speed under `servo`"
        )
    if slow := [j for j in taken("speed", FILE) if j.velocity * build.seconds < _SLUGGISH]:
        yield (
            f"{listed(joint.name for joint in slow)}: the file's {slow[0].velocity:g} rad/s looks "
            "like a placeholder, at which it will crawl. Give the real speed under `servo`"
        )
    if strong := [j for j in taken("torque", FILE) if j.effort > _MIGHTY * build.torque]:
        yield (
            f"{listed(joint.name for joint in strong)}: the file's {strong[0].effort:g} N·m looks "
            f"like a placeholder, for {build.mass:.3g} kg. Give the real torque under `servo`"
        )


def _chosen(joint: str, choices: Sequence[ServoChoice]) -> tuple[dict[str, float], dict[str, str]]:
    """The figures that the config gives, and their sources. The last choice wins."""
    values: dict[str, float] = {}
    sources: dict[str, str] = {}
    for choice in reversed(choices):
        given = {key: float(value) for key, value in choice.items() if key != "name"}
        values, sources = given | values, dict.fromkeys(given, CONFIG) | sources
        if name := str(choice.get("name", "")):
            named = NAMED_SERVOS[name].figures(values)
            values, sources = named | values, dict.fromkeys(named, name) | sources
    if values.pop("voltage", 0) and not any("name" in choice for choice in choices):
        raise InputError(f"servo: a voltage needs the servo's name, which {joint} lacks")
    return values, sources


def servo_of(motor: JointMotor, joint: UrdfJoint) -> Servo:
    """On one body, whose URDF may give other figures than the nominal one."""
    filed = {"torque": joint.effort, "speed": joint.velocity}
    own = {str(key): min(max(filed[key], _NEXT_TO_NONE), STRONGEST) for key in motor.from_file}
    own["torque"] = motor.torque_share * own.get("torque", motor.servo.torque)
    return motor.servo.model_copy(update=own)
