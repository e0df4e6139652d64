"""The ranges and speeds of a robot's joints."""

import math
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask, clipped

SPEED_SHARE = 0.9999
"""Of a joint's limit, so that rounding never takes a target past it."""


class Limits(NamedTuple):
    lower: Floats
    upper: Floats
    speeds: Floats
    """Infinite for gaits that are held, and so jump."""

    def clip(self, angles: Floats) -> Floats:
        return clipped(angles, self.lower, self.upper)

    def towards(self, start: Floats, goal: Floats, seconds: float) -> Floats:
        """As far as the joints get. One that starts outside its range goes back at its speed."""
        goal = self.clip(np.where(np.isfinite(goal), goal, start))
        if self.are_ignored:
            return goal
        reach = SPEED_SHARE * self.speeds * seconds
        return clipped(goal, start - reach, start + reach)

    @property
    def are_ignored(self) -> bool:
        return math.inf in self.speeds.tolist()

    def are_plausible(self, angles: Floats) -> Mask:
        """A reading that is NaN, or over half a turn outside its joint's range, is no angle."""
        return np.abs(angles - self.clip(angles)) <= math.pi
