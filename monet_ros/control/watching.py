"""What another controller has the robot doing, as far as its targets and the joints tell."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.estimation.state_estimator import StateEstimate

_MEAN_SECONDS, _SPEED_SECONDS = 0.5, 0.04
_STRIDING = 0.25  # rad/s, of the median target
_LEAST_SWING = 0.04  # radians from its mean, for a quarter of the joints; a stride has over 0.1
_LET_GO = 0.35  # radians between the median joint and its target


class Watched(NamedTuple):
    """Arrays are over all joints."""

    targets: Floats
    swings: Floats
    """How far each joint is from its mean."""
    speeds: Floats
    angles: Floats
    is_striding: bool
    is_in_control: bool
    """False while it has let the joints go, as before it starts."""


class Watcher:
    def __init__(self, pose: Floats, hinges: int) -> None:
        """A joint that is never commanded is taken to be held in `pose`."""
        self._targets, self._angles, self._means = pose, pose, pose
        self._speeds, self._pace, self._hinges = np.zeros(len(pose)), 0.0, slice(hinges)
        self._seconds = self._swing = 0.0

    def filled(self, targets: Floats) -> Floats:
        """With the last target in place of each NaN."""
        return np.where(np.isfinite(targets), targets, self._targets)

    def update(self, estimate: StateEstimate, targets: Floats) -> Watched:
        seconds, hinges = estimate.seconds, self._hinges
        angles = np.where(np.isfinite(estimate.angles), estimate.angles, targets)
        if seconds and self._seconds:
            pace = float(np.median(np.abs(targets - self._targets)[hinges])) / seconds
            self._pace += (pace - self._pace) * seconds / (seconds + _MEAN_SECONDS / 2)
            moves = (angles - self._angles) / seconds - self._speeds
            self._speeds = self._speeds + moves * seconds / (seconds + _SPEED_SECONDS)
        self._seconds += seconds
        share = seconds / (min(self._seconds, _MEAN_SECONDS) + 1e-9)
        self._means = self._means + share * (angles - self._means)
        self._targets, self._angles = targets, angles
        is_in_control = bool(np.median(np.abs(targets - angles)[hinges]) < _LET_GO)
        motion = angles - self._means, self._speeds, angles
        # Targets may chatter while all feet stay planted, and sound joints then hardly move.
        swings = np.sort(np.abs(motion[0][hinges]))
        self._swing += share * (swings[3 * len(swings) // 4] - self._swing)
        is_striding = self._pace > _STRIDING and self._swing > _LEAST_SWING
        return Watched(targets, *motion, bool(is_striding), is_in_control)
