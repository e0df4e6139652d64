"""A joint that stops reporting is gone if its corner of the robot then drops. Else it is mute."""

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask

_LEAST_SILENCE, _SURELY_BACK = 0.1, 0.3  # seconds
_FIRST_STRIDES = 2.0
_DIP, _LATER_DIP = 0.11, 0.3  # radians; once it has walked on for some strides, it takes more
_LEVEL_SECONDS = 0.6
_BEARING, _IDLE_STRIDES = 0.6, 2.5  # the first of an even share of the weight


class Silence:
    def __init__(self, leg_of: Ints, feet: Floats) -> None:
        """`feet` (legs, 3) are where they stand, in the trunk's frame."""
        corners = feet[leg_of, :2]
        self._leg_of, self._corners = leg_of, corners / np.linalg.norm(corners, axis=1)[:, None]
        self._silent, self._heard, self._idle, self._level, self._dip = np.zeros((5, len(leg_of)))
        self._was_gone = np.zeros(len(leg_of), dtype=bool)

    @property
    def is_silent(self) -> Mask:
        return self._silent > 0

    def add(self, is_heard: Mask, trunk: Floats, loads: Floats | None, seconds: float) -> None:
        """For a sample in which some joint is heard. `loads` is None while they mean nothing."""
        self._silent = ~is_heard * (self._silent + seconds)
        self._heard = is_heard * (self._heard + seconds)
        self._dip = self._level - self._corners @ trunk[2, :2]
        rates = np.where(is_heard, 1, 0.1) * seconds / (seconds + _LEVEL_SECONDS)
        self._level -= rates * self._dip
        if loads is not None:
            is_idle = ~is_heard & (loads[self._leg_of] * len(loads) < _BEARING)
            self._idle = is_idle * (self._idle + seconds)

    def gone(self, stride_seconds: float) -> Floats:
        """For each hinge, the weight of the evidence: 1 is enough."""
        is_fresh = self._silent < _FIRST_STRIDES * stride_seconds
        dips = self._dip / np.where(is_fresh, _DIP, _LATER_DIP)
        weights = np.maximum(dips, self._idle / (_IDLE_STRIDES * stride_seconds))
        weights *= self._silent > _LEAST_SILENCE
        self._was_gone |= weights >= 1
        return weights

    def back(self) -> Mask:
        """Hinges that were gone and report again. Each is told of once."""
        is_back = self._was_gone & (self._heard > _SURELY_BACK)
        self._was_gone &= ~is_back
        return is_back
