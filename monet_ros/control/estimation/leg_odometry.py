"""Odometry from the feet that are down. The equations are in docs/odometry.md."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.control.estimation.joint_history import JointHistory
from monet_ros.control.estimation.odometry import Odometer, Odometry
from monet_ros.control.estimation.stance import StanceMotion
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.sensing.joint_sampler import JointSample

_SAMPLES_A_BATCH = 6  # which cost little more than one
_UNREAD_SECONDS, _SHORTEST_GAP = 0.2, 0.014
_ERRORS = {"whole": 0.03, "hurt": 0.06, "unread": 0.15}  # shares of the way
_AGREEMENT_SECONDS, _CONTRADICTED, _CONFIRMED = 0.25, 0.45, 0.6  # the last two in radians


class _Sample(NamedTuple):
    time: float
    up: Floats
    """The world's vertical in the trunk's axes."""
    yaw: float
    """The IMU's, summed; NaN without one."""
    angles: Floats
    targets: Floats
    is_on_its_feet: bool


class LegOdometer(Odometer):
    def __init__(self, design: Design) -> None:
        super().__init__()
        self._design, self._history = design, JointHistory()
        self._hinges = len(design.nominal.hinges)
        self._samples: list[_Sample] = []
        self._yaw, self._yaw_rate, self._read_at = math.nan, 0.0, 0.0
        self._turn_rates, self._agreement = [0.0, 0.0], 0.0
        self._is_read, self._velocity = True, np.zeros(3)
        self.assume({})

    @property
    def odometry(self) -> Odometry:
        self._catch_up()
        return self._odometry

    def assume(self, task: Mapping[str, float]) -> None:
        self._catch_up()
        faults = Faults.of(body := self._design.body(task), task)
        self._stance, self._is_hurt = StanceMotion(body, faults), faults.is_hurt.any()

    def expect(self, times: Floats, targets: Floats) -> None:
        for time, row in zip(times.tolist(), targets, strict=True):
            self._history.expect(time, row[: self._hinges])

    def update(self, estimate: StateEstimate, twist: Floats, is_on_its_feet: bool) -> None:
        """Without joint readings, the targets stand in for them."""
        attitude, now = estimate.attitude, estimate.time
        if attitude.turned is not None:
            self._yaw = attitude.turned + (0 if math.isnan(self._yaw) else self._yaw)
            self._yaw_rate = attitude.turned / estimate.seconds if estimate.seconds else 0.0
        elif estimate.seconds:
            self._yaw = math.nan
        samples = estimate.whole_samples
        self._read_at = now if samples else self._read_at
        self._is_read = now - self._read_at < _UNREAD_SECONDS
        if not self._is_read:
            samples = [JointSample(now, None, np.full(self._hinges, np.nan))]
        for time, trunk, angles in samples:
            is_due = not self._samples or time - self._samples[-1].time > _SHORTEST_GAP
            if is_due and (targets := self._history.targets_at(time)) is not None:
                up = attitude.up if trunk is None else trunk[2]
                up = np.array([0.0, 0.0, 1.0]) if up is None else up
                yaw, own = self._yaw - self._yaw_rate * (now - time), angles[: len(targets)]
                self._samples.append(_Sample(time, up, yaw, own, targets, is_on_its_feet))
        if len(self._samples) > _SAMPLES_A_BATCH:
            self._catch_up()

    def _catch_up(self) -> None:
        if len(self._samples) < 2:
            return
        times, ups, yaws, angles, targets, on_feet = map(np.array, zip(*self._samples, strict=True))
        self._samples, gaps, turns = self._samples[-1:], np.diff(times), np.diff(yaws)
        moves, trust = self._stance.moves(gaps, ups, turns, angles, targets)
        kind = "unread" if not self._is_read else "hurt" if self._is_hurt else "whole"
        self._relative_error, self._speed_error = _ERRORS[kind], 0.1 + _ERRORS[kind]
        rows = zip(gaps.tolist(), moves, trust, turns.tolist(), on_feet[1:], strict=True)
        for seconds, move, share, turned, is_up in rows:
            # With no foot down, it flies on as it was.
            self._velocity = is_up * (self._velocity + share * (move / seconds - self._velocity))
            ahead, left, by_legs = (self._velocity * min(seconds, _UNREAD_SECONDS)).tolist()
            if has_imu := not math.isnan(turned):
                self._compare(seconds, by_legs, turned)
            self._move(seconds, (ahead, left, turned if has_imu else by_legs), has_imu)

    def _compare(self, seconds: float, by_legs: float, by_imu: float) -> None:
        """An IMU in NED turns against the legs. Once it has agreed, no slip can discredit it."""
        if self._agreement > _CONFIRMED:
            return
        share, (legs, imu) = seconds / (seconds + _AGREEMENT_SECONDS), self._turn_rates
        legs, imu = (
            legs + share * (by_legs / seconds - legs),
            imu + share * (by_imu / seconds - imu),
        )
        self._turn_rates, shared = [legs, imu], min(abs(legs), abs(imu))
        self._agreement += seconds * math.copysign(shared * (shared > 0.3 * abs(legs)), legs * imu)
        self.contradicts_imu = self._agreement < -_CONTRADICTED
