"""Tells the rest of a robot that the controller has taken over from another."""

from typing import Any

from rclpy.node import Node
from std_msgs.msg import Bool

from monet_ros.control.health import Health
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.nodes.common.settings import ControllerSettings

try:
    from controller_manager_msgs.srv import SwitchController
except ImportError:
    SwitchController = None


class HandOver:
    """It switches ros2_control's controllers, if it is told which. And it says so on a topic."""

    def __init__(self, node: Node) -> None:
        self._node, self._failure = node, ""
        self._publisher = node.create_publisher(Bool, "~/in_control", LATCHED)
        self._is_in_control: bool | None = None
        self._client: Any = None
        self._switch: tuple[list[str], list[str]] = [], []

    def configure(self, settings: ControllerSettings) -> None:
        self._switch = settings.take_over_activates.split(), settings.take_over_deactivates.split()
        self._failure, self._is_in_control = "", None
        if any(self._switch) and SwitchController is None:
            self._failure = "controller_manager_msgs is not installed"
        elif any(self._switch) and self._client is None:
            service = "controller_manager/switch_controller"
            self._client = self._node.create_client(SwitchController, service)

    def describe(self, health: Health) -> None:
        if self._failure:
            health.errors.append(f"it cannot switch controllers to take over: {self._failure}")

    def update(self, is_in_control: bool) -> None:
        if is_in_control == self._is_in_control:
            return
        if is_in_control and self._is_in_control is not None and self._client:
            self._switch_controllers()
        self._is_in_control = is_in_control
        self._publisher.publish(Bool(data=is_in_control))

    def _switch_controllers(self) -> None:
        if not self._client.service_is_ready():
            self._failure = f"nothing serves {self._client.srv_name}"
            return
        request = SwitchController.Request(strictness=SwitchController.Request.STRICT)
        request.activate_controllers, request.deactivate_controllers = self._switch
        request.activate_asap = True
        self._client.call_async(request).add_done_callback(self._on_answer)

    def _on_answer(self, answer: Any) -> None:
        self._failure = "" if answer.result().ok else "the controller manager refused; see its log"
