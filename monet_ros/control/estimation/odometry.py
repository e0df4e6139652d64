"""Where a robot has got to, and how fast it goes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.estimation.state_estimator import StateEstimate

_VELOCITY_SECONDS = 0.12
_YAW_DRIFT = 0.01  # radians in √s, of a gyro; several times that without


class Odometry(NamedTuple):
    """Metres and radians since the start; then m/s and rad/s in the trunk's frame."""

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0


class OdometryCovariance(NamedTuple):
    pose: Floats
    """(3, 3): of x, y and yaw."""
    speed: float
    turn: float


class Odometer:
    """Sums up the commands, and takes the yaw from the IMU. `LegOdometer` knows better."""

    contradicts_imu = False
    _relative_error, _speed_error = 0.3, 0.15  # of the way, and of the speed

    def __init__(self) -> None:
        self._odometry = Odometry()
        self._covariance, self._bias = np.zeros((3, 3)), np.zeros(2)
        self._turn_error = 0.0

    @property
    def odometry(self) -> Odometry:
        return self._odometry

    @property
    def recent(self) -> Odometry:
        """Up to a tenth of a second old, and so cheaper."""
        return self._odometry

    @property
    def covariance(self) -> OdometryCovariance:
        """An error in the scale adds up along a straight way, and cancels on the way back."""
        odometry, pose = self.odometry, self._covariance.copy()
        pose[:2, :2] += (self._bias @ self._bias) * np.eye(2)
        speed = 0.02 + self._speed_error * math.hypot(odometry.forward, odometry.left)
        return OdometryCovariance(pose, speed**2, (0.02 + self._turn_error) ** 2)

    def go_on_from(self, other: "Odometer") -> None:
        self._odometry, self._covariance, self._bias = (
            other.odometry,
            other._covariance,
            other._bias,
        )

    def assume(self, task: Mapping[str, float]) -> None:
        """The body has changed."""

    def expect(self, times: Floats, targets: Floats) -> None:
        """The servos should aim at these targets (points, joints) at these times."""

    def update(self, estimate: StateEstimate, twist: Floats, is_on_its_feet: bool) -> None:
        """`twist` is what the gait is making for."""
        ahead, left, turned = (estimate.seconds * twist).tolist()
        measured = estimate.attitude.turned
        turned = turned if measured is None else measured
        self._move(estimate.seconds, (ahead, left, turned), measured is not None)

    def _move(self, seconds: float, move: tuple[float, float, float], has_imu: bool) -> None:
        """Metres ahead and to the left, and radians."""
        if not seconds:
            return
        (x, y, yaw, *velocity), (ahead, left, turned) = self._odometry, move
        cosine, sine = math.cos(yaw + turned / 2), math.sin(yaw + turned / 2)
        east, north = cosine * ahead - sine * left, sine * ahead + cosine * left
        share = seconds / (seconds + _VELOCITY_SECONDS)
        rates = (
            old + share * (new / seconds - old) for old, new in zip(velocity, move, strict=True)
        )
        self._odometry = Odometry(
            x + east, y + north, math.remainder(yaw + turned, math.tau), *rates
        )

        way, self._turn_error = math.hypot(ahead, left), 0.03 if has_imu else 0.15
        of_yaw = _YAW_DRIFT**2 * seconds + (not has_imu) * 0.02 * (way + abs(turned))
        of_way = (
            self._relative_error**2 * way
        )  # a metre's worth of slips is independent of the next
        jacobian = np.array([[1, 0, -north], [0, 1, east], [0, 0, 1]])
        noise = np.diag([of_way, of_way, of_yaw * bool(way or turned)])
        self._covariance = jacobian @ self._covariance @ jacobian.T + noise
        self._bias = self._bias + self._relative_error / 2 * np.array([east, north])
