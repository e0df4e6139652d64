"""The wrench on the robot that its model cannot account for. It needs no knowledge of the ground.

A servo's error gives its torque, and a leg's torques give the force on its foot. The feet's forces
must add up to what moved the robot. The equations are in docs/finding-faults.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.inverse_dynamics import InverseDynamics
from monet_ros.control.estimation.kinematics import UP, ForwardKinematics, LinkPoses, cross, skew

# Standard deviations, in units of the robot's weight and its leg length.
_FOOT_FORCE_SIGMA = np.array([0.25, 0.25, 0.5])
_ACCELERATION_SIGMA = np.array([0.15, 0.15, 0.25])
_FORCE_SIGMA, _MOMENT_SIGMA, _TORQUE_SIGMA = 0.02, 0.015, 0.004
_UNKNOWN_SIGMA = 1e3
_TORQUE_SHARE, _JITTER_SECONDS = 0.07, 0.003  # the error of a torque, and of a target's timing
_SLIDING_SPEED = 0.3  # rad/s, from which dry friction has its sign
_NEAR_STOP, _PLAY = 0.05, 0.03  # radians; the second is the backlash that its signature is of


SHARED = (
    *("mass", "center_x", "center_y", "delay", "damping", "armature", "armature_in_link"),
    *("friction", "backlash"),
)
"""The servos' figures are relative, but for the delay and the backlash."""


class Measurement(NamedTuple):
    poses: LinkPoses
    is_read: Mask
    has_tilt: bool


class Residual(NamedTuple):
    """At one moment, in units of the robot's weight and its leg length."""

    wrench: Floats
    covariance: Floats
    of_faults: Floats
    """(6, hinges + legs): what one more of each strength, then of each length, would explain."""
    of_parameters: Floats
    """(6, 9 + 2 · hinges): the same for what no model gets right. That is `SHARED`, and then each
    hinge's stiffness, and each zero.
    """
    foot_loads: Floats
    """(legs,): the share of the weight that each foot bears."""


