"""The ways in which a robot may lie, and the motions that an archive stores for them."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.gaits.timing import TICK_SECONDS

KEY_POSES = 4
STANDING_TILT = math.radians(28)
"""Within which a robot that has risen is taken to stand. A limp knee drops a corner by 20°."""

_BEATS_A_POSE, _RADIANS_A_POSE = 2.2, 2.0  # the first in √(leg length / g)


class Lying(IntEnum):
    """What is on the ground. From its belly a robot rises, and from any other it rolls over."""

    BELLY = 0
    LEFT_SIDE = 1
    BACK = 2
    RIGHT_SIDE = 3


MIRRORED_LYING = np.array([Lying.BELLY, Lying.RIGHT_SIDE, Lying.BACK, Lying.LEFT_SIDE])


def lying_of(up: Floats) -> Ints:
    """By the roll, from the world's vertical in the trunk's axes (..., 3)."""
    return np.round(np.arctan2(-up[..., 1], up[..., 2]) / (math.pi / 2)).astype(int) % len(Lying)


def roll_of(lying: Ints | int) -> Floats:
    return np.multiply(lying, -math.pi / 2)


def seconds_a_pose(body: Body) -> float:
    """From one key pose to the next, in whole ticks."""
    by_size = _BEATS_A_POSE * math.sqrt(body.leg_length / GRAVITY)
    by_servos = _RADIANS_A_POSE / min(hinge.servo.top_speed for hinge in body.hinges)
    return TICK_SECONDS * round(max(by_size, by_servos) / TICK_SECONDS)


class GetUpMotions(NamedTuple):
    """A row for each body. A motion begins with the legs tucked in, and goes through its key poses
    to the tuck again; or, from the belly, to the stand.
    """

    tasks: Floats
    """(bodies, parameters)."""
    key_poses: Floats
    """(bodies, ways of lying, KEY_POSES, hinges). NaN where none was found."""
    seconds: Floats
    """(bodies, 3): from lying on the left side, the back and the right side to standing, in
    MuJoCo. Infinite where it gave up.
    """

    @property
    def cannot_get_up(self) -> Ints:
        """The rows of the bodies that gave up on their back, or on both sides."""
        left, back, right = np.isinf(self.seconds).T
        return np.flatnonzero(back | (left & right))
