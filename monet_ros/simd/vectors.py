"""Vectors, rotations and 3×3 linear algebra, with a different value in each lane."""

from typing import Any

import numpy as np

from monet_ros.simd.compiling import inlined
from monet_ros.simd.functions import arctan2, sine_cosine
from monet_ros.simd.lanes import Lanes, LaneTuple, splat, sqrt


class Vector(LaneTuple):
    x: Lanes
    y: Lanes
    z: Lanes


def as_vector(points: np.ndarray) -> Vector:
    """An array (..., 3) as a field of a record that is to be `packed`."""
    return Vector(*np.moveaxis(points, -1, 0))


class Matrix(LaneTuple):
    """By rows."""

    x: Vector
    y: Vector
    z: Vector


class Quaternion(LaneTuple):
    vector: Vector
    scalar: Lanes


class Cholesky(LaneTuple):
    """The lower triangular L of a symmetric matrix L·Lᵀ, with its diagonal inverted."""

    inverse_xx: Lanes
    yx: Lanes
    inverse_yy: Lanes
    zx: Lanes
    zy: Lanes
    inverse_zz: Lanes


@inlined
def zero_vector() -> Vector:
    return Vector(splat(0.0), splat(0.0), splat(0.0))


@inlined
def unit(axis: int) -> Vector:
    return Vector(splat(axis == 0), splat(axis == 1), splat(axis == 2))


@inlined
def dot(a: Vector, b: Vector) -> Lanes:
    return a.x * b.x + a.y * b.y + a.z * b.z


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return Vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


@inlined
def norm(a: Vector) -> Lanes:
    return sqrt(dot(a, a))


@inlined
def outer(a: Vector, b: Vector) -> Matrix:
    return Matrix(a.x * b, a.y * b, a.z * b)


@inlined
def add_to_diagonal(m: Matrix, diagonal: Vector) -> Matrix:
    return Matrix(
        Vector(m.x.x + diagonal.x, m.x.y, m.x.z),
        Vector(m.y.x, m.y.y + diagonal.y, m.y.z),
        Vector(m.z.x, m.z.y, m.z.z + diagonal.z),
    )


@inlined
def times(m: Matrix, a: Vector) -> Vector:
    return Vector(dot(m.x, a), dot(m.y, a), dot(m.z, a))


@inlined
def transpose_times(m: Matrix, a: Vector) -> Vector:
    return m.x * a.x + m.y * a.y + m.z * a.z


@inlined
def gram(a: Matrix, b: Matrix) -> Matrix:
    """Aᵀ·B."""
    return outer(a.x, b.x) + outer(a.y, b.y) + outer(a.z, b.z)


@inlined
def cholesky(m: Matrix) -> Cholesky:
    """Reads only the lower triangle."""
    inverse_xx = 1.0 / sqrt(m.x.x)
    yx, zx = m.y.x * inverse_xx, m.z.x * inverse_xx
    inverse_yy = 1.0 / sqrt(m.y.y - yx * yx)
    zy = (m.z.y - zx * yx) * inverse_yy
    return Cholesky(inverse_xx, yx, inverse_yy, zx, zy, 1.0 / sqrt(m.z.z - zx * zx - zy * zy))


@inlined
def forward(factor: Cholesky, b: Any) -> tuple[Any, Any, Any]:
    """The three rows of L⁻¹·b, for a vector or a matrix b."""
    x = b.x * factor.inverse_xx
    y = (b.y - factor.yx * x) * factor.inverse_yy
    return x, y, (b.z - factor.zx * x - factor.zy * y) * factor.inverse_zz


@inlined
def backward(factor: Cholesky, b: Vector) -> Vector:
    """L⁻ᵀ·b."""
    z = b.z * factor.inverse_zz
    y = (b.y - factor.zy * z) * factor.inverse_yy
    return Vector((b.x - factor.yx * y - factor.zx * z) * factor.inverse_xx, y, z)


@inlined
def rotation(q: Quaternion) -> Matrix:
    """Takes a vector from the turned frame to the fixed one."""
    x, y, z = q.vector
    w = q.scalar
    return Matrix(
        Vector(1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y - z * w), 2.0 * (x * z + y * w)),
        Vector(2.0 * (x * y + z * w), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z - x * w)),
        Vector(2.0 * (x * z - y * w), 2.0 * (y * z + x * w), 1.0 - 2.0 * (x * x + y * y)),
    )


@inlined
def hinged(q: Quaternion, axis: Vector, angle: Lanes) -> Quaternion:
    """`q` after a turn of up to ±4 rad about a unit axis of its own frame."""
    sine, cosine = sine_cosine(0.5 * angle)
    turn = axis * sine
    return Quaternion(
        q.vector * cosine + turn * q.scalar + cross(q.vector, turn),
        q.scalar * cosine - dot(q.vector, turn),
    )


@inlined
def roll_pitch_yaw(q: Quaternion) -> Vector:
    m = rotation(q)
    level = sqrt(m.z.y * m.z.y + m.z.z * m.z.z)
    return Vector(arctan2(m.z.y, m.z.z), arctan2(-m.z.x, level), arctan2(m.y.x, m.x.x))


@inlined
def turned(q: Quaternion, turn: Vector) -> Quaternion:
    """`q` after a small turn, given in the fixed frame as an axis times an angle."""
    gibbs = turn * (0.5 + dot(turn, turn) * (1 / 24))  # the axis times tan(angle / 2)
    vector = q.vector + gibbs * q.scalar + cross(gibbs, q.vector)
    scalar = q.scalar - dot(gibbs, q.vector)
    return Quaternion(vector, scalar) * (1.0 / sqrt(dot(vector, vector) + scalar * scalar))
