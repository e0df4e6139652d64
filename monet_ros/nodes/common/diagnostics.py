"""Publishes a node's health on /diagnostics, and refuses bad messages aloud."""

import math
import time
from collections.abc import Callable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from monet_ros.control.health import Health

_PERIOD = 0.5
_REFUSAL_SHOWN_FOR = 5.0


class Diagnostics:
    def __init__(self, node: Node, health: Callable[[], Health]) -> None:
        self._node = node
        self._health = health
        self._refusals = 0
        self._last_refusal = ""
        self._refused_at = -math.inf
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        # On the wall clock, so that a node can say that it is waiting for /clock.
        node.create_timer(_PERIOD, self._publish, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def refuse(self, what: str, why: Exception) -> None:
        """Log and count a refused message. One that keeps coming is logged now and then."""
        self._refusals += 1
        refusal = f"refused {what}: {why}"
        if refusal != self._recent_refusal():
            self._last_refusal, self._refused_at = refusal, time.monotonic()
            self._node.get_logger().warning(refusal)

    def _recent_refusal(self) -> str:
        is_recent = time.monotonic() - self._refused_at < _REFUSAL_SHOWN_FOR
        return self._last_refusal if is_recent else ""

    def _publish(self) -> None:
        health = self._health()
        now = self._node.get_clock().now()
        if now.nanoseconds == 0:
            health.warnings.append("use_sim_time is set, but nothing publishes /clock")
        if refusal := self._recent_refusal():
            health.warnings.append(refusal)
        values = {**health.values, "refused": self._refusals}
        status = DiagnosticStatus(
            level=_level(health),
            name=self._node.get_fully_qualified_name(),
            hardware_id=self._node.get_namespace(),
            message=health.summary,
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = now.to_msg()
        self._publisher.publish(report)


def _level(health: Health) -> bytes:
    if health.errors:
        return DiagnosticStatus.ERROR
    return DiagnosticStatus.WARN if health.warnings else DiagnosticStatus.OK
