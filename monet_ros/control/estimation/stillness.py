"""For how long the trunk has been at rest. No hand holds a robot so still."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY
from monet_ros.control.estimation.state_estimator import StateEstimate

_SMOOTHING_SECONDS = 0.08
_MOST_MOTION = 0.035  # radians, or shares of gravity


class Stillness:
    def __init__(self) -> None:
        self.seconds = 0.0
        self._yaw = 0.0
        self._smooth: Floats | None = None
        self._resting: Floats = np.zeros(7)

    def update(self, estimate: StateEstimate) -> None:
        """Without an orientation, time stands still."""
        seconds, (up, turned) = estimate.seconds, (estimate.attitude.up, estimate.attitude.turned)
        self._yaw += turned or 0.0
        if up is None:
            return
        felt = up if estimate.acceleration is None else estimate.acceleration / GRAVITY
        now = np.concatenate([up, [self._yaw], (felt - up) / 2])
        if self._smooth is None:
            self._smooth = self._resting = now
        self._smooth = self._smooth + (now - self._smooth) * seconds / (
            seconds + _SMOOTHING_SECONDS
        )
        self.seconds += seconds
        if np.linalg.norm(self._smooth - self._resting) > _MOST_MOTION:
            self.seconds, self._resting = 0.0, self._smooth
