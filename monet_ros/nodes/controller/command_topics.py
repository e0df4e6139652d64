"""Feeds the topics that say what a robot is to do, or what another has it do, to its stream."""

from collections.abc import Callable

from geometry_msgs.msg import Pose, Twist, TwistStamped
from rclpy.node import Node

from monet_ros.control.streaming.command_stream import CommandStream
from monet_ros.nodes.common import messages
from monet_ros.nodes.common.ports import Ports
from monet_ros.nodes.common.settings import ControllerSettings
from monet_ros.nodes.controller.either_type import EitherType
from monet_ros.nodes.controller.watched_topic import WatchedTopic


def listen(
    node: Node,
    ports: Ports,
    stream: CommandStream,
    settings: ControllerSettings,
    now: Callable[[], float],
) -> list[EitherType]:
    """It returns the topics that come in several types, which must be closed."""

    def on_cmd_vel(message: Twist | TwistStamped) -> None:
        twist = message.twist if isinstance(message, TwistStamped) else message
        stream.command(now(), twist.linear.x, twist.angular.z, twist.linear.y)

    ports.listen(Pose, "body_pose", lambda pose: stream.loop.set_posture(messages.posture(pose)))
    twists = (TwistStamped, Twist) if settings.stamped_cmd_vel else (Twist, TwistStamped)
    decided_by = "" if settings.stamped_cmd_vel is None else "stamped_cmd_vel"
    topics = [EitherType(node, ports, "cmd_vel", twists, on_cmd_vel, decided_by)]
    if settings.mode == "watch":
        topics.append(WatchedTopic(node, ports, settings.watched_commands, stream.watched, now))
    return topics
