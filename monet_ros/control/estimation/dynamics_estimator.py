"""Follows a legged robot with its model: the loads on its feet, and how the model is off."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.joint_history import JointHistory
from monet_ros.control.estimation.kinematics import LinkPoses
from monet_ros.control.estimation.parameter_filter import ParameterFilter
from monet_ros.control.estimation.wrench_residual import Measurement, WrenchResidual
from monet_ros.control.sensing.joint_sampler import JointSample

SETTING_OFF_SECONDS = 0.4
LEARNING_SECONDS = 3.0  # of striding, after which the servos and the delay are known

_LONGEST_GAP = 0.09  # seconds between samples
_SUSPENDED_SECONDS = 0.12
_LEAST_UPRIGHT = math.cos(math.radians(40))
_FIRST_SECONDS, _ODD_LOG_GAIN, _ODD_DELAY = 0.8, 0.35, 0.04
_LEVEL = np.eye(3)


class Activity(NamedTuple):
    """What the robot is being asked to do."""

    stride_seconds: float
    speed: float
    """If straight ahead, else 0: other steps tell too poorly which feet are down."""
    is_striding: bool
    is_on_its_feet: bool


class Support(NamedTuple):
    """How the feet carried the robot, at the middle one of the last three samples."""

    seconds: float
    poses: LinkPoses
    foot_loads: Floats | None
    """Shares of the weight. None while the robot is carried, in the air or far from level."""
    trunk: Floats | None
    """Its axes at the last sample, which the next two fields are of too."""
    is_read: Mask
    activity: Activity


class DynamicsEstimator:
    """It has no clock, and is told the time of all that it is given."""

    def __init__(self, body: Body) -> None:
        self.history = JointHistory()
        self.filter = ParameterFilter(len(body.hinges), len(body.legs))
        self.striding_for = self.has_stridden_for = 0.0
        """In a row, and ever."""
        self._measurements: deque[Measurement] = deque(maxlen=3)
        self._suspended_until, self._hinges = -math.inf, len(body.hinges)
        self.assume(body, Faults.of(body, {}))

    @property
    def unlearnt(self) -> float:
        """From 0 to 1. A model that soon proves to be off is likely to be further off still."""
        gain, delay = self.filter.common_gain, self.history.extra_delay
        oddness = (math.log(gain) / _ODD_LOG_GAIN) ** 2 + (delay / _ODD_DELAY) ** 2
        seconds = _FIRST_SECONDS + min(oddness, 1) * (LEARNING_SECONDS - _FIRST_SECONDS)
        return max(1 - self.has_stridden_for / seconds, 0)

    def assume(self, body: Body, faults: Faults) -> None:
        """Go on with this model."""
        self._model = WrenchResidual(Skeleton.of(body), faults.rows(None))
        self._is_lost = faults.lost
        self._measurements.clear()
        self.filter.restart()
        self.assumed_for = 0.0

    def suspend(self, time: float) -> None:
        """Targets or readings were late, so for a moment a joint's error says nothing."""
        self._suspended_until = time + _SUSPENDED_SECONDS

    def update(self, sample: JointSample, activity: Activity) -> Support | None:
        """None if the sample told nothing of the feet."""
        sample = sample._replace(angles=sample.angles[: self._hinges])
        time, history = sample.time, self.history
        targets, gap = history.targets_at(time), time - history.latest
        if targets is None:
            return None
        if not 0 < gap < _LONGEST_GAP or not activity.is_on_its_feet:
            self._measurements.clear()
        if not 0 < gap < max(activity.stride_seconds / 2, 0.2) or not activity.is_on_its_feet:
            history.clear()
        gap = min(max(gap, 0), _LONGEST_GAP)
        self.assumed_for += gap
        self.striding_for = activity.is_striding * (self.striding_for + gap)
        history.add(time, sample.angles, targets)
        if time < self._suspended_until or not activity.is_on_its_feet:
            self._measurements.clear()
            self.filter.restart()
            return None
        return self._balance(sample, targets, activity)

    def _balance(self, sample: JointSample, targets: Floats, activity: Activity) -> Support | None:
        (time, trunk, angles), measurements = sample, self._measurements
        is_read, axes = np.isfinite(angles), _LEVEL if trunk is None else trunk
        if measurements and measurements[-1].has_tilt != (trunk is not None):
            measurements.clear()
        poses = self._model.kinematics.poses(time, axes, np.where(is_read, angles, targets))
        measurements.append(Measurement(poses, is_read, trunk is not None))
        if len(measurements) < 3:
            return None
        times = [measurement.poses.time for measurement in measurements]
        seconds, loads = times[2] - times[1], None
        if axes[2, 2] > _LEAST_UPRIGHT:
            sent = np.array([self.history.targets_at(time) for time in times])
            residual = self._model.at(measurements, sent, self.filter.gains)
            is_striding = self.striding_for > SETTING_OFF_SECONDS
            is_whole = bool((is_read | self._is_lost).all())
            loads = self.filter.update(residual, seconds, is_striding, is_whole)
            self.history.correct_delay(self.filter.take_delay())
            self.has_stridden_for += seconds * activity.is_striding
        return Support(seconds, measurements[1].poses, loads, trunk, is_read, activity)
