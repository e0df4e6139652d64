"""Publishes on /tf, where its message type is installed."""

from geometry_msgs.msg import TransformStamped
from rclpy.node import Node

try:
    from tf2_msgs.msg import TFMessage
except ImportError:  # it has no wheel
    TFMessage = None

NO_TF = "nothing is published on /tf, as tf2_msgs is not installed. A colcon build has it"


class TransformPublisher:
    def __init__(self, node: Node) -> None:
        self._publisher = node.create_publisher(TFMessage, "/tf", 10) if TFMessage else None

    @property
    def is_possible(self) -> bool:
        return self._publisher is not None

    def publish(self, transform: TransformStamped) -> None:
        if self._publisher:
            self._publisher.publish(TFMessage(transforms=[transform]))
