"""Hears cmd_vel in the type that its publishers use. A node cannot subscribe to both at once."""

from collections.abc import Callable

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.subscription import Subscription

from monet_ros.control.health import Health
from monet_ros.nodes.common.ports import Ports

_TOPIC = "cmd_vel"
_LOOK_EVERY = 0.1
_TYPES = {"geometry_msgs/msg/Twist": Twist, "geometry_msgs/msg/TwistStamped": TwistStamped}


class CmdVel:
    def __init__(
        self, node: Node, ports: Ports, take: Callable[[Twist], None], stamped: bool | None
    ) -> None:
        """Unless `stamped` decides, it keeps to a type for as long as something publishes that."""
        self._node, self._ports, self._take = node, ports, take
        self._type, self._is_decided = TwistStamped if stamped else Twist, stamped is not None
        self._published: set[type] = set()
        self._subscription: Subscription | None = None
        self._look()
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._timer = node.create_timer(_LOOK_EVERY, self._look, clock=steady)

    def describe(self, health: Health) -> None:
        for other in self._published - {self._type}:
            cause = "stamped_cmd_vel says so" if self._is_decided else "that came first"
            health.warnings.append(
                f"ignoring {other.__name__} on cmd_vel: it takes {self._type.__name__}, as {cause}"
            )

    def close(self) -> None:
        self._node.destroy_timer(self._timer)

    def _look(self) -> None:
        if self._subscription is None:
            self._subscription = self._ports.listen(self._type, _TOPIC, self._hear)
        publishers = self._node.get_publishers_info_by_topic(self._subscription.topic_name)
        self._published = {_TYPES[p.topic_type] for p in publishers if p.topic_type in _TYPES}
        if self._published and self._type not in self._published and not self._is_decided:
            # DDS frees the topic only once the executor lets go, so the next look subscribes.
            self._ports.drop(self._subscription)
            self._subscription, (self._type,) = None, self._published

    def _hear(self, message: Twist | TwistStamped) -> None:
        self._take(message.twist if isinstance(message, TwistStamped) else message)
