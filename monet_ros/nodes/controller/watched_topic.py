"""Hears another controller's commands, in any of the forms that ours take."""

from collections.abc import Callable
from typing import Any

from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from monet_ros.control.health import Health
from monet_ros.control.streaming.watched_commands import WatchedCommands
from monet_ros.nodes.common.joint_commands import as_trajectory
from monet_ros.nodes.common.ports import Ports
from monet_ros.nodes.controller.either_type import EitherType

_DEPTH = 16
_ASK_EVERY = 1.0


class WatchedTopic(EitherType):
    """Bare numbers are for a forward controller of ros2_control, which is asked for its joints."""

    def __init__(
        self,
        node: Node,
        ports: Ports,
        topic: str,
        commands: WatchedCommands,
        now: Callable[[], float],
    ) -> None:
        self._commands, self._now = commands, now
        self._controller = node.resolve_topic_name(topic).rpartition("/")[0]
        self._client = node.create_client(GetParameters, f"{self._controller}/get_parameters")
        self._joints: list[str] = []
        self._asked_at: float | None = None
        types = JointState, JointTrajectory, Float64MultiArray
        super().__init__(node, ports, topic, types, self._on_command, depth=_DEPTH)

    def describe(self, health: Health) -> None:
        super().describe(health)
        if self._type is Float64MultiArray and not self._joints:
            health.warnings.append(
                f"the numbers on {self._topic} name no joints, and {self._controller or '/'} is no "
                "forward position controller that could"
            )

    def close(self) -> None:
        super().close()
        self._node.destroy_client(self._client)

    def _on_command(self, message: Any) -> None:
        if isinstance(message, Float64MultiArray) and not self._joints:
            self._ask_for_joints()
        else:
            self._commands.add(self._now(), *as_trajectory(message, self._joints))

    def _ask_for_joints(self) -> None:
        is_due = self._asked_at is None or abs(self._now() - self._asked_at) > _ASK_EVERY
        if is_due and self._client.service_is_ready():
            self._asked_at = self._now()
            request = GetParameters.Request(names=["joints", "interface_name"])
            self._client.call_async(request).add_done_callback(self._on_answer)

    def _on_answer(self, answer: Any) -> None:
        values = answer.result().values  # none, from a node that lacks either
        if len(values) == 2 and values[1].string_value in ("position", ""):
            self._joints = list(values[0].string_array_value)
