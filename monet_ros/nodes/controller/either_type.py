"""Hears a topic in the type that its publishers use. A node cannot subscribe in two at once."""

from collections.abc import Callable, Sequence
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.subscription import Subscription

from monet_ros.control.health import Health
from monet_ros.nodes.common.ports import Ports

_LOOK_EVERY = 0.1


class EitherType:
    def __init__(
        self,
        node: Node,
        ports: Ports,
        topic: str,
        types: Sequence[type],
        take: Callable[[Any], None],
        decided_by: str = "",
        depth: int = 1,
    ) -> None:
        """It begins with the first of `types`, and keeps to one for as long as something publishes
        that; or for good, if a parameter has `decided_by` its value.
        """
        self._node, self._ports, self._topic, self._take = node, ports, topic, take
        self._types = {f"{t.__module__.partition('.')[0]}/msg/{t.__name__}": t for t in types}
        self._type, self._decided_by, self._depth = types[0], decided_by, depth
        self._published: set[type] = set()
        self._subscription: Subscription | None = None
        self._look()
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._timer = node.create_timer(_LOOK_EVERY, self._look, clock=steady)

    def describe(self, health: Health) -> None:
        for other in self._published - {self._type}:
            cause = f"{self._decided_by} says so" if self._decided_by else "that came first"
            health.warnings.append(
                f"ignoring {other.__name__} on {self._topic}: it takes {self._type.__name__}, "
                f"as {cause}"
            )

    def close(self) -> None:
        self._node.destroy_timer(self._timer)

    def _look(self) -> None:
        if self._subscription is None:
            self._subscription = self._ports.listen(
                self._type, self._topic, self._take, self._depth
            )
        publishers = self._node.get_publishers_info_by_topic(self._subscription.topic_name)
        self._published = {
            self._types[p.topic_type] for p in publishers if p.topic_type in self._types
        }
        if self._published and self._type not in self._published and not self._decided_by:
            # DDS frees the topic only once the executor lets go, so the next look subscribes.
            self._ports.drop(self._subscription)
            self._subscription = None
            self._type = next(t for t in self._types.values() if t in self._published)
