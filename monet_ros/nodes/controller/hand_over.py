"""Takes a robot over from another controller, and tells the rest of it so."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from rclpy.node import Node
from std_msgs.msg import Bool

from monet_ros.control.health import Health
from monet_ros.control.state_machine import ControlState
from monet_ros.control.streaming.command_stream import CommandStream
from monet_ros.errors import InputError
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.nodes.common.settings import ControllerSettings
from monet_ros.nodes.controller.controller_switch import ControllerSwitch

_RETRY_SECONDS = 2.0
_CANNOT = "it cannot switch controllers to take over"


class HandOver:
    """If ros2_control's controllers must be switched, it goes on watching until they are."""

    def __init__(self, node: Node, now: Callable[[], float], tick: Callable[[], None]) -> None:
        self._node, self._now, self._tick = node, now, tick
        self._publisher = node.create_publisher(Bool, "~/in_control", LATCHED)
        self._is_in_control: bool | None = None
        self._switch: ControllerSwitch | None = None
        self._on_a_fault = self.is_switching = False
        self._refusal, self._tried_at = "", -math.inf

    def configure(self, settings: ControllerSettings, stream: CommandStream) -> None:
        names = settings.take_over_activates.split(), settings.take_over_deactivates.split()
        stream.is_watching = settings.mode == "watch"
        if stream.is_watching and any(names):
            self._switch = ControllerSwitch(self._node, *names)
        self._refusal, self._is_in_control = "", None
        self.apply(settings)

    def apply(self, settings: ControllerSettings) -> None:
        self._on_a_fault = settings.take_over_on_fault

    def close(self) -> None:
        if self._switch:
            self._switch.close()
        self._switch = None

    def describe(self, health: Health) -> None:
        switch = None if self._is_in_control else self._switch
        if switch and (failure := switch.obstacle or self._refusal):
            health.errors.append(f"{_CANNOT}: {failure}")

    def update(self, stream: CommandStream) -> None:
        if self._is_due(stream):
            self._node.get_logger().warning("taking over from the other controller")
            if self._switch:
                self._tried_at = time.monotonic()
                self._node.executor.create_task(self._switch_unasked, stream)
            else:
                stream.take_over()
        if (is_in_control := not stream.is_watching) != self._is_in_control:
            self._is_in_control = is_in_control
            self._publisher.publish(Bool(data=is_in_control))

    async def take_over(self, stream: CommandStream) -> None:
        if not (stream.is_watching and (switch := self._switch)):
            stream.take_over()
            return
        if self.is_switching:
            raise InputError("it is taking over already")
        self.is_switching = True
        try:
            await switch.run(from_last_command=stream.watched.are_fresh(self._now()))
        except InputError as error:
            self._refusal = str(error)
            raise InputError(f"{_CANNOT}: {error}") from None
        finally:
            self.is_switching, self._tried_at = False, time.monotonic()
        if switch is self._switch:
            self._tick()  # to know the other's very last command
            stream.take_over()
            self._tick()  # the joints are held until the first command

    def _is_due(self, stream: CommandStream) -> bool:
        return (
            self._on_a_fault
            and stream.is_watching
            and stream.loop.state is ControlState.WATCHING
            and stream.loop.recovery.has_found_a_fault
            and time.monotonic() > self._tried_at + _RETRY_SECONDS
        )

    async def _switch_unasked(self, stream: CommandStream) -> None:
        with suppress(InputError):  # the diagnostics have it
            await self.take_over(stream)
