"""Finds a lost leg: its joints stop reporting, and its corner of the robot drops."""

from collections.abc import Iterator

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import Body
from monet_ros.control.detection.findings import Belief, Finding, numbers_of

_LEAST_SILENCE, _SURELY_BACK = 0.1, 0.3  # seconds
_FIRST_STRIDES = 2.0
_DIP, _LATER_DIP = 0.11, 0.3  # radians; once it has walked on for some strides, it takes more
_DEAD_DIP, _DEAD_SECONDS = 0.18, 0.15  # one silent servo is more often unread, and its leg stumbles
_LEVEL_SECONDS = 0.6
_BEARING, _IDLE_STRIDES = 0.6, 2.5  # the first of an even share of the weight


class LostLegDetector:
    """A joint that is silent while its leg works on has only lost its sensor.

    The silence of a servo without feedback is no evidence at all.
    """

    def __init__(self, body: Body) -> None:
        self._leg_of = np.repeat(np.arange(len(body.legs)), np.diff(body.firsts))
        corners = np.array([leg.tip[:2] for leg in body.legs])[self._leg_of]
        self._corners = corners / np.linalg.norm(corners, axis=1)[:, None]
        self._silent, self._read, self._idle, self._level, self._dip = np.zeros((5, len(corners)))
        self._down = np.zeros(len(corners))
        self._was_gone = np.zeros(len(corners), dtype=bool)
        self._has_feedback = np.array([hinge.servo.feedback for hinge in body.hinges])

    def add(
        self, is_read: Mask, trunk: Floats | None, foot_loads: Floats | None, seconds: float
    ) -> None:
        """For a sample in which some joint is read."""
        self._silent = ~is_read * (self._silent + seconds)
        self._read = is_read * (self._read + seconds)
        self._dip = self._level - (0 if trunk is None else self._corners @ trunk[2, :2])
        self._down = (self._dip > _DEAD_DIP) * (self._down + seconds)
        rates = np.where(is_read, 1, 0.1) * seconds / (seconds + _LEVEL_SECONDS)
        self._level -= rates * self._dip
        if foot_loads is not None:
            is_idle = ~is_read & (foot_loads[self._leg_of] * len(foot_loads) < _BEARING)
            self._idle = is_idle * (self._idle + seconds)

    def losses(self, belief: Belief, stride_seconds: float) -> Iterator[Finding]:
        faults, is_silent = belief.faults, self._silent > 0
        if not is_silent.any():
            return
        is_fresh = self._silent < _FIRST_STRIDES * stride_seconds
        dips = self._dip / np.where(is_fresh, _DIP, _LATER_DIP)
        idleness = self._idle / (_IDLE_STRIDES * stride_seconds)
        weights, is_dead = (
            np.maximum(dips, idleness),
            (self._down > _DEAD_SECONDS) | (idleness >= 1),
        )
        weights *= (self._silent > _LEAST_SILENCE) & self._has_feedback
        self._was_gone |= weights >= 1
        for hinge in numbers_of((weights >= 1) & ~faults.lost):
            if (is_silent | faults.lost)[belief.from_hinge_to_foot(hinge)].all():
                yield belief.lost(hinge, weights[hinge])
            elif faults.strength[hinge] and not faults.locked[hinge] and is_dead[hinge]:
                yield belief.strength(hinge, 0, weights[hinge])

    def returns(self, belief: Belief) -> Iterator[Finding]:
        """Of hinges that were gone and report again. Each is told of once."""
        is_back = self._was_gone & (self._read > _SURELY_BACK)
        self._was_gone &= ~is_back
        for hinge in numbers_of(belief.is_fixed & is_back):
            yield belief.freed(hinge)


def frozen_legs(belief: Belief, reported_locks: Mask) -> Iterator[Finding]:
    """Some drivers repeat the last angles of servos that are gone."""
    for hinge in numbers_of(belief.faults.locked):
        rest = belief.from_hinge_to_foot(hinge)
        is_frozen = belief.is_fixed[rest].all() and not reported_locks[rest].any()
        if is_frozen and hinge not in belief.lasts:
            yield belief.lost(hinge, 1)
