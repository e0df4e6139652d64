"""The estimate on which the rest of the loop acts, for any kind of robot."""

import logging
import math
from collections.abc import Callable
from typing import NamedTuple

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Orientation
from monet_ros.control.estimation.attitude import Attitude, AttitudeEstimator
from monet_ros.control.sensing.joint_sampler import JointSample, JointSampler
from monet_ros.control.sensing.readings import Imu, Place
from monet_ros.control.sensing.validator import CheckedReadings

log = logging.getLogger(__name__)

INVERTED_IMU = (
    "the IMU says that the robot is on its back, but the legs bear its weight. It is mounted "
    "upside down, or its z points down, and is not steered by. Set imu_frame"
)
REVERSED_IMU = (
    "the IMU turns against the way that the legs turn the robot, and is not steered by. It is "
    "probably in the NED convention, with z down; ROS has z up. Convert it"
)

_LEVEL_SHARE = 0.6  # of the fall angle, so that a robot at the brink does not stop and start
_UPRIGHT_SECONDS = 0.4  # a robot that tumbles passes through level in less
_BEARING_SECONDS = 0.2
_STALE_SECONDS = 0.2


class StateEstimate(NamedTuple):
    time: float
    """Seconds since the first step began."""
    seconds: float
    """Since the last step."""
    attitude: Attitude
    is_tipped: bool
    is_upright: bool
    """Whether it has been level for a moment. Without an orientation it is neither."""
    angles: Floats
    """The latest of every joint, with NaN for one that says nothing."""
    samples: list[JointSample]
    """As they came."""
    whole_samples: list[JointSample]
    """Filled in and evenly spaced, and so at times a little older."""
    place: Place | None
    is_late: bool
    acceleration: Floats | None = None
    """In the trunk's axes, as an accelerometer feels it."""


class StateEstimator:
    def __init__(
        self,
        root_orientation: Orientation,
        fall_angle: float,
        joints: int,
        legs_bear_weight: Callable[[Floats], bool],
    ) -> None:
        """`legs_bear_weight` judges by the joints' angles."""
        self._attitude = AttitudeEstimator(root_orientation)
        self._fall_angle, self._legs_bear_weight = fall_angle, legs_bear_weight
        self.has_inverted_imu = self.has_been_up = self.has_tipped_over = False
        self._tilt: float | None = None  # the last that was read
        self._time = self._tilt_age = self._level_for = self._bearing_for = 0.0
        self.has_reversed_imu, self._sampler = False, JointSampler(joints)

    @property
    def is_toppling(self) -> bool:
        """By the last orientation that was read, however long ago."""
        return self._tilt is not None and self._tilt > _LEVEL_SHARE * self._fall_angle

    @property
    def warnings(self) -> list[str]:
        return [INVERTED_IMU] * self.has_inverted_imu + [REVERSED_IMU] * self.has_reversed_imu

    def distrust_imu(self) -> None:
        if not self.has_reversed_imu:
            self.has_reversed_imu = True
            log.warning(REVERSED_IMU)

    def update(self, seconds: float, readings: CheckedReadings) -> StateEstimate:
        self._time += seconds
        _, imu, angles = readings.latest
        tilt, attitude = self._tilt_of(imu), self._attitude.update(seconds, imu)
        samples = [
            JointSample(self._time - age, self._attitude.axes(its_imu), its_angles)
            for age, its_imu, its_angles in readings.snapshots
        ]
        if self.warnings:  # about which axis it is turned is unknown; the tilt is not
            attitude = Attitude(tilt=tilt)
            samples = [sample._replace(trunk=None) for sample in samples]
        is_tipped = tilt is not None and tilt > self._fall_angle
        self._follow_tilt(seconds, tilt, is_tipped)
        self._check_for_inverted_imu(seconds, tilt, angles)
        is_upright = self._level_for >= _UPRIGHT_SECONDS
        whole = [whole for sample in samples for whole in self._sampler.add(sample)]
        return StateEstimate(
            self._time, seconds, attitude, is_tipped, is_upright, angles, samples, whole,
            readings.place, readings.is_late, self._attitude.acceleration(imu),
        )  # fmt: skip

    def is_tipped(self, imu: Imu) -> bool:
        """By this reading alone, which changes nothing."""
        return (self._tilt_of(imu) or 0) > self._fall_angle

    def _tilt_of(self, imu: Imu) -> float | None:
        tilt = self._attitude.tilt(imu)
        return math.pi - tilt if tilt is not None and self.has_inverted_imu else tilt

    def _follow_tilt(self, seconds: float, tilt: float | None, is_tipped: bool) -> None:
        self._tilt_age += seconds
        if tilt is not None:
            self._tilt, self._tilt_age = tilt, 0.0
            self.has_tipped_over |= is_tipped and self.has_been_up
            self.has_been_up |= not is_tipped
        is_known = self._tilt is not None and self._tilt_age < _STALE_SECONDS
        self._level_for = (is_known and not self.is_toppling) * (self._level_for + seconds)

    def _check_for_inverted_imu(self, seconds: float, tilt: float | None, angles: Floats) -> None:
        if self.has_been_up or self.has_tipped_over or tilt is None:
            return
        is_bearing = tilt > math.pi - self._fall_angle and self._legs_bear_weight(angles)
        self._bearing_for = is_bearing * (self._bearing_for + seconds)
        if self._bearing_for >= _BEARING_SECONDS:
            self.has_inverted_imu = self.has_been_up = True
            log.warning(INVERTED_IMU)
