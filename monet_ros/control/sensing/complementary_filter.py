"""An orientation from a raw gyro and accelerometer, by Mahony's complementary filter."""

import math

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY
from monet_ros.control.sensing.quaternions import (
    Numbers,
    from_rotation_vector,
    matrix_of,
    product,
)

_LEVELLING_SECONDS, _BIAS_SECONDS = 1.5, 10.0  # over which a stride's accelerations even out
_SMOOTHING_SECONDS, _RESTING_BIAS_SECONDS = 0.3, 3.0
_MOST_BIAS = 0.12  # rad/s
_STEADY = 0.05  # of gravity
_LONGEST_GAP = 0.25


class ComplementaryFilter:
    def __init__(self) -> None:
        self.bias: Floats = np.zeros(3)
        self._orientation: tuple[float, ...] | None = None
        self._rates, self._felt, self._unsteadiness = np.zeros(3), np.zeros(3), 0.0
        self._smooth_rates, self._seconds, self._rested = np.zeros(3), 0.0, 0.0

    def update(self, seconds: float, rates: Numbers, acceleration: Numbers) -> tuple[float, ...]:
        """It starts at a yaw of zero, and has nothing but the gyro to keep that by."""
        felt, now = np.divide(acceleration, GRAVITY), np.array(rates, dtype=float)
        if self._orientation is None or seconds > _LONGEST_GAP:
            self._orientation, self._rates, self._felt = _level_with(felt), now, felt
            self._seconds = 0.0
            return self._orientation
        self._seconds += seconds
        self._learn_bias_at_rest(seconds, now, felt)
        turn = from_rotation_vector((self._rates + now) / 2 - self.bias, seconds)
        turned, self._rates = product(self._orientation, turn), now
        # Of the acceleration as it is, and not of its direction: only that averages to gravity.
        error = np.cross(felt.clip(-3, 3), matrix_of(turned)[2])
        share = seconds / (seconds + min(self._seconds, _LEVELLING_SECONDS) + 1e-9)
        self._orientation = product(turned, from_rotation_vector(error, share))
        drift = error * seconds / (_LEVELLING_SECONDS * _BIAS_SECONDS)
        self.bias = (self.bias - drift).clip(-_MOST_BIAS, _MOST_BIAS)
        return self._orientation

    def _learn_bias_at_rest(self, seconds: float, rates: Floats, felt: Floats) -> None:
        share = seconds / (seconds + _SMOOTHING_SECONDS)
        self._felt = self._felt + share * (felt - self._felt)
        self._smooth_rates += share * (rates - self._smooth_rates)
        self._unsteadiness += share * (math.dist(felt, self._felt) - self._unsteadiness)
        is_at_rest = self._unsteadiness < _STEADY and np.abs(self._smooth_rates).max() < _MOST_BIAS
        if is_at_rest and self._seconds > _SMOOTHING_SECONDS:
            self._rested += seconds
            share = seconds / (min(self._rested, _RESTING_BIAS_SECONDS) + 1e-9)
            self.bias = self.bias + share * (rates - self.bias)


def _level_with(up: Floats) -> tuple[float, ...]:
    roll, pitch = math.atan2(up[1], up[2]), math.atan2(-up[0], math.hypot(up[1], up[2]))
    pitched = from_rotation_vector((0, 1, 0), pitch)
    return product(pitched, from_rotation_vector((1, 0, 0), roll))
