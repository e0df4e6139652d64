"""Turns readings that come at any rate, and with gaps, into what the policy was trained on."""

import math
from collections import deque

import numpy as np

from monet_ros.arrays import Floats, Mask, clipped, or_else
from monet_ros.bodies.body import MOST_HINGES
from monet_ros.control.estimation.attitude import Attitude
from monet_ros.control.estimation.joint_history import interpolated
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.gaits.feet.player import Feedback
from monet_ros.gaits.timing import TICK_SECONDS

_STALE_SECONDS = 0.07
_KEPT_SECONDS = 2 * _STALE_SECONDS
_RETURN_SECONDS = 0.2  # of good readings, so that slow ones do not turn it on and off
_SAG_SECONDS, _LEAST_SPAN = 0.5, 0.8 * TICK_SECONDS
_SLOWEST_STEPS = 0.034  # seconds, on average


class PolicyFeedback:
    """The policy runs while it has the tilt, steps at 30 Hz, and all angles but one leg's."""

    def __init__(self, hinges: int) -> None:
        self._hinges, self._sags = hinges, np.zeros(hinges)
        self._samples: deque[tuple[float, Floats]] = deque()
        self._sent: deque[tuple[float, Floats]] = deque()
        self._attitude, self._attitude_time = Attitude(), -math.inf
        self._time = self._elapsed = self._turned = 0.0
        self._usual_step, self._good_for = TICK_SECONDS, _RETURN_SECONDS
        self._is_due = False

    @property
    def is_on(self) -> bool:
        return self._good_for >= _RETURN_SECONDS

    def sense(self, estimate: StateEstimate, absent: Mask) -> Attitude:
        """Once a step. It returns the attitude, with the last tilt in place of a dropped one."""
        now, seconds, attitude = estimate.time, estimate.seconds, estimate.attitude
        self._time = now
        for time, _, angles in estimate.samples:
            if not self._is_repeat(own := angles[: self._hinges]):
                self._samples.append((time, own))
        _forget(self._samples, now - _KEPT_SECONDS)
        if attitude.pitch_roll:
            self._attitude, self._attitude_time = attitude, now
        has_tilt = now - self._attitude_time < _STALE_SECONDS
        if seconds:
            self._usual_step += 0.1 * (min(seconds, 0.1) - self._usual_step)
        is_fresh = self._is_fresh()
        unread = np.count_nonzero(~(is_fresh | absent[: self._hinges]))
        has_joints = bool(is_fresh.any()) and unread <= MOST_HINGES
        is_good = has_tilt and has_joints and self._usual_step < _SLOWEST_STEPS
        self._good_for = is_good * (self._good_for + seconds)
        self._elapsed += seconds
        self._turned += attitude.turned or 0.0
        self._is_due = seconds > 0 and self._elapsed + seconds / 2 >= TICK_SECONDS
        if self.is_on and not attitude.pitch_roll:
            return self._attitude._replace(turned=attitude.turned)
        return attitude

    def note_targets(self, targets: Floats) -> None:
        self._sent.append((self._time, targets[: self._hinges]))
        _forget(self._sent, self._time - _KEPT_SECONDS)

    def take(self) -> Feedback | None:
        """At about the rate of its training, however often it is stepped."""
        if not self._is_due:
            return None
        seconds, turned = self._elapsed, self._turned
        self._elapsed, self._turned, self._is_due = 0.0, 0.0, False
        if not (self.is_on and self._sent):
            return None
        target = interpolated(self._sent, self._time - 2 * TICK_SECONDS)
        before = interpolated(self._sent, self._time - 3 * TICK_SECONDS)
        target_speed = (target - before) / TICK_SECONDS
        angles, speeds = self._motion()
        # A joint that says nothing is taken to follow its targets, as far off as it used to.
        self._sags += or_else(target - angles - self._sags, 0) * min(seconds / _SAG_SECONDS, 1)
        angles, speeds = or_else(angles, target - self._sags), or_else(speeds, target_speed)
        readings = np.array([angles, speeds, target - angles]).T.copy()[None]
        return Feedback(readings, np.array([turned / seconds]), np.ones(1), min(seconds, 0.1))

    def _is_repeat(self, angles: Floats) -> bool:
        """Angles that stay the same to the last digit, while the targets move, are old ones."""
        is_same = self._samples and angles.tobytes() == self._samples[-1][1].tobytes()
        return bool(is_same and self._sent and (self._sent[0][1] != self._sent[-1][1]).any())

    def _is_fresh(self) -> Mask:
        recent = [angles for time, angles in self._samples if self._time - time < _STALE_SECONDS]
        return np.isfinite(np.array(recent).reshape(-1, self._hinges)).sum(axis=0) > 0

    def _motion(self) -> tuple[Floats, Floats]:
        """Each hinge's angle now, and its speed over about a tick. NaN where nothing tells."""
        latest_time, latest = self._samples[-1]
        if latest_time == self._time and len(self._samples) > 1:
            span, move = latest_time - self._samples[-2][0], latest - self._samples[-2][1]
            if span > _LEAST_SPAN and math.isfinite(move.sum()):  # as is usual
                return latest, move / span
        times, angles = map(np.array, zip(*reversed(self._samples), strict=True))
        hinges, is_read = np.arange(self._hinges), np.isfinite(angles)
        last = is_read.argmax(axis=0)
        is_earlier = is_read & (times[:, None] < times[last] - _LEAST_SPAN)
        earlier, ages = is_earlier.argmax(axis=0), self._time - times[last]
        spans = np.where(is_earlier.any(axis=0), times[last] - times[earlier], np.nan)
        speeds = (angles[last, hinges] - angles[earlier, hinges]) / spans
        now = angles[last, hinges] + or_else(speeds, 0) * clipped(ages, 0, TICK_SECONDS)
        is_stale = np.where(ages < _STALE_SECONDS, 0, np.nan)
        return now + is_stale, speeds + is_stale


def _forget(records: deque[tuple[float, Floats]], before: float) -> None:
    while len(records) > 1 and (records[0][0] < before or len(records) > 256):
        records.popleft()
