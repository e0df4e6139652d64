"""How a robot is asked to move: in metres and seconds, and in terms of its gait."""

import math
from typing import NamedTuple

_SLOWEST = 0.02  # m/s; keeps a gait that goes nowhere from dividing by zero


class GaitCommand(NamedTuple):
    pace: float = 0.0
    """The share of the gait's full speed, from -1 to 1."""
    turn_rate: float = 0.0
    side_pace: float = 0.0
    """To the left."""


class VelocityCommand(NamedTuple):
    """m/s, m/s and rad/s."""

    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0

    def for_gait(self, full_speed: float) -> GaitCommand:
        speed = max(full_speed, _SLOWEST)
        return GaitCommand(min(max(self.forward / speed, -1.0), 1.0), self.turn, self.left / speed)


class Posture(NamedTuple):
    """Metres above the usual height, and radians as in ROS: nose down, and left side up."""

    height: float = 0.0
    pitch: float = 0.0
    roll: float = 0.0


class TopSpeeds(NamedTuple):
    """m/s, and rad/s for the last. None is negative."""

    forward: float = 0.0
    backward: float = 0.0
    left: float = 0.0
    turn: float = 0.0


STAND = GaitCommand()
FULL_AHEAD = VelocityCommand(forward=math.inf)
