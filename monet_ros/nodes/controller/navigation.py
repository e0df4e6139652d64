"""Publishes what a navigation stack needs: odometry, its transform, and a limit on speed."""

import math

import numpy as np
from geometry_msgs.msg import Point, Quaternion, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_msgs.msg import Header

from monet_ros.control.estimation.root_odometry import root_odometry
from monet_ros.control.health import Health
from monet_ros.control.loop import ControlLoop
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.nodes.common.transforms import NO_TF, TransformPublisher

try:
    from nav2_msgs.msg import SpeedLimit
except ImportError:
    SpeedLimit = None

_CREEP = 0.001  # m/s, as Nav2 takes a limit of 0 for none


class NavigationPublishers:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._odom = node.create_publisher(Odometry, "~/odom", 10)
        self._limit = (
            node.create_publisher(SpeedLimit, "speed_limit", LATCHED) if SpeedLimit else None
        )
        self._tf: TransformPublisher | None = None
        self._frames, self._limit_sent = ("odom", ""), (math.nan, 0)

    def configure(self, root_link: str, prefix: str, publishes_tf: bool) -> None:
        self._frames = f"{prefix}odom", f"{prefix}{root_link}"
        self._tf = (self._tf or TransformPublisher(self._node)) if publishes_tf else None

    def describe(self, health: Health) -> None:
        if self._tf and not self._tf.is_possible:
            health.warnings.append(f"publish_tf is set, but {NO_TF}")

    def publish(self, loop: ControlLoop) -> None:
        header = Header(stamp=self._node.get_clock().now().to_msg(), frame_id=self._frames[0])
        if self._tf or self._odom.get_subscription_count():
            self._publish_odometry(loop, header)
        if self._limit:
            # Nav2 does not ask for the last one, so each new subscriber is sent it again.
            due = max(loop.top_speeds.forward, _CREEP), self._limit.get_subscription_count()
            if due != self._limit_sent:
                self._limit_sent = due
                self._limit.publish(SpeedLimit(header=header, percentage=False, speed_limit=due[0]))

    def _publish_odometry(self, loop: ControlLoop, header: Header) -> None:
        root = root_odometry(loop.odometer, loop.attitude, loop.playback.root_pose)
        message = Odometry(header=header, child_frame_id=self._frames[1])
        pose, twist = message.pose, message.twist
        pose.pose.position = Point(**_named(root.position))
        pose.pose.orientation = Quaternion(**_named(root.orientation))
        twist.twist.linear, twist.twist.angular = (Vector3(**_named(v)) for v in root.velocity)
        pose.covariance, twist.covariance = (
            root.pose_covariance.ravel(),
            root.twist_covariance.ravel(),
        )
        self._odom.publish(message)
        if self._tf:
            link = TransformStamped(header=header, child_frame_id=self._frames[1])
            link.transform.translation = Vector3(**_named(root.position))
            link.transform.rotation = pose.pose.orientation
            self._tf.publish(link)


def _named(numbers: np.ndarray) -> dict[str, float]:
    return dict(zip("xyzw", numbers.tolist(), strict=False))
