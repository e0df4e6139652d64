"""Finds a broken joint by its tracking error alone, under servos that show no weight."""

from collections.abc import Iterator

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.control.detection.findings import Belief, Finding
from monet_ros.control.detection.joint_motion import JointMotion

_LAG_SECONDS = 1.0
_LEAST_ERROR, _CATCHING_UP = 0.12, 1.5  # radians, and rad/s
_ASTRAY_SECONDS = 0.22  # a sound joint that meets its torque limit has caught up by then
_STUCK_SECONDS = 0.2


class TrackingErrors:
    """A lag that all joints share is taken out, as a rigid position law has nothing else."""

    def __init__(self, hinges: int) -> None:
        self.astray_for: Floats = np.zeros(hinges)
        """Seconds for which each joint has been off its target, less half of those since."""
        self._angles, self._errors = np.full((2, hinges), np.nan)
        self._lag_sums = np.array([0.0, 1e-9])

    def add(self, angles: Floats, targets: Floats, is_sound: Mask, seconds: float) -> None:
        speeds, errors = (angles - self._angles) / seconds, targets - angles
        errors, self._angles, self._errors = (errors + self._errors) / 2, angles, errors
        speeds, errors = np.where(np.isfinite(errors) & is_sound, [speeds, errors], 0.0)
        sums = np.array([errors @ speeds, speeds @ speeds])
        self._lag_sums += seconds / _LAG_SECONDS * (sums - self._lag_sums)
        is_off = np.abs(errors - speeds * self._lag_sums[0] / self._lag_sums[1]) > _LEAST_ERROR
        is_off &= speeds * np.sign(errors) < _CATCHING_UP
        self.astray_for = (self.astray_for + np.where(is_off, seconds, -seconds / 2)).clip(0, 1)


def strays(
    belief: Belief, motion: JointMotion, errors: TrackingErrors, caution: float = 1
) -> Iterator[Finding]:
    """One joint alone. Where several are off, the robot has run into something."""
    second, hinge = np.argsort(errors.astray_for)[-2:].tolist()
    weight = errors.astray_for[hinge] / _ASTRAY_SECONDS
    if weight < max(caution, 2 * errors.astray_for[second] / _ASTRAY_SECONDS):
        return
    if belief.is_fixed[hinge] or belief.faults.strength[hinge] < 1:
        return
    if motion.still(_STUCK_SECONDS)[hinge] and not motion.at_stop()[hinge]:
        yield belief.locked(hinge, motion.angles(_STUCK_SECONDS)[hinge], weight)
    else:
        yield belief.strength(hinge, 0, weight)
