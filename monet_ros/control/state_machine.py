"""The states of the control loop, and what leads from each to the next."""

from enum import Enum
from typing import NamedTuple


class ControlState(str, Enum):
    """Each is equal to its name in lower case."""

    RISING = "rising"
    STANDING = "standing"
    WALKING = "walking"
    SITTING = "sitting"
    FALLEN = "fallen"
    GETTING_UP = "getting_up"
    WATCHING = "watching"
    STOPPED = "stopped"

    def __str__(self) -> str:
        return str(self.value)

    @property
    def holds_still(self) -> bool:
        return self in (ControlState.FALLEN, ControlState.STOPPED)

    @property
    def is_down(self) -> bool:
        return self in (ControlState.FALLEN, ControlState.GETTING_UP)

    @property
    def is_on_its_feet(self) -> bool:
        return self in (ControlState.STANDING, ControlState.WALKING, ControlState.WATCHING)


HOLDS = {
    ControlState.STOPPED: "stopped; call ~/start to go on",
    ControlState.FALLEN: "the robot has fallen; call ~/get_up, or set it upright and call ~/start",
}
"""Why the controller node holds the pose."""


class Guards(NamedTuple):
    is_tipped: bool = False
    may_go_on: bool = False
    """After a fall."""
    is_getting_up: bool = False
    must_sit: bool = False
    is_rising: bool = False
    is_driven: bool = False


def next_state(state: ControlState, guards: Guards) -> ControlState:
    """A stop, and a fall from which it may not go on, end only when the loop is told so."""
    if guards.is_getting_up:
        return ControlState.GETTING_UP
    if guards.is_tipped or (state.is_down and not guards.may_go_on):
        return ControlState.FALLEN
    if state is ControlState.STOPPED:
        return ControlState.STOPPED
    if guards.must_sit:
        return ControlState.SITTING
    if guards.is_rising or state.is_down or state is ControlState.SITTING:
        return ControlState.RISING
    return ControlState.WALKING if guards.is_driven else ControlState.STANDING
