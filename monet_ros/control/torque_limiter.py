"""Spares motors: keeps their targets so near to their angles that they give little torque."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.control.estimation.joint_history import JointHistory
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.safety.gates import Source
from monet_ros.control.safety.limits import Limits
from monet_ros.errors import InputError, unknown_name
from monet_ros.gaits.trajectory import Trajectory

_STALE_SECONDS = 0.1
_LOOK_AHEAD = 0.75  # of the time until a target is reached; all of it would make a free joint ring
_MEAN_SECONDS, _TRIMMING_SECONDS = 0.7, 1.0
_AIM = 0.85  # of the limit, for the root mean square


def checked_shares(shares: Mapping[str, float], joints: list[str]) -> dict[str, float]:
    """Without those of 1, which spare nothing."""
    for joint, share in shares.items():
        if joint not in joints:
            raise InputError(f"spare: {unknown_name('joint of a leg', joint, joints)}")
        if not 0 <= share <= 1:
            raise InputError(f"spare: {joint} is {share:g}; give a share of its torque, 0 to 1")
    return {joint: share for joint, share in shares.items() if share < 1}


class _Limited(NamedTuple):
    """A `Source` whose targets are held within bounds."""

    source: Source
    limits: Limits
    lowest: Floats
    highest: Floats

    @property
    def targets(self) -> Floats | None:
        return None if (own := self.source.targets) is None else own.clip(self.lowest, self.highest)

    def trajectory(self) -> Trajectory:
        times, positions = self.source.trajectory()
        return Trajectory(times, positions.clip(self.lowest, self.highest))


class TorqueLimiter:
    """A target takes effect late, so a footfall can pass the limit for a moment. An outer loop
    tightens it until the root mean square, which is what heats a motor, stays under it.
    """

    def __init__(self, law: ServoLaw, joint_names: list[str], shares: Mapping[str, float]) -> None:
        self._law, self._names = law, joint_names
        self._limits = law.torque * [shares.get(name, np.inf) for name in joint_names]
        self._is_spared = np.isfinite(self._limits)
        self._history = JointHistory()
        self._angles, self._speeds, self._mean_square = np.zeros((3, len(joint_names)))
        self._times, self._trims = np.full(len(joint_names), -np.inf), np.ones(len(joint_names))
        self._now = 0.0

    @property
    def warnings(self) -> list[str]:
        is_unread = self._is_spared & (self._now - self._times > _STALE_SECONDS)
        return [
            f"{self._names[joint]} gives no angle, so its gait spares it, but its torque is not "
            "limited"
            for joint in np.flatnonzero(is_unread)
        ]

    def expect(self, times: Floats, targets: Floats) -> None:
        for time, row in zip(times.tolist(), targets, strict=True):
            self._history.expect(time, row)

    def limited(self, source: Source, estimate: StateEstimate, latency: float) -> Source:
        """`latency` is the time until the next target is reached."""
        self._now, law = estimate.time, self._law
        for time, _, angles in estimate.samples:
            self._measure(time, angles)
        ages = np.minimum(self._now - self._times, 2 * _STALE_SECONDS)
        lead = _LOOK_AHEAD * (ages + latency + law.damping / law.stiffness)
        room = self._trims * self._limits / law.stiffness + law.backlash / 2
        room = np.where(ages > _STALE_SECONDS, np.inf, room)
        middle = source.limits.clip(self._angles + lead * self._speeds)
        return _Limited(source, source.limits, middle - room, middle + room)

    def _measure(self, time: float, angles: Floats) -> None:
        gaps = time - self._times
        is_new = np.isfinite(angles) & (gaps > 0.008)
        is_recent, gaps = is_new & (gaps < _STALE_SECONDS), gaps.clip(1e-3, _STALE_SECONDS)
        speeds = np.where(is_recent, (angles - self._angles) / gaps, 0)
        targets = self._history.targets_at(time - float(gaps.min()) / 2)
        if targets is not None:
            errors = np.where(is_recent, targets - (angles + self._angles) / 2, 0)
            torques, seconds = self._law.motor_torque(errors, speeds), gaps * is_recent
            self._mean_square += (torques**2 - self._mean_square) * seconds / _MEAN_SECONDS
            excess = np.sqrt(self._mean_square) / (_AIM * self._limits + 1e-9) - 1
            self._trims = (self._trims - excess.clip(-1, 2) * seconds / _TRIMMING_SECONDS).clip(
                0, 1
            )
            self._trims[~self._is_spared] = 1
        self._speeds = np.where(is_new, speeds, self._speeds)
        self._angles = np.where(is_new, angles, self._angles)
        self._times = np.where(is_new, time, self._times)
