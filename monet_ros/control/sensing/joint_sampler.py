"""Makes whole, evenly spaced samples of joints that report in parts, at any rate and with gaps."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats

_SHORTEST_GAP, _LONGEST_WAIT = 0.014, 0.07  # seconds
_SAME_MOMENT = 1e-6


class JointSample(NamedTuple):
    time: float
    trunk: Floats | None
    """Its axes at that moment, as columns."""
    angles: Floats


class JointSampler:
    """A joint that a sample lacks is interpolated from its readings on either side, at the cost of
    a short wait.
    """

    def __init__(self, joints: int) -> None:
        self._times, self._angles = np.full(joints, -np.inf), np.zeros(joints)
        self._waiting: list[JointSample] = []
        self._last_time, self._last_given = -math.inf, np.full(joints, np.nan)

    def add(self, sample: JointSample) -> Iterator[JointSample]:
        """The samples that are now as whole as they will be. What stays missing is NaN."""
        (time, _, angles), waiting = sample, self._waiting
        if time < self._last_time - _LONGEST_WAIT:  # the clock has gone back
            waiting.clear()
            self._times[:] = self._last_time = -math.inf
        is_read, ages = np.isfinite(angles), time - self._times
        for then, _, earlier in waiting:
            is_between = (self._times < then) & (ages < _LONGEST_WAIT)
            fill = np.isnan(earlier) & is_read & (is_between | (abs(time - then) < _SAME_MOMENT))
            share = 1 - (time - then) / np.maximum(ages[fill], _SAME_MOMENT)
            earlier[fill] = self._angles[fill] + share * (angles - self._angles)[fill]
        self._times[is_read], self._angles[is_read] = time, angles[is_read]
        if time - self._last_time >= _SHORTEST_GAP:
            self._last_time = time
            waiting.append(sample._replace(angles=angles.copy()))
        is_expected = ~is_read & (ages < _LONGEST_WAIT)
        while waiting and not (np.isnan(waiting[0].angles) & is_expected).any():
            given = waiting.pop(0)
            # Readings that are repeated to the last digit are old ones.
            if given.angles.tobytes() != self._last_given.tobytes():
                self._last_given = given.angles
                yield given
