"""A joint that stops reporting is gone if its leg then bears no weight. Else it is only mute."""

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask

_BEARING = 0.45  # of an even share of the weight
_SWING, _LONG_IDLE = 0.5, 3.0  # in strides
_SURELY_BACK = 0.3  # seconds


class Silence:
    def __init__(self, leg_of: Ints) -> None:
        self._leg_of = leg_of
        self._silent, self._heard, self._idle = np.zeros((3, len(leg_of)))
        self._is_mute, self._was_gone = np.zeros((2, len(leg_of)), dtype=bool)

    def add(self, is_heard: Mask, loads: Floats | None, seconds: float) -> None:
        """For a sample in which some joint is heard. `loads` is None while they mean nothing."""
        self._silent = ~is_heard * (self._silent + seconds)
        self._heard = is_heard * (self._heard + seconds)
        bears = False if loads is None else loads[self._leg_of] * len(loads) > _BEARING
        self._idle = (~is_heard & ~np.array(bears)) * (self._idle + seconds * (loads is not None))
        # The smoothed load lingers for a moment after a leg has gone.
        self._is_mute = ~is_heard & (self._is_mute | (bears & (self._silent > 0.15)))

    def gone(self, stride_seconds: float) -> Floats:
        """For each hinge: how long its silent leg has been idle, with 1 for long enough."""
        weights = self._idle / (stride_seconds * np.where(self._is_mute, _LONG_IDLE, _SWING))
        self._was_gone |= weights >= 1
        return weights

    @property
    def is_silent(self) -> Mask:
        return self._silent > 0

    def back(self) -> Mask:
        """Hinges that were gone and report again. Each is told of once."""
        is_back = self._was_gone & (self._heard > _SURELY_BACK)
        self._was_gone &= ~is_back
        return is_back
