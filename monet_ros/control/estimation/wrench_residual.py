"""The wrench on the robot that its model cannot account for. It needs no knowledge of the ground.

A servo's error gives its torque, and a leg's torques give the force on its foot. The feet's forces
must add up to what moved the robot. The equations are in docs/finding-faults.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask, within
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.inverse_dynamics import InverseDynamics
from monet_ros.control.estimation.kinematics import UP, ForwardKinematics, LinkPoses, cross, skew
from monet_ros.control.estimation.small_matrices import add_to_diagonal, solve_definite

# Standard deviations, in units of the robot's weight and its leg length.
_FOOT_FORCE_SIGMA = np.array([0.25, 0.25, 0.5])
_ACCELERATION_SIGMA = np.array([0.15, 0.15, 0.25])
_FORCE_SIGMA, _MOMENT_SIGMA, _TORQUE_SIGMA = 0.02, 0.015, 0.004
_UNKNOWN_SIGMA = 1e3
_TORQUE_SHARE, _JITTER_SECONDS = 0.07, 0.003  # the error of a torque, and of a target's timing
_SLIDING_SPEED = 0.3  # rad/s, from which dry friction has its sign
_NEAR_STOP, _PLAY = 0.05, 0.03  # radians; the second is the backlash that its signature is of

_SAME, _SIMPSONS_RULE = np.eye(6), np.array([1, 4, 1]) / 6
_WRENCH_SIGMAS = {  # by whether the tilt is known
    True: np.repeat([_FORCE_SIGMA, _MOMENT_SIGMA], 3),
    False: np.repeat([_FORCE_SIGMA, 4 * _MOMENT_SIGMA], 3),
}
_OF_PAYLOAD = np.outer(_SAME[2], [-1, 0, 0])
_OF_PAYLOAD_PLACES = np.vstack([np.zeros((3, 3)), skew(UP)])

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
        self._is_driven = ~(self._faults.locked | self._faults.lost)
        can_touch = np.add.reduceat(1 * ~self._faults.lost, self._firsts) >= 2
        self._even_shares = np.outer(can_touch, UP / max(can_touch.sum(), 1))
        self._of_foot_units = can_touch[:, None] * self._weight / self._units[:, None, None]
        self._acceleration_sigmas = GRAVITY * _ACCELERATION_SIGMA / self._units[:, None]
        self._payload_places = np.column_stack([self._center / self._length, np.eye(3)[:, :2]])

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
        angles = np.array([before.angles, now.angles, after.angles])
        errors = _SIMPSONS_RULE @ (targets - angles)
        torques = servos.motor_torque(errors, speeds)
        stiffness = strength * servos.stiffness * (np.abs(torques) < servos.torque)
        rotor_torques, given = servos.armature * forces.accelerations, strength * torques
        missing = forces.needed.copy()
        missing[6:] += servos.resistance(speeds, _SLIDING_SPEED) + rotor_torques - given
        missing /= units

        of_delay = stiffness * (targets[2] - targets[0]) / (before.time - after.time)
        sigmas = np.hypot(_TORQUE_SHARE * given, _JITTER_SECONDS * of_delay)
        sigmas = np.hypot(_TORQUE_SIGMA, np.hypot(sigmas, servos.friction / 2) / units[6:])
        sigmas[~self._has_known_torque(measurements, angles)] = _UNKNOWN_SIGMA

        # The feet's forces are those that the hinges tell of, and else an even share of the weight.
        of_feet = forces.of_foot_forces * self._of_foot_units
        # A silent leg gets none: it must prove that it is there.
        is_read = np.logical_and.reduceat(measurements[1].is_read | self._faults.lost, self._firsts)
        prior = self._even_shares * is_read[:, None]
        missing -= of_feet.reshape(len(units), -1) @ prior.ravel()
        spread = (of_feet * _FOOT_FORCE_SIGMA).reshape(len(units), -1)
        at_hinges = spread[6:]
        gain = solve_definite(add_to_diagonal(at_hinges @ at_hinges.T, sigmas**2), at_hinges).T
        foot_forces = prior + (gain @ missing[6:]).reshape(-1, 3) * _FOOT_FORCE_SIGMA
        projection = _side_by_side(_SAME, -spread[:6] @ gain)

        has_tilt = all(measurement.has_tilt for measurement in measurements)
        of_unknown_feet = projection @ spread
        unknown = _side_by_side(
            of_unknown_feet,
            projection @ (forces.of_acceleration * self._acceleration_sigmas),
            projection * np.concatenate([_WRENCH_SIGMAS[has_tilt], sigmas]),
        )
        covariance = unknown @ unknown.T

        on_hinges = projection[:, 6:] / units[6:]
        levers = cross(now.shins / (self._shin_shares[:, None] * self._length), foot_forces)
        of_lengths = projection @ (forces.of_foot_moments * levers).sum(axis=2)
        of_servos = [of_delay, -(strength * servos.damping + servos.drag) * speeds, -rotor_torques]
        of_gears = [
            servos.friction * within(speeds / _SLIDING_SPEED, 1),
            stiffness * within(errors / _PLAY, 0.5),
        ]
        of_parameters = _side_by_side(
            _OF_PAYLOAD + _OF_PAYLOAD_PLACES @ now.trunk @ self._payload_places,
            on_hinges @ np.array(of_servos).T,
            projection @ (forces.of_rotors / -units)[:, None],
            on_hinges @ -np.array(of_gears).T,
            on_hinges * (stiffness * servos.beyond_backlash(errors)),
            on_hinges * stiffness,
        )
        wrench = projection @ missing
        corrections = solve_definite(covariance, wrench) @ of_unknown_feet
        loads = foot_forces[:, 2] + _FOOT_FORCE_SIGMA[2] * corrections[2::3]
        of_faults = _side_by_side(on_hinges * torques, of_lengths)
        return Residual(wrench, covariance, of_faults, of_parameters, loads)

    def _has_known_torque(self, measurements: Sequence[Measurement], angles: Floats) -> Mask:
        """A lock or a stop can give any."""
        is_clear = ((angles > self._limits[0]) & (angles < self._limits[1])).all(axis=0)
        first, second, third = (measurement.is_read for measurement in measurements)
        return is_clear & first & second & third & self._is_driven


def _side_by_side(*blocks: Floats) -> Floats:
    return np.concatenate(blocks, axis=1)
