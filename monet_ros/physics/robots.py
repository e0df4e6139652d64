"""The two kinds of robot that an archive may carry, and what a simulation needs of either."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias
from xml.etree import ElementTree

from monet_ros.bodies.templated import Task
from monet_ros.gaits.tables.robot import Robot
from monet_ros.physics.build import Build

if TYPE_CHECKING:
    from monet_ros.bodies.design import Design

AnyRobot: TypeAlias = "Robot | Design"


def robot_from(description: Mapping[str, str]) -> AnyRobot:
    if "legged" not in description:
        return Robot.from_description(description)
    from monet_ros.bodies.design import Design

    return Design.from_description(description)


def joint_names(robot: AnyRobot, task: Task) -> list[str]:
    if isinstance(robot, Robot):
        return robot.joint_names
    return [joint.name for joint in robot.body(task).joints]


def build(robot: AnyRobot, task: Task) -> Build:
    if not isinstance(robot, Robot):
        return Build.of(robot.body(task), task)
    from monet_ros.physics.bullet.reading import read_build

    return read_build(robot, task)


def base_link(robot: AnyRobot, task: Task) -> str:
    """The name of the frame whose pose a simulation gives."""
    if isinstance(robot, Robot):
        return "base_link"
    urdf = ElementTree.fromstring(robot.urdf(task))
    children = {child.get("link") for child in urdf.findall("joint/child")}
    names = [link.get("name", "") for link in urdf.findall("link")]
    return next((name for name in names if name not in children), "base_link")
