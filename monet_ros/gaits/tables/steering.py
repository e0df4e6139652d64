"""Turns a command for speed and heading into a length of stride for each side."""

import math

import numpy as np

from monet_ros.arrays import Floats, within
from monet_ros.gaits.tables.robot_description import Smooth

_COMMAND_SECONDS = 0.15  # softens a sudden command, which would make the feet slip
_MOST_LAG = 0.3  # radians; a robot that cannot keep up with a turn does not make it up afterwards
_MOST_CORRECTION = 0.8
_MOST_TRIM = 0.6


class Steering:
    """Holds the heading that the commanded turns add up to, for one robot or for a batch.

    Its arrays are replaced and never written to, so a shallow copy can run ahead.
    """

    def __init__(self, settings: Smooth) -> None:
        self._settings = settings
        self._pace = 0.0
        self._turn_rate = 0.0
        self._goal: Floats | None = None
        self._error: Floats = np.zeros(())
        self._trim: Floats = np.zeros(())

    def set_off(self, pace: float, turn_rate: float) -> None:
        """Start from rest, in whatever direction the robot then faces."""
        self._pace, self._turn_rate = pace, turn_rate
        self._goal = None
        self._error = np.zeros(())

    def forget_trim(self) -> None:
        """For a new gait, which pulls its own way."""
        self._trim = np.zeros(())

    def advance(
        self, seconds: float, pace: float, turn_rate: float, heading: Floats | float | None
    ) -> None:
        softened = -math.expm1(-seconds / _COMMAND_SECONDS)
        self._pace += softened * (pace - self._pace)
        self._turn_rate += softened * (turn_rate - self._turn_rate)
        if heading is None:
            self._goal = None
            error: Floats = np.zeros(())
        else:
            goal = heading if self._goal is None else self._goal + turn_rate * seconds
            error = np.asarray((goal - heading + math.pi) % math.tau - math.pi)
            if turn_rate:
                error = np.clip(error, -_MOST_LAG, _MOST_LAG)
            self._goal = heading + error
        filtered = -math.expm1(-seconds / self._settings.heading_filter_seconds)
        self._error = self._error + filtered * (error - self._error)
        learnt = self._settings.trim_gain * self._pace * seconds * error
        self._trim = within(self._trim + learnt, _MOST_TRIM)

    def strides(self, sides: Floats) -> Floats:
        """The factor (..., joints), from -1 to 1, on the swing of each joint with a side."""
        correction = self._settings.heading_gain * self._error + self._trim * self._pace
        turn = self._turn_rate / self._settings.turn_rate + within(correction, _MOST_CORRECTION)
        turn = turn[..., None]
        return (self._pace - sides * turn) / np.maximum(1, abs(self._pace) + np.abs(turn))
