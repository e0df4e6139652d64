"""Aim an arrow at a target, for any distance and wind."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Domain, Scores
from monet_ros.tasks.space import Parameter, TaskSpace

_ARROW_SPEED = 70.0
_GRAVITY = 9.8
_RING_WIDTH = 0.061
_RINGS = 10


class Archery(Domain):
    """The genes are yaw and pitch; fitness is the ring that the arrow hits, over ten."""

    name = "archery"
    space = TaskSpace(
        (
            Parameter("distance", 5, 40, "m", possible=(0, 1e6)),
            Parameter("wind", -10, 10, "m/s²", possible=(-1e6, 1e6)),
        )
    )
    genes = 2

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        distance, wind = tasks.T
        yaw, pitch = (solutions.T - 0.5) * np.pi / 6
        sideways = -_ARROW_SPEED * np.sin(yaw)
        forward = _ARROW_SPEED * np.cos(yaw) * np.cos(pitch)
        upward = _ARROW_SPEED * np.cos(yaw) * np.sin(pitch)
        flight = distance / forward
        miss = np.hypot(
            wind * flight**2 / 2 + sideways * flight, upward * flight - _GRAVITY * flight**2 / 2
        )
        ring = np.maximum(0, _RINGS - np.floor(miss / _RING_WIDTH))
        return Scores.of(np.where(forward > 0, ring / _RINGS, 0.0))
