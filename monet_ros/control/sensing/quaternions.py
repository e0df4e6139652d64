"""Unit quaternions (x, y, z, w) as plain tuples. SciPy's take thirty times as long, one by one."""

import math
from collections.abc import Sequence

from monet_ros.arrays import Floats

Numbers = Sequence[float] | Floats


def product(a: Numbers, b: Numbers) -> tuple[float, ...]:
    """`b` is a turn in the frame that `a` leads to."""
    (ax, ay, az, aw), (bx, by, bz, bw) = a, b
    parts = (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )
    length = math.hypot(*parts)
    return tuple(part / length for part in parts)


def inverse(q: Numbers) -> tuple[float, ...]:
    return -q[0], -q[1], -q[2], q[3]


def from_rotation_vector(vector: Numbers, times: float = 1.0) -> tuple[float, ...]:
    length = math.hypot(*vector)
    scale = math.sin(times * length / 2) / length if length else 0.0
    return *(scale * part for part in vector), math.cos(times * length / 2)


def turn_between(start: Numbers, end: Numbers) -> tuple[float, ...]:
    """As a rotation vector in the axes of `start`, the short way round."""
    *vector, scalar = product(inverse(start), end)
    sine = math.hypot(*vector)
    scale = math.copysign(2 * math.atan2(sine, abs(scalar)) / sine, scalar) if sine else 0.0
    return tuple(scale * part for part in vector)


def matrix_of(q: Numbers) -> tuple[tuple[float, float, float], ...]:
    """By rows. The last is the world's vertical in the turned axes."""
    x, y, z, w = q
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)),
        (2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)),
        (2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)),
    )
