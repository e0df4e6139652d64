"""Has ros2_control's controller manager give the joints to other controllers."""

from collections.abc import Sequence
from typing import Any

from rcl_interfaces.srv import SetParameters
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter

from monet_ros.errors import InputError

try:
    from controller_manager_msgs.srv import SwitchController
except ImportError:
    SwitchController = None

_FROM_LAST_COMMAND = "set_last_command_interface_value_as_state_on_activation"
_PATIENCE = 1.0  # seconds


class ControllerSwitch:
    def __init__(self, node: Node, activates: Sequence[str], deactivates: Sequence[str]) -> None:
        self._node, self._activates, self._deactivates = node, list(activates), list(deactivates)
        self._manager = SwitchController and node.create_client(
            SwitchController, "controller_manager/switch_controller"
        )
        self._setters = [
            node.create_client(SetParameters, f"{name}/set_parameters") for name in activates
        ]

    @property
    def obstacle(self) -> str:
        """What is known beforehand to be in the way."""
        if not self._manager:
            return "controller_manager_msgs is not installed"
        if not self._manager.service_is_ready():
            return f"nothing serves {self._manager.srv_name}"
        return ""

    async def run(self, from_last_command: bool) -> None:
        """A trajectory controller starts `from_last_command`, or else at the measured pose.

        Silence counts as a switch: a controller that did get the joints must not be left idle.
        """
        if obstacle := self.obstacle:
            raise InputError(obstacle)
        for setter in self._ready_setters() if from_last_command else ():
            await self._answer(setter, _starting(from_last_command=True))
        request = SwitchController.Request(
            activate_controllers=self._activates,
            deactivate_controllers=self._deactivates,
            strictness=SwitchController.Request.STRICT,
            activate_asap=True,
        )
        answer = await self._answer(self._manager, request)
        # A later activation may find the joints far from their last command.
        for setter in self._ready_setters() if from_last_command else ():
            setter.call_async(_starting(from_last_command=False))
        if answer is None:
            self._node.get_logger().warning("the controller manager did not confirm the switch")
        elif not answer.ok:
            reason = getattr(answer, "message", "").strip() or "see its log"  # Humble gives none
            raise InputError(f"the controller manager refused: {reason}")

    def close(self) -> None:
        for client in filter(None, (self._manager, *self._setters)):
            self._node.destroy_client(client)
        self._manager, self._setters = None, []

    def _ready_setters(self) -> list[Any]:
        return [setter for setter in self._setters if setter.service_is_ready()]

    async def _answer(self, client: Any, request: Any) -> Any:
        """None if it does not come in time."""
        if not client:
            raise InputError("this node was cleaned up meanwhile")
        answer = client.call_async(request)

        def give_up() -> None:
            if not answer.done():
                answer.set_result(None)

        steady = Clock(clock_type=ClockType.STEADY_TIME)
        timer = self._node.create_timer(_PATIENCE, give_up, clock=steady)
        try:
            return await answer
        finally:
            self._node.destroy_timer(timer)


def _starting(from_last_command: bool) -> SetParameters.Request:
    parameter = Parameter(_FROM_LAST_COMMAND, value=from_last_command)
    return SetParameters.Request(parameters=[parameter.to_parameter_msg()])
