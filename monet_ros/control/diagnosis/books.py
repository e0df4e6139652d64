"""Balances the books of a robot's forces, which takes no knowledge of the ground.

A servo's error tells its torque. A leg's torques tell the force on its foot. The feet's forces must
add up to what moved the robot. What is left over has six numbers, and each guess at a fault would
explain it in a way of its own.
"""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.diagnosis.limbs import Limbs, Posture, cross, skew

# Standard deviations, in the robot's weight and its legs' length.
_FOOT_FORCE = np.array([0.25, 0.25, 0.5])
_SURGE = np.array([0.15, 0.15, 0.25])
_MOMENT, _TORQUE = 0.015, 0.004
_TORQUE_SHARE, _JITTER_SECONDS = 0.07, 0.003
_SLIDING = 0.3  # rad/s, from which dry friction has its sign
_UNKNOWN = 1e3


class Sample(NamedTuple):
    posture: Posture
    is_heard: Mask
    has_tilt: bool


class Entry(NamedTuple):
    """What is left over at one moment, in the robot's weight and its legs' length."""

    residue: Floats
    noise: Floats
    """Its covariance."""
    of_faults: Floats
    """(6, hinges + legs): what one more of each strength, then of each length, would explain."""
    of_unknowns: Floats
    """(6, 7 + hinges): the same for what no model gets right: the trunk's mass and where that lies
    in x and y, the delay, damping, armature and how much of it turns with its link, and each zero.
    """
    loads: Floats
    """(legs,): the share of the weight that each foot bears."""


class Books:
    def __init__(self, whole: Skeleton, faults: Faults) -> None:
        """For one body. `faults` has one row too."""
        bones = whole.damaged(faults)
        self.limbs, self._faults = Limbs(bones), faults.rows(0)
        self._servo = {name: bones.servo(name)[0] for name in _SERVO_FIELDS}
        self._limits = bones.lower[0] + 0.05, bones.upper[0] - 0.05
        self._length, self._center = float(bones.leg_length[0]), bones.center[0, -1]
        self._weight = GRAVITY * float(whole.mass[0].sum())
        self._shin_shares = self._faults.length[bones.lasts]
        self._units = self._weight * np.repeat([1, self._length], [3, 3 + bones.firsts[-1]])
        self._firsts = bones.firsts[:-1]
        self._can_touch = np.add.reduceat(1 * ~self._faults.lost, bones.firsts[:-1]) >= 2

    def entry(self, samples: list[Sample], targets: Floats) -> Entry:
        """For the middle of three samples, whose servos had `targets` (3, hinges)."""
        before, now, after = (sample.posture for sample in samples)
        demand, servo, units = self.limbs.demand(before, now, after), self._servo, self._units
        errors = np.array([1, 4, 1]) / 6 @ (targets - [before.angles, now.angles, after.angles])
        wanted = servo["stiffness"] * errors - servo["damping"] * demand.speeds
        given = wanted.clip(-servo["torque"], servo["torque"])
        stiffness = self._faults.strength * servo["stiffness"] * (given == wanted)
        resistance = servo["drag"] * demand.speeds + servo["armature"] * demand.accelerations
        resistance += servo["friction"] * (demand.speeds / _SLIDING).clip(-1, 1)
        missing = demand.needed / units
        missing[6:] -= (self._faults.strength * given - resistance) / units[6:]

        target_speeds = (targets[2] - targets[0]) / (after.time - before.time)
        doubt = np.hypot(
            _TORQUE_SHARE * self._faults.strength * given,
            _JITTER_SECONDS * stiffness * target_speeds,
        )
        doubt = np.hypot(_TORQUE, np.hypot(doubt, servo["friction"] / 2) / units[6:])
        doubt[~self._has_torque(samples)] = _UNKNOWN

        # The feet's forces are those that the hinges tell of, and else an even share of the weight.
        of_feet = demand.of_feet * self._can_touch[:, None] * (self._weight / units[:, None, None])
        # A silent leg gets none: it must prove that it is there.
        is_heard = np.logical_and.reduceat(samples[1].is_heard | self._faults.lost, self._firsts)
        even = np.outer(self._can_touch & is_heard, [0, 0, 1 / max(self._can_touch.sum(), 1)])
        missing -= (of_feet * even).sum(axis=(1, 2))
        spread = (of_feet * _FOOT_FORCE).reshape(len(units), -1)
        told = np.linalg.solve(spread[6:] @ spread[6:].T + np.diag(doubt**2), spread[6:]).T
        forces = even + (told @ missing[6:]).reshape(-1, 3) * _FOOT_FORCE
        left_over = np.hstack([np.eye(6), -spread[:6] @ told])

        surge = demand.of_surge * (GRAVITY * _SURGE / units[:, None])
        unsure = left_over @ np.hstack([spread, surge])
        has_tilt = all(sample.has_tilt for sample in samples)
        base = np.repeat([0.02, _MOMENT * (1 if has_tilt else 4)], 3)
        noise = unsure @ unsure.T + (left_over * np.append(base, doubt) ** 2) @ left_over.T

        on_hinges = left_over[:, 6:] / units[6:]
        levers = cross(now.shins / self._shin_shares[:, None], forces) / self._length
        of_lengths = left_over @ (demand.of_twists * levers).sum(axis=2)
        of_servos = [
            -stiffness * target_speeds,
            -(self._faults.strength * servo["damping"] + servo["drag"]) * demand.speeds,
            -servo["armature"] * demand.accelerations,
        ]
        of_unknowns = [
            self._of_load(now),
            on_hinges @ np.transpose(of_servos),
            -left_over @ (demand.of_rotors / units)[:, None],
            on_hinges * stiffness,
        ]
        residue = left_over @ missing
        unexplained = np.linalg.solve(noise, residue) @ (left_over @ spread)
        loads = forces[:, 2] + _FOOT_FORCE[2] * unexplained[2::3]
        of_faults = np.hstack([on_hinges * given, of_lengths])
        return Entry(residue, noise, of_faults, np.hstack(of_unknowns), loads)

    def _has_torque(self, samples: list[Sample]) -> Mask:
        """Whether it is known: a lock or a stop can give any."""
        angles = np.array([sample.posture.angles for sample in samples])
        is_clear = ((angles > self._limits[0]) & (angles < self._limits[1])).all(axis=0)
        is_heard = np.all([sample.is_heard for sample in samples], axis=0)
        return is_clear & is_heard & ~(self._faults.locked | self._faults.lost)

    def _of_load(self, now: Posture) -> Floats:
        places = now.trunk @ np.column_stack([self._center / self._length, np.eye(3)[:, :2]])
        moments = skew(np.array([0.0, 0.0, 1.0])) @ places
        return np.vstack([np.zeros((2, 3)), [[-1, 0, 0]], moments])


_SERVO_FIELDS = ("torque", "stiffness", "damping", "drag", "armature", "friction")
