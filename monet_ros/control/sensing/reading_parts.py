"""Gathers readings that a caller gives in parts: a call of no seconds adds to the one before."""

import math
from collections.abc import Mapping

from monet_ros.control.sensing.imu_validator import ImuValidator
from monet_ros.control.sensing.readings import Imu, Readings, Snapshot

_LONGEST_HOLD = 0.11  # seconds, for an IMU that is slower than the steps


class ReadingParts:
    def __init__(self) -> None:
        self._validator, self._time = ImuValidator(), 0.0
        self._late_imu, self._late_joints = Imu(), dict[str, float]()
        self._joints: dict[str, float] = {}
        self._imu, self._imu_time, self._imu_period = Imu(), -math.inf, math.inf

    def add(self, imu: Imu, joints: Mapping[str, float]) -> bool:
        """To the last step's. It says whether the joints are a further part of one reading."""
        is_news = bool(joints and self._joints) and joints.keys().isdisjoint(self._joints)
        self._late_imu = _merged(imu, self._late_imu)
        self._late_joints |= joints
        self._joints |= joints
        return is_news

    def allow_a_jump(self) -> None:
        self._validator.allow_a_jump()

    def so_far(self) -> Readings:
        """Of the last step, with no sample that would be counted twice."""
        return Readings(_merged(self._late_imu, self._imu), self._joints)

    def take(self, seconds: float, imu: Imu, joints: Mapping[str, float]) -> Readings:
        """For a new step. What it lacks is taken from what was added to the last."""
        self._time += seconds
        late, self._late_joints = self._late_joints, {}
        imu, self._late_imu = _merged(imu, self._late_imu), Imu()
        if imu != Imu():
            self._imu = self._validator.checked(self._time, imu)
            self._imu_time, self._imu_period = self._time, self._time - self._imu_time
        is_slow = 1.5 * seconds < self._imu_period < _LONGEST_HOLD
        if imu == Imu() and not (is_slow and self._time - self._imu_time < _LONGEST_HOLD):
            self._imu = Imu()
        snapshots = Snapshot(seconds, Imu(), late), Snapshot(0.0, self._imu, joints)
        self._joints = late | dict(joints)
        return Readings(self._imu, self._joints, snapshots, warnings=self._validator.warnings)


def _merged(newer: Imu, older: Imu) -> Imu:
    return Imu(*(new or old for new, old in zip(newer, older, strict=True)))
