"""Inverse dynamics: the forces that move a robot's links as they were seen to move.

Rows are the force on the whole robot, the moment on it, and then the torque at each hinge.
"""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.kinematics import UP, LinkPoses, cross, skew, times

_LIFT, _NONE = GRAVITY * UP, np.zeros(3)


class GeneralizedForces(NamedTuple):
    """At the middle one of three poses."""

    needed: Floats
    """(rows,), if the trunk's origin did not accelerate."""
    of_acceleration: Floats
    """(rows, 3): what it takes to accelerate the whole robot."""
    of_foot_forces: Floats
    """(rows, legs, 3): the transposed Jacobian of each foot."""
    of_foot_moments: Floats
    """(rows, legs, 3): the same for a moment on each leg's last link."""
    of_rotors: Floats
    """(rows,): what more it would take if each armature turned with its link."""
    speeds: Floats
    accelerations: Floats


class InverseDynamics:
    """Newton and Euler's equations for each link, with rates from finite differences."""

    def __init__(self, skeleton: Skeleton, leg_of: Ints) -> None:
        """For the first body of `skeleton`."""
        hinges = np.arange(len(leg_of))
        self._mass = skeleton.mass[0]
        self._in_leg = 1.0 * (leg_of[:, None] == np.arange(len(skeleton.lasts)))
        is_beyond = (leg_of[:, None] == leg_of) & (hinges[:, None] <= hinges)
        self._beyond = np.vstack([np.pad(is_beyond, ((0, 0), (0, 1))), np.ones(len(self._mass))])
        """Which links each hinge moves, and in a last row all of them."""
        self._mass_beyond = (self._beyond[:-1] @ self._mass)[:, None]
        self._whole_mass = self._mass.sum() * np.eye(3)
        self._same = np.tile(np.eye(3)[:, None], (1, len(skeleton.lasts), 1))
        self._of_pure_moments = np.concatenate([0 * self._same, self._same])
        self._last_momenta: tuple[LinkPoses, LinkPoses, Floats] | None = None
        self._armature = skeleton.servo("armature")[0] * (self._mass[:-1] > 0)

    def forces(self, before: LinkPoses, now: LinkPoses, after: LinkPoses) -> GeneralizedForces:
        first, second = now.time - before.time, after.time - now.time
        span, mass = (first + second) / 2, self._mass[:, None]

        def curvature(early: Floats, middle: Floats, late: Floats) -> Floats:
            return (late - middle) / (second * span) - (middle - early) / (first * span)

        forces = mass * (curvature(before.centers, now.centers, after.centers) + _LIFT)
        spins, rotors = self._change_of_momenta(before, now, after) / span
        accelerations = curvature(before.angles, now.angles, after.angles)
        of_links = [forces, cross(now.centers, forces) + spins, rotors, mass * now.centers]
        sums = self._beyond @ np.array(of_links)
        (force, moment, of_all_rotors, weighted), beyond = sums[:, -1], sums[:, :-1]

        turning = skew(now.axes)
        sliding = -times(turning, now.origins)  # how each hinge moves the trunk's origin
        torques = (now.axes * beyond[1] + sliding * beyond[0]).sum(1)
        of_rotors = (now.axes * beyond[2]).sum(1) - self._armature * accelerations
        levers = times(turning, beyond[3]) + sliding * self._mass_beyond
        jacobian = times(turning, self._in_leg @ now.feet) + sliding
        at_feet = [self._same, skew(now.feet).transpose(1, 0, 2), self._by_leg(jacobian)]
        return GeneralizedForces(
            np.concatenate([force, moment, torques]),
            np.concatenate([self._whole_mass, skew(weighted), levers]),
            np.concatenate(at_feet),
            np.concatenate([self._of_pure_moments, self._by_leg(now.axes)]),
            np.concatenate([_NONE, of_all_rotors, of_rotors]),
            (after.angles - before.angles) / (2 * span),
            accelerations,
        )

    def _change_of_momenta(self, before: LinkPoses, now: LinkPoses, after: LinkPoses) -> Floats:
        """The later momenta of one call are mostly the earlier ones of the next."""
        start, end, earlier = self._last_momenta or (None, None, None)
        if earlier is None or start is not before or end is not now:
            earlier = self._momenta(before, now)
        self._last_momenta = now, after, (later := self._momenta(now, after))
        return later - earlier

    def _momenta(self, start: LinkPoses, end: LinkPoses) -> Floats:
        """Between two poses: each link's angular momentum about its centre, and its rotor's."""
        turn = end.trunk @ start.trunk.T
        of_trunk = (turn - turn.T).take((7, 2, 3))
        axes = (start.axes + end.axes) / 2
        of_hinges = axes * (2 * (end.angles - start.angles))[:, None]
        rates = (of_trunk + self._beyond[:-1].T @ of_hinges) / (2 * (end.time - start.time))
        momenta = np.zeros((2, *rates.shape))
        momenta[0] = times(start.inertias + end.inertias, rates) / 2
        momenta[1, :-1] = axes * (self._armature * (axes * rates[:-1]).sum(axis=1))[:, None]
        return momenta

    def _by_leg(self, of_hinges: Floats) -> Floats:
        return self._in_leg[..., None] * of_hinges[:, None]
