"""Puts readings in the URDF's terms, and drops those that cannot be true."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.safety.limits import Limits
from monet_ros.control.sensing.joint_validator import JointValidator
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.control.sensing.readings import Imu, Place, Readings, Snapshot


class CheckedSnapshot(NamedTuple):
    age: float
    imu: Imu
    """Of the URDF's root link."""
    angles: Floats
    """Of every joint, from the URDF's zero. NaN for one that says nothing, or nonsense."""


class CheckedReadings(NamedTuple):
    latest: CheckedSnapshot
    snapshots: list[CheckedSnapshot]
    """Those with joint angles in them."""
    place: Place | None
    is_late: bool


class Validator:
    """The IMU's readings have been checked against each other as they came."""

    def __init__(self, mounting: Mounting, names: list[str], limits: Limits) -> None:
        self.mounting, self._joints = mounting, JointValidator(names, limits)
        self._names, self._time = names, 0.0
        self._of_source: list[str] = []

    @property
    def warnings(self) -> list[str]:
        return [*self._of_source, *self._joints.warnings]

    def in_urdf_terms(self, targets: Floats) -> Floats:
        return self._joints.unwrapped(self.mounting.to_urdf(targets))

    def checked(self, seconds: float, readings: Readings, is_walking: bool) -> CheckedReadings:
        self._time += seconds
        self._joints.note_step(self._time, seconds, is_walking)
        self._of_source = [*readings.warnings, *self._unknown_names(readings)]

        def converted(snapshot: Snapshot) -> CheckedSnapshot:
            angles = self._joints.unwrapped(self.mounting.from_servos(snapshot.joints))
            imu = self.mounting.of_root(snapshot.imu, readings.imu_frame)
            return CheckedSnapshot(snapshot.age, imu, angles)

        # A start takes the pose as it is read, as a robot may have been moved while it was off.
        latest = converted(now := Snapshot(0.0, readings.imu, readings.joints))
        snapshots = []
        for snapshot in readings.snapshots:
            if snapshot.joints:
                age, imu, angles = latest if snapshot == now else converted(snapshot)
                angles = self._joints.without_jumps(self._time - age, angles)
                snapshots += [CheckedSnapshot(age, imu, angles)] * bool(np.isfinite(angles).any())
        return CheckedReadings(latest, snapshots, readings.place, readings.is_late)

    def _unknown_names(self, readings: Readings) -> list[str]:
        if not readings.joints or not readings.joints.keys().isdisjoint(self._names):
            return []
        return [
            f"the angles that come are of joints such as {next(iter(readings.joints))!s:.60}, and "
            f"none is the robot's, such as {self._names[0]}. Do their names have a prefix?"
        ]
