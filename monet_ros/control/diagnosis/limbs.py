"""What it takes to move a robot's links as they were seen to move, and what its feet could add.

Vectors are in the world's axes, about the trunk's origin. Rows are the force on the whole robot,
the moment on it, and then the torque at each hinge.
"""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.skeleton import Skeleton

_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)
_UP = np.array([0.0, 0.0, 1.0])


class Posture(NamedTuple):
    """Arrays over links have the trunk last."""

    time: float
    trunk: Floats
    angles: Floats
    axes: Floats
    origins: Floats
    centers: Floats
    inertias: Floats
    feet: Floats
    shins: Floats
    """(legs, 3): from the last hinge to the foot's centre."""


class Demand(NamedTuple):
    """At the middle one of three postures."""

    needed: Floats
    """(rows,), if the trunk's origin did not accelerate."""
    of_surge: Floats
    """(rows, 3): what it takes to accelerate the whole robot."""
    of_feet: Floats
    """(rows, legs, 3): what a force on each foot gives."""
    of_twists: Floats
    """(rows, legs, 3): what a moment on each leg's last link gives."""
    of_rotors: Floats
    """(rows,): what more it would take if each armature turned with its link."""
    speeds: Floats
    accelerations: Floats


def skew(vectors: Floats) -> Floats:
    """The matrices that take the cross product with vectors (..., 3)."""
    return (vectors @ _CROSS).reshape(*vectors.shape, 3)


def cross(a: Floats, b: Floats) -> Floats:
    return (skew(a) @ b[..., None])[..., 0]


class Limbs:
    def __init__(self, bones: Skeleton) -> None:
        """For the first body of `bones`."""
        self._bones = Skeleton(bones.firsts, *(field[0] for field in bones[1:]))
        firsts, hinges = bones.firsts, np.arange(bones.firsts[-1])
        self.leg_of = np.searchsorted(firsts, hinges, side="right") - 1
        depths = hinges - firsts[self.leg_of]
        self._levels = [hinges[depths == depth] for depth in range(depths.max() + 1)]
        self._parents = np.where(depths > 0, hinges - 1, len(hinges))
        self._in_leg = self.leg_of[:, None] == np.arange(len(firsts) - 1)
        is_beyond = (self.leg_of[:, None] == self.leg_of) & (hinges[:, None] <= hinges)
        self._beyond = np.pad(1.0 * is_beyond, ((0, 0), (0, 1)))
        self._armature = bones.servo("armature")[0] * (bones.mass[0, :-1] > 0)
        self._turning = skew(self._bones.axis)

    def posture(self, time: float, trunk: Floats, angles: Floats) -> Posture:
        """`trunk` has its axes as columns."""
        bones, turning = self._bones, self._turning
        turns = (angles - bones.stand)[:, None, None]
        local = np.eye(3) + np.sin(turns) * turning + (1 - np.cos(turns)) * (turning @ turning)
        frames, origins = np.tile(trunk, (len(angles) + 1, 1, 1)), np.zeros((len(angles) + 1, 3))
        for level in self._levels:
            parents = self._parents[level]
            origins[level] = origins[parents] + _times(frames[parents], bones.position[level])
            frames[level] = frames[parents] @ local[level]
        shins = _times(frames[bones.lasts], bones.foot)
        return Posture(
            time,
            trunk,
            angles,
            _times(frames[:-1], bones.axis),
            origins[:-1],
            origins + _times(frames, bones.center),
            frames @ bones.inertia @ frames.transpose(0, 2, 1),
            origins[bones.lasts] + shins - bones.foot_radius[:, None] * _UP,
            shins,
        )

    def demand(self, before: Posture, now: Posture, after: Posture) -> Demand:
        first, second = now.time - before.time, after.time - now.time
        span, mass = (first + second) / 2, self._bones.mass

        def curvature(early: Floats, middle: Floats, late: Floats) -> Floats:
            return ((late - middle) / second - (middle - early) / first) / span

        forces = mass[:, None] * (
            curvature(before.centers, now.centers, after.centers) + GRAVITY * _UP
        )
        spins, rotors = (self._spins(now, after) - self._spins(before, now)) / span
        accelerations = curvature(before.angles, now.angles, after.angles)
        of_rotors = (now.axes * (self._beyond @ rotors)).sum(1) - self._armature * accelerations
        moments = cross(now.centers, forces) + spins
        sliding = cross(now.origins, now.axes)  # how each hinge moves the trunk's origin
        torques = (now.axes * (self._beyond @ moments) + sliding * (self._beyond @ forces)).sum(1)

        weighted = mass[:, None] * now.centers
        levers = cross(now.axes, self._beyond @ weighted) + sliding * (self._beyond @ mass)[:, None]
        reaches = cross(now.axes, now.feet[self.leg_of]) + sliding
        same = np.tile(np.eye(3)[:, None], (1, len(now.feet), 1))
        return Demand(
            np.concatenate([forces.sum(axis=0), moments.sum(axis=0), torques]),
            np.concatenate([mass.sum() * np.eye(3), skew(weighted.sum(axis=0)), levers]),
            np.concatenate([same, skew(now.feet).transpose(1, 0, 2), self._by_leg(reaches)]),
            np.concatenate([0 * same, same, self._by_leg(now.axes)]),
            np.concatenate([np.zeros(3), rotors.sum(axis=0), of_rotors]),
            (after.angles - before.angles) / (2 * span),
            accelerations,
        )

    def _spins(self, start: Posture, end: Posture) -> Floats:
        """Between two postures: each link's angular momentum about its centre, and its rotor's."""
        turn = end.trunk @ start.trunk.T
        of_trunk = (turn - turn.T)[(2, 0, 1), (1, 2, 0)]
        axes = (start.axes + end.axes) / 2
        of_hinges = 2 * axes * (end.angles - start.angles)[:, None]
        rates = (of_trunk + self._beyond.T @ of_hinges) / (2 * (end.time - start.time))
        spins = np.zeros((2, *rates.shape))
        spins[0] = _times((start.inertias + end.inertias) / 2, rates)
        spins[1, :-1] = axes * (self._armature * (axes * rates[:-1]).sum(axis=1))[:, None]
        return spins

    def _by_leg(self, of_hinges: Floats) -> Floats:
        return self._in_leg[..., None] * of_hinges[:, None]


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]
