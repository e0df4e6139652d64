"""Rigid motions as 4 × 4 matrices. They are made by hand, as SciPy takes ten times as long."""

import math
from collections.abc import Sequence

import numpy as np

from monet_ros.arrays import Floats


def pose_of(xyz: Sequence[float], rpy: Sequence[float]) -> Floats:
    (cr, cp, cy), (sr, sp, sy) = map(math.cos, rpy), map(math.sin, rpy)
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr, xyz[0]],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr, xyz[1]],
            [-sp, cp * sr, cp * cr, xyz[2]],
            [0.0, 0.0, 0.0, 1.0],
        ]
    )


def crossing(vector: Floats) -> Floats:
    """The matrix that takes the cross product with it."""
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def turning(axis: Floats, angles: Floats | float) -> Floats:
    """Rotations (..., 3, 3) about a unit axis."""
    cross, angles = crossing(axis), np.asarray(angles)[..., None, None]
    return np.eye(3) + np.sin(angles) * cross + (1 - np.cos(angles)) * (cross @ cross)


def moved(pose: Floats, points: Floats) -> Floats:
    return points @ pose[:3, :3].T + pose[:3, 3]


def length(vector: Floats) -> float:
    return math.sqrt(vector @ vector)


def unit(vector: Floats) -> Floats:
    """Zero stays zero."""
    return vector / max(length(vector), 1e-12)


def across(vector: Floats, axis: Floats) -> Floats:
    """The part of a vector that is at right angles to a unit axis."""
    return vector - (vector @ axis) * axis


def perpendiculars(axis: Floats) -> Floats:
    """(2, 3): unit vectors at right angles to it and to each other."""
    first = unit(across(np.eye(3)[np.abs(axis).argmin()], axis))
    return np.array([first, crossing(axis) @ first])
