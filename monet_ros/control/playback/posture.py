"""Raises and tilts the trunk, and hides that from the reflexes and the policy."""

import math

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body
from monet_ros.control.command import Posture
from monet_ros.gaits.feet.player import Feedback, FeetPlayer

_LOWEST = 0.45  # of the belly's clearance
_HIGHEST, _MOST_FOOT_TRAVEL = 0.12, 0.17  # in units of leg length
_STEEPEST = 0.35  # radians
_SECONDS_TO_LIMIT = 0.6


class PostureFollower:
    def __init__(self, body: Body) -> None:
        reach = np.abs([leg.tip[:2] for leg in body.legs]).max(axis=0)
        tilts = np.minimum(_MOST_FOOT_TRAVEL * body.leg_length / reach, _STEEPEST)
        self._least = -np.array([_LOWEST * (body.height + body.belly[0][2]), *tilts])
        self._most = np.array([_HIGHEST * body.leg_length, *tilts])
        self._wanted = self._present = Posture()
        self._offsets: Floats | float = 0.0

    def ask(self, posture: Posture) -> None:
        self._wanted = Posture(*np.clip(posture, self._least, self._most).tolist())

    def advance(self, seconds: float, player: FeetPlayer) -> None:
        if self._present != self._wanted:
            reach = self._most * seconds / _SECONDS_TO_LIMIT
            nearest = np.clip(self._wanted, self._present - reach, self._present + reach)
            self._present = Posture(*nearest.tolist())
            self.apply_to(player)

    def start_over(self, player: FeetPlayer) -> None:
        """From level, as the robot is once it has risen."""
        if any(self._present):
            self._present = Posture()
            self.apply_to(player)

    def apply_to(self, player: FeetPlayer) -> None:
        self._offsets = player.hold_trunk(*self._present)

    @property
    def is_level(self) -> bool:
        return not any(self._present)

    def tilt_error(self, pitch_roll: tuple[float, float]) -> tuple[float, float]:
        """From how far the nose and the left side are raised, as sines."""
        _, pitch, roll = self._present
        return pitch_roll[0] + math.sin(pitch), pitch_roll[1] - math.sin(roll) * math.cos(pitch)

    def as_if_level(self, feedback: Feedback | None) -> Feedback | None:
        if feedback is None or self.is_level:
            return feedback
        readings = feedback.readings.copy()
        readings[..., 0] -= self._offsets
        return feedback._replace(readings=readings)
