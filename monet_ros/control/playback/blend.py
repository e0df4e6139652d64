"""Eases from a pose into a gait: quickly at a switch, and gently at a start."""

import numpy as np

from monet_ros.arrays import Floats

RISEN = 0.15
"""Radians from the stand, within which a robot may set off."""

SWITCH_SECONDS = 0.1
_RISING_SPEED = 1.0  # rad/s on average, and half as much again at most


class Blend:
    """An offset that eases away."""

    def __init__(
        self, offset: Floats, rises: bool = False, seconds: float = SWITCH_SECONDS
    ) -> None:
        rising = np.abs(offset).max() / _RISING_SPEED if rises else 0.0
        self._offset, self._seconds, self._rises = offset, max(rising, seconds), rises
        self._elapsed, self.left = 0.0, offset

    @property
    def is_rising(self) -> bool:
        return self._rises and bool(np.abs(self.left).max() > RISEN)

    def after(self, seconds: float) -> Floats:
        self._elapsed += seconds
        done = min(self._elapsed / self._seconds, 1.0)
        self.left = self._offset * (1 - done * done * (3 - 2 * done))
        return self.left
