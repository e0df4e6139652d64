"""What a hinge's own angle gives away: that it is stuck, free again, or lying against its stop."""

import math

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import Body
from monet_ros.control.estimation.joint_history import JointHistory
from monet_ros.control.sensing.readings import USUAL_ANGLE_NOISE

# Standard deviations, in radians.
_STILL, _STILL_SHARE, _NOISE_SHARE = 0.001, 0.03, 1.5
_MOTIONLESS, _MOTIONLESS_NOISE_SHARE = 0.0003, 1.25
_ASKED = 0.035
_MOVING = 0.015
_MOVING_SECONDS = 0.4
_PULLED_SECONDS = 0.05  # a sound joint leaves its stop within two ticks
_AT_STOP, _FAR_FROM_TARGET, _STOP_SECONDS = 0.06, 0.35, 0.1


class JointMotion:
    """A reading that is missing makes every answer about its hinge no."""

    def __init__(self, body: Body, history: JointHistory, noise: float = USUAL_ANGLE_NOISE) -> None:
        self._history, self._still = history, _STILL + _NOISE_SHARE * noise
        self._motionless = _MOTIONLESS + _MOTIONLESS_NOISE_SHARE * noise
        self.compliance = 1.0
        """Times as far as a load pushes the model's joints."""
        self._limits = np.array([(hinge.lower, hinge.upper) for hinge in body.hinges]).T
        self._none = np.zeros(len(body.hinges), dtype=bool)

    def angles(self, seconds: float) -> Floats:
        angles, _ = self._last(seconds)
        return _mean(angles)

    def still(self, seconds: float) -> Mask:
        angles, targets = self._last(seconds)
        return (
            _deviation(angles)
            < self._still + _STILL_SHARE * _deviation(targets) / self.compliance**2
        )

    def motionless(self, seconds: float) -> Mask:
        """Noise is new with each sample, and the slightest motion is not."""
        angles = self._last(seconds)[0]
        offsets = angles - _mean(angles)
        autocovariance = _mean(offsets * np.roll(offsets, 1, axis=0))
        is_white = autocovariance < (self._motionless / 2) ** 2
        return is_white & (_deviation(angles) < self._motionless)

    def stuck(self, seconds: float) -> Floats:
        """For one that has been still: how far it was asked to move, with 1 for far enough.

        The ground can hold a sound joint still for a while, but not for a whole stride.
        """
        _, targets = self._last(seconds)
        return self.still(seconds) * _deviation(targets) / (_ASKED * self.compliance)

    def moving(self, within_seconds: float) -> Mask:
        if within_seconds < _MOVING_SECONDS + 0.1:
            return self._none
        return _deviation(self._last(_MOVING_SECONDS)[0]) > _MOVING + self._still

    def at_stop(self) -> Mask:
        return self._is_at_stop(self.angles(_STOP_SECONDS))

    def is_near_a_stop(self) -> Mask:
        """By the last sample alone, which is quickly told."""
        return self._is_at_stop(self._last(0.0)[0][0])

    def collapsed(self) -> Mask:
        """Against a stop, though its servo should be pulling it far away."""
        angles, targets = self._last(_STOP_SECONDS)
        return np.logical_and.reduce(self._is_at_stop(angles) & self._is_pulled(angles, targets))

    def pinned(self, seconds: float) -> Mask:
        """Mostly against a stop, and there even while its servo was pulling it far away."""
        angles, targets = self._last(seconds)
        is_there = self._is_at_stop(angles)
        is_pulled = is_there & self._is_pulled(angles, targets)
        return (is_there.mean(axis=0) > 0.5) & (seconds * is_pulled.mean(axis=0) > _PULLED_SECONDS)

    def is_stalled(self, seconds: float) -> bool:
        """As a robot is that is switched off, or whose readings have stopped."""
        return bool(self.still(seconds).mean() > 0.5)

    def _is_at_stop(self, angles: Floats) -> Mask:
        """Or past it: the URDF's limit may be no stop at all."""
        return (angles < self._limits[0] + _AT_STOP) | (angles > self._limits[1] - _AT_STOP)

    def _is_pulled(self, angles: Floats, targets: Floats) -> Mask:
        """Another's controller may aim beyond a stop, which is no pull away from it."""
        return (
            np.abs(angles - targets.clip(*self._limits)) > _FAR_FROM_TARGET * self.compliance**1.5
        )

    def _last(self, seconds: float) -> tuple[Floats, Floats]:
        if record := self._history.last(seconds):
            return record.angles, record.targets
        return np.full((1, len(self._none)), np.nan), np.zeros((1, len(self._none)))


def _mean(angles: Floats) -> Floats:
    """NaN for a hinge of which half is missing."""
    if math.isfinite((sums := angles.sum(axis=0)).sum()):
        return sums / len(angles)
    read = np.isfinite(angles).sum(axis=0)
    return np.nansum(angles, axis=0) / np.where(2 * read > len(angles), read, np.nan)


def _deviation(angles: Floats) -> Floats:
    return np.sqrt(_mean((angles - _mean(angles)) ** 2))
