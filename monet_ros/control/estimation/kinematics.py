"""Forward kinematics. Vectors are in the world's axes, about the trunk's origin."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.skeleton import Skeleton

UP = np.array([0.0, 0.0, 1.0])

_SAME = np.eye(3)
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)


class LinkPoses(NamedTuple):
    """Arrays over links have the trunk last."""

    time: float
    trunk: Floats
    angles: Floats
    axes: Floats
    origins: Floats
    centers: Floats
    inertias: Floats
    feet: Floats
    """(legs, 3): the lowest point of each."""
    shins: Floats
    """(legs, 3): from the last hinge to the foot's centre."""


def skew(vectors: Floats) -> Floats:
    """The matrices that take the cross product with vectors (..., 3)."""
    return (vectors @ _CROSS).reshape(*vectors.shape, 3)


def times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]


def cross(a: Floats, b: Floats) -> Floats:
    """Several times faster than NumPy's, at these sizes."""
    return times(skew(a), b)


class ForwardKinematics:
    def __init__(self, skeleton: Skeleton) -> None:
        """For the first body of `skeleton`."""
        self._body = Skeleton(skeleton.firsts, *(field[0] for field in skeleton[1:]))
        firsts, hinges = skeleton.firsts, np.arange(skeleton.firsts[-1])
        self.leg_of = np.searchsorted(firsts, hinges, side="right") - 1
        """For each hinge."""
        depths = hinges - firsts[self.leg_of]
        parents = np.where(depths > 0, hinges - 1, len(hinges))
        self._levels = [
            (_sliced(hinges[depths == d]), _sliced(parents[depths == d]))
            for d in range(depths.max() + 1)
        ]
        self._turning = skew(self._body.axis)
        self._twice = self._turning @ self._turning

    def poses(self, time: float, trunk: Floats, angles: Floats) -> LinkPoses:
        """`trunk` has its axes as columns."""
        body, (frames, origins) = self._body, self.frames(trunk, angles)
        shins = times(frames[body.lasts], body.foot)
        return LinkPoses(
            time,
            trunk,
            angles,
            times(frames[:-1], body.axis),
            origins[:-1],
            origins + times(frames, body.center),
            frames @ body.inertia @ frames.transpose(0, 2, 1),
            origins[body.lasts] + shins - body.foot_radius[:, None] * UP,
            shins,
        )

    def feet(self, trunks: Floats, angles: Floats) -> tuple[Floats, Floats, Floats]:
        """For several samples at once: the feet's centres, and the hinges' origins and axes."""
        body, (frames, origins) = self._body, self.frames(trunks, angles.T)
        feet = origins[body.lasts] + times(frames[body.lasts], body.foot[:, None])
        axes = times(frames[:-1], body.axis[:, None])
        return feet.swapaxes(0, 1), origins[:-1].swapaxes(0, 1), axes.swapaxes(0, 1)

    def frames(self, trunk: Floats, angles: Floats) -> tuple[Floats, Floats]:
        """Each link's axes and origin. Any samples are along the second axis."""
        body, each = self._body, (slice(None), *[None] * (trunk.ndim - 2))
        turns = (angles - body.stand[each])[..., None, None]
        local = (
            _SAME + np.sin(turns) * self._turning[each] + (1 - np.cos(turns)) * self._twice[each]
        )
        frames = np.empty((len(angles) + 1, *trunk.shape))
        frames[-1], origins = trunk, np.zeros(frames.shape[:-1])
        for level, parents in self._levels:
            before = frames[parents]
            origins[level] = origins[parents] + times(before, body.position[level][each])
            frames[level] = before @ local[level]
        return frames, origins


def _sliced(indices: Ints) -> Ints | slice:
    """Where legs are alike, a slice does the same several times faster."""
    first, last = int(indices[0]), int(indices[-1])
    step = max((last - first) // max(len(indices) - 1, 1), 1)
    is_even = np.array_equal(np.unique(indices), np.arange(first, last + 1, step))
    return slice(first, last + 1, step) if is_even else indices
