"""What ros2_control must know of an archive's robot, of either kind."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from monet_ros.archive.archive import Archive
from monet_ros.bodies.body import Orientation
from monet_ros.bodies.design import Design
from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bringup.inertials import scored_urdf
from monet_ros.bringup.plugins import Plugin, mock_in_place_of, unitree
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.errors import InputError
from monet_ros.gaits.tables.robot_description import Held, Robot
from monet_ros.physics.robots import base_link

KINDS = "mock", "unitree"

_SETTINGS = ("stiffness", "damping", "torque_limit")
_MOST_BODIES_TRIED = 200


class Actuator(NamedTuple):
    joint: str
    lower: float
    upper: float
    stand: float
    velocity: float
    effort: float
    settings: dict[str, float]
    """What its motor must be set to."""


class Hardware(NamedTuple):
    urdf: str
    """Of the whole robot: the joints of a lost leg are still commanded."""
    actuators: tuple[Actuator, ...]
    """In the order in which they are commanded."""
    root: str
    size: float
    """Roughly, in metres."""
    level: Orientation = (0.0, 0.0, 0.0, 1.0)
    """The root link's orientation while the robot stands."""
    is_for_simulation: bool = False
    plugin: Plugin = Plugin()

    @property
    def joints(self) -> list[str]:
        return [actuator.joint for actuator in self.actuators]

    def setting(self, name: str) -> list[float]:
        return [float(actuator.settings.get(name, 0)) for actuator in self.actuators]

    @property
    def imu(self) -> str:
        """A sensor may not share a joint's name."""
        name = self.plugin.imu or "imu"
        while name in self.joints:
            name += "_sensor"
        return name


def hardware_of(archive: Archive, kind: str = "mock") -> Hardware:
    """`kind` is one of `KINDS`."""
    hardware = _legged(archive) if archive.has_legged_robot else _templated(archive)
    if kind == "unitree":
        body = Design.from_description(archive.robot).nominal if archive.has_legged_robot else None
        return hardware._replace(plugin=unitree(body))
    return hardware._replace(plugin=mock_in_place_of(hardware.urdf))


def _legged(archive: Archive) -> Hardware:
    robots = from_archive(archive).robots
    design, motors = robots.design, robots.motors
    body = design.nominal
    actuators = tuple(
        Actuator(
            *(joint.name, joint.lower, joint.upper, joint.stand),
            *(joint.servo.speed, joint.servo.torque),
            {name: getattr(motors, name)[number] for name in _SETTINGS},
        )
        for number, joint in enumerate(body.joints)
    )
    root = base_link(design, {})
    return Hardware(
        scored_urdf(design), actuators, root, 2 * body.leg_length, body.root_orientation
    )


def _templated(archive: Archive) -> Hardware:
    robot = Robot.from_description(archive.robot)
    actuators = tuple(
        Actuator(joint.name, joint.lower, joint.upper, joint.rest, joint.velocity, joint.effort, {})
        for joint in (*robot.joints, *robot.parked)
    )
    for task in _bodies(archive):
        urdf = robot.urdf(task)
        present = {tag.get("name") for tag in parse_xml(urdf, "the URDF").findall("joint")}
        if not (missing := [a.joint for a in actuators if a.joint not in present]):
            is_held = isinstance(robot.playback, Held)
            return Hardware(urdf, actuators, base_link(robot, task), 0.5, is_for_simulation=is_held)
    raise InputError(
        f"no body of the archive has every joint that is commanded, such as {missing[0]:.100}. "
        "Fix one build under `arguments`, and optimise again"
    )


def _bodies(archive: Archive) -> Iterator[dict[str, float]]:
    """The nominal body, then those with parts that it lacks."""
    yield {}
    switches = [parameter.name for parameter in archive.space.parameters if parameter.switch]
    tasks = list(islice(map(archive.space.named, archive.tasks), _MOST_BODIES_TRIED))
    for values in dict.fromkeys(tuple(task[name] for name in switches) for task in tasks):
        yield dict(zip(switches, values, strict=True))
    yield from tasks
