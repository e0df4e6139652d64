"""From an IMU on the URDF's root link to the trunk's attitude."""

import math
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Orientation
from monet_ros.control.sensing.quaternions import matrix_of
from monet_ros.control.sensing.readings import Imu


class Attitude(NamedTuple):
    """Of the trunk. What no reading tells is None."""

    tilt: float | None = None
    """Radians between its vertical and the world's."""
    heading: float | None = None
    pitch_roll: tuple[float, float] | None = None
    """How far the nose and the left side are raised, as sines."""
    rates: tuple[float, float] | None = None
    """Of those two."""
    turned: float | None = None
    """Radians to the left, since the last update."""

    @property
    def up(self) -> Floats | None:
        """The world's vertical in its axes."""
        if self.pitch_roll is None or self.tilt is None:
            return None
        return np.array([*self.pitch_roll, math.cos(self.tilt)])


class AttitudeEstimator:
    """Either reading can stand in for part of the other."""

    def __init__(self, root_orientation: Orientation) -> None:
        self._root: Floats = np.array(matrix_of(root_orientation))
        self._last = Attitude()

    def axes(self, imu: Imu) -> Floats | None:
        """Those of the trunk, as columns."""
        if imu.orientation is None:
            return None
        return np.array(matrix_of(imu.orientation)) @ self._root.T

    def acceleration(self, imu: Imu) -> Floats | None:
        return None if imu.linear_acceleration is None else self._root @ imu.linear_acceleration

    def tilt(self, imu: Imu) -> float | None:
        if imu.orientation is None:
            return None
        up = self._root[2] @ matrix_of(imu.orientation)[2]
        return math.acos(min(max(up, -1), 1))

    def update(self, seconds: float, imu: Imu) -> Attitude:
        tilt = heading = pitch_roll = rates = turned = None
        if imu.angular_velocity is not None:
            roll_rate, pitch_rate, yaw_rate = (self._root @ imu.angular_velocity).tolist()
            rates, turned = (-pitch_rate, roll_rate), yaw_rate * seconds
        if (axes := self.axes(imu)) is not None:
            (pitch, roll, _), last = axes[2].tolist(), self._last
            tilt, pitch_roll = self.tilt(imu), (pitch, roll)
            heading = math.atan2(axes[1, 0], axes[0, 0])
            if last.heading is not None:
                turned = math.remainder(heading - last.heading, math.tau)
            if last.pitch_roll and seconds and not rates:
                last_pitch, last_roll = last.pitch_roll
                rates = (pitch - last_pitch) / seconds, (roll - last_roll) / seconds
        self._last = Attitude(tilt, heading, pitch_roll, rates, turned)
        return self._last
