"""Where a robot is, and how it moves."""

import math
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import Task

Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]
"""x, y, z, w."""

FALL_ANGLE = math.radians(50)
"""A legged robot whose trunk tilts past it has fallen."""


def roll_pitch_yaw(x: float, y: float, z: float, w: float) -> Vector:
    """Of a unit quaternion."""
    roll = math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))
    pitch = math.asin(min(max(2 * (w * y - z * x), -1), 1))
    return roll, pitch, math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))


def vertical_in(orientations: Floats) -> Floats:
    """The world's vertical in the axes of frames with these unit quaternions (..., 4)."""
    x, y, z, w = np.moveaxis(orientations, -1, 0)
    return np.stack([2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)], axis=-1)


class Pose(NamedTuple):
    """Of the base, in the world."""

    position: Vector
    orientation: Quaternion
    angles: Vector
    """The orientation again: roll, pitch and yaw."""

    @classmethod
    def of(cls, position: Floats, orientation: Floats) -> "Pose":
        x, y, z, w = orientation.tolist()
        return cls(tuple(position.tolist()), (x, y, z, w), roll_pitch_yaw(x, y, z, w))

    @property
    def yaw(self) -> float:
        return self.angles[2]

    @property
    def tilt(self) -> float:
        """The larger of roll and pitch."""
        return max(abs(self.angles[0]), abs(self.angles[1]))


class Twist(NamedTuple):
    """Of the base, in its own frame, as odometry and an IMU report it."""

    linear: Floats
    angular: Floats


class JointStates(NamedTuple):
    """Of every joint of the robot. Those that the body lacks stay still."""

    positions: Floats
    velocities: Floats
    efforts: Floats


class Frame(NamedTuple):
    """One instant of a recording, from which the robot can be drawn."""

    time: float
    task: Task
    position: Vector
    orientation: Quaternion
    joint_positions: Floats
    """Of every joint of the robot, in its order."""
    caption: str = ""