class WrenchResidual:
    def __init__(self, whole: Skeleton, faults: Faults) -> None:
        """For one body. `faults` has one row too."""
        body = whole.damaged(faults)
        self.kinematics, self._faults = ForwardKinematics(body), faults.rows(0)
        self._dynamics = InverseDynamics(body, self.kinematics.leg_of)
        self._servos = body.servo_law(0)
        self._limits = body.lower[0] + _NEAR_STOP, body.upper[0] - _NEAR_STOP
        self._length, self._center = float(body.leg_length[0]), body.center[0, -1]
        self._weight = GRAVITY * float(whole.mass[0].sum())
        self._shin_shares = self._faults.length[body.lasts]
        self._units = self._weight * np.repeat([1, self._length], [3, 3 + body.firsts[-1]])
        self._firsts = body.firsts[:-1]
        self._can_touch = np.add.reduceat(1 * ~self._faults.lost, self._firsts) >= 2

    def at(
        self, measurements: Sequence[Measurement], targets: Floats, gains: Floats | float = 1.0
    ) -> Residual:
        """For the middle of three measurements, at which the servos had `targets` (3, hinges), and
        `gains` times their stiffness.
        """
        before, now, after = (measurement.poses for measurement in measurements)
        forces, units = self._dynamics.forces(before, now, after), self._units
        servos = self._servos._replace(stiffness=gains * self._servos.stiffness)
        strength, speeds = self._faults.strength, forces.speeds
        errors = np.array([1, 4, 1]) / 6 @ (targets - [before.angles, now.angles, after.angles])
        torques = servos.motor_torque(errors, speeds)
        stiffness = strength * servos.stiffness * (np.abs(torques) < servos.torque)
        rotor_torques = servos.armature * forces.accelerations
        resistance = servos.resistance(speeds, _SLIDING_SPEED) + rotor_torques
        missing = forces.needed / units
        missing[6:] -= (strength * torques - resistance) / units[6:]

        target_speeds = (targets[2] - targets[0]) / (after.time - before.time)
        sigmas = np.hypot(
            _TORQUE_SHARE * strength * torques, _JITTER_SECONDS * stiffness * target_speeds
        )
        sigmas = np.hypot(_TORQUE_SIGMA, np.hypot(sigmas, servos.friction / 2) / units[6:])
        sigmas[~self._has_known_torque(measurements)] = _UNKNOWN_SIGMA

        # The feet's forces are those that the hinges tell of, and else an even share of the weight.
        of_feet = forces.of_foot_forces * self._can_touch[:, None]
        of_feet *= self._weight / units[:, None, None]
        # A silent leg gets none: it must prove that it is there.
        is_read = np.logical_and.reduceat(measurements[1].is_read | self._faults.lost, self._firsts)
        prior = np.outer(self._can_touch & is_read, UP / max(self._can_touch.sum(), 1))
        missing -= (of_feet * prior).sum(axis=(1, 2))
        spread = (of_feet * _FOOT_FORCE_SIGMA).reshape(len(units), -1)
        gain = np.linalg.solve(spread[6:] @ spread[6:].T + np.diag(sigmas**2), spread[6:]).T
        foot_forces = prior + (gain @ missing[6:]).reshape(-1, 3) * _FOOT_FORCE_SIGMA
        projection = np.hstack([np.eye(6), -spread[:6] @ gain])

        accelerations = forces.of_acceleration * (GRAVITY * _ACCELERATION_SIGMA / units[:, None])
        unknown = projection @ np.hstack([spread, accelerations])
        has_tilt = all(measurement.has_tilt for measurement in measurements)
        base = np.repeat([_FORCE_SIGMA, _MOMENT_SIGMA * (1 if has_tilt else 4)], 3)
        noise = (projection * np.append(base, sigmas) ** 2) @ projection.T
        covariance = unknown @ unknown.T + noise

        on_hinges = projection[:, 6:] / units[6:]
        levers = cross(now.shins / self._shin_shares[:, None], foot_forces) / self._length
        of_lengths = projection @ (forces.of_foot_moments * levers).sum(axis=2)
        of_servos = [
            -stiffness * target_speeds,
            -(strength * servos.damping + servos.drag) * speeds,
            -rotor_torques,
        ]
        of_gains = stiffness * servos.beyond_backlash(errors)
        of_gears = [
            -servos.friction * (speeds / _SLIDING_SPEED).clip(-1, 1),
            -stiffness * (errors / _PLAY).clip(-0.5, 0.5),
        ]
        of_parameters = [
            self._of_payload(now),
            on_hinges @ np.transpose(of_servos),
            -projection @ (forces.of_rotors / units)[:, None],
            on_hinges @ np.transpose(of_gears),
            on_hinges * of_gains,
            on_hinges * stiffness,
        ]
        wrench = projection @ missing
        corrections = np.linalg.solve(covariance, wrench) @ (projection @ spread)
        loads = foot_forces[:, 2] + _FOOT_FORCE_SIGMA[2] * corrections[2::3]
        of_faults = np.hstack([on_hinges * torques, of_lengths])
        return Residual(wrench, covariance, of_faults, np.hstack(of_parameters), loads)

    def _has_known_torque(self, measurements: Sequence[Measurement]) -> Mask:
        """A lock or a stop can give any."""
        angles = np.array([measurement.poses.angles for measurement in measurements])
        is_clear = ((angles > self._limits[0]) & (angles < self._limits[1])).all(axis=0)
        is_read = np.all([measurement.is_read for measurement in measurements], axis=0)
        return is_clear & is_read & ~(self._faults.locked | self._faults.lost)

    def _of_payload(self, now: LinkPoses) -> Floats:
        places = now.trunk @ np.column_stack([self._center / self._length, np.eye(3)[:, :2]])
        return np.vstack([np.zeros((2, 3)), [[-1, 0, 0]], skew(UP) @ places])
