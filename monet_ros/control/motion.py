"""How a robot is asked to move, in terms of its gait."""

from typing import NamedTuple

_SLOWEST = 0.02  # m/s; keeps a gait that goes nowhere from dividing by zero


class Motion(NamedTuple):
    pace: float = 0.0
    """The share of the gait's full speed, from -1 to 1."""
    turn_rate: float = 0.0
    side_pace: float = 0.0
    """To the left."""

    @classmethod
    def of(cls, forward: float, left: float, turn: float, full_speed: float) -> "Motion":
        """From m/s, m/s and rad/s, for a gait that makes `full_speed`."""
        speed = max(full_speed, _SLOWEST)
        return cls(forward / speed, turn, left / speed)


STAND = Motion()
FULL_AHEAD = Motion(pace=1.0)
