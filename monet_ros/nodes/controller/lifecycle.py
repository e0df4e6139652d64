"""Refuses an invalid lifecycle request, on which rclpy raises in Humble and Jazzy."""

from typing import Any

from rclpy.lifecycle import LifecycleNode

from monet_ros.errors import InputError
from monet_ros.nodes.common.diagnostics import Diagnostics


def refuse_invalid_requests(node: LifecycleNode, diagnostics: Diagnostics) -> None:
    # rclpy has no public way to either, but these names are the same in every release.
    service, machine = node._service_change_state, node._state_machine
    change_state = service.callback

    def answer(request: Any, response: Any) -> Any:
        asked = request.transition.label or request.transition.id
        possible = [transition[:2] for transition in machine.available_transitions]
        if any(asked in number_and_label for number_and_label in possible):
            return change_state(request, response)
        choices = ", ".join(label for _, label in possible) or "none"
        error = InputError(f"the node is {machine.current_state[1]}, and can do: {choices}")
        diagnostics.refuse(f"the transition {asked!r:.40}", error)
        return response

    service.callback = answer
