"""A robot on its feet, on unknown ground, by equation errors.

A leg in the air must have just the torques that its motion takes, which gives each figure as a
ratio to the stiffness. And the feet must bear the robot's weight, which gives the stiffness.
"""

from functools import cache

import numpy as np
from scipy import ndimage

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.control.estimation.kinematics import UP, times
from monet_ros.logs.calibration.experiment import Errors, Experiment, Figures
from monet_ros.logs.calibration.leg_dynamics import LegDynamics, rate
from monet_ros.logs.calibration.recording import Segments
from monet_ros.physics.assembled import STEP

_SMOOTHING = 0.0125 / STEP  # a standard deviation, in steps; all terms of an equation get the same
_MARGIN = round(2 * _SMOOTHING)
_STRIDE = round(0.8 / STEP)  # at least
_LIFTED, _LEAST_LIFT = 0.3, 0.03  # of a foot's own lift, and in units of leg length
_UNLOADED = 0.2  # of an even share of the weight
_SLIDING_SPEED, _NEAR_STOP = 0.15, 0.03  # rad/s, and radians
_SURE_DEFLECTION = 0.01  # radians, from which it is clear on which side the play is taken up
_WEIGHT_SIGMA = 0.03  # of one segment's mean
_LEAST_LEVER = 0.02  # in units of leg length; a leg tells no force along a line with less


class WalkingExperiment(Experiment):
    segment_seconds, most_segments, steps_a_sample = 2.0, 40, 4
    most_independent, has_true_errors = 40, False

    def __init__(self, body: Body, recording: Segments) -> None:
        super().__init__(recording)
        dynamics = LegDynamics(body, recording.trunks, recording.angles)
        self._legs, self._mass = dynamics.legs, body.mass
        self._speeds = rate(recording.angles)
        self._accelerations = rate(self._speeds)
        self._needed = dynamics.torques()
        self._levers = dynamics.of_trunk_acceleration()
        self._to_forces = []
        for number, leg in enumerate(body.legs):
            jacobian = dynamics.foot_jacobian(number, leg.foot_radius)
            damped = jacobian @ jacobian.swapaxes(-1, -2)
            damped += (_LEAST_LEVER * body.leg_length) ** 2 * np.eye(3) / 4
            self._to_forces.append(np.linalg.solve(damped, jacobian))
        pairs = zip(self._to_forces, self._legs, strict=True)
        borne = sum(matrix @ self._levers[:, :, leg] for matrix, leg in pairs)
        self._to_acceleration = np.linalg.pinv(body.mass * np.eye(3) - borne, 0.1).astype(float)
        self._swaying = dynamics.swaying
        self._is_clear = _clear_of_stops(body, recording.angles)
        self._can_weigh = self._is_clear.mean(axis=(1, 2)) > 0.97
        self._can_weigh &= all(len(leg.hinges) > 2 for leg in body.legs)
        self._is_lifted = _lifted(dynamics.feet[..., 2], body.leg_length)
        self._set_swing(self._is_lifted)

    def errors(self, tried: list[Figures]) -> Errors:
        recording, window = self.recording, np.hanning(self.recording.times.shape[1])
        targets_of = cache(lambda delay: recording.commands.at(recording.times, delay))
        angles, weights = [], []
        for figures in tried:
            law, errors = figures.law, targets_of(figures.delay) - recording.angles
            needed = self._motor_torques(law)
            feet = self._foot_forces(needed - law.motor_torque(errors, self._speeds))
            surplus = feet.sum(axis=2) - self._swaying - GRAVITY * figures.mass * self._mass * UP
            needed += times(self._levers, times(self._to_acceleration, surplus))
            # The law is inverted, as a dead zone on the measured error would reward hiding it.
            deflections = (needed + law.damping * self._speeds) / law.stiffness
            play = law.backlash / 2 * np.tanh(_smoothed(deflections, 0.5) / _SURE_DEFLECTION)
            misses = self._sampled(errors - deflections - play)
            angles.append(np.where(self._is_in_swing, misses, np.nan))
            weights.append(surplus[self._can_weigh, :, 2] @ window / window.sum())
        spread = _WEIGHT_SIGMA * GRAVITY * self._mass * np.sqrt(max(self._can_weigh.sum(), 1))
        return Errors(np.array(angles), np.array(weights) / spread)

    def focus(self, figures: Figures) -> None:
        """On bumps a foot's height is a poor guide, and its load a better one."""
        (times, angles, _, commands), law = self.recording, figures.law
        supplied = law.motor_torque(commands.at(times, figures.delay) - angles, self._speeds)
        loads = self._foot_forces(self._motor_torques(law) - supplied)[..., 2]
        loads = np.minimum(
            _smoothed(loads), _smoothed(loads, 3)
        )  # for short swings, and noisy ones
        self._is_clear &= np.abs(supplied) < law.torque
        share = GRAVITY * self._mass / len(self._legs)
        has_lifts = self._is_lifted.any(axis=1, keepdims=True)
        self._set_swing((loads < _UNLOADED * share) & has_lifts)

    def _motor_torques(self, law: ServoLaw) -> Floats:
        """That the motion takes, with the feet in the air."""
        rotors = law.armature + STEP / 2 * (law.damping + law.drag)  # as the simulators integrate
        resistance = law.resistance(self._speeds, _SLIDING_SPEED)
        return self._needed + resistance + rotors * self._accelerations

    def _foot_forces(self, missing: Floats) -> Floats:
        """That make up for the torques which the motors do not supply."""
        pairs = zip(self._to_forces, self._legs, strict=True)
        feet = [np.einsum("stxh,sth->stx", matrix, missing[..., leg]) for matrix, leg in pairs]
        return np.stack(feet, axis=2)

    def _set_swing(self, of_legs: Mask) -> None:
        is_free = np.repeat(of_legs, [leg.stop - leg.start for leg in self._legs], axis=2)
        is_free = ndimage.minimum_filter1d(
            is_free & self._is_clear, 2 * _MARGIN + 1, 1, mode="constant"
        )
        self._is_in_swing = is_free[:, :: self.steps_a_sample]

    def _sampled(self, values: Floats) -> Floats:
        return _smoothed(values)[:, :: self.steps_a_sample]


def _smoothed(values: Floats, share: float = 1.0) -> Floats:
    return ndimage.gaussian_filter1d(values, share * _SMOOTHING, axis=1, truncate=3)


def _lifted(heights: Floats, leg_length: float) -> Mask:
    heights = _smoothed(heights)
    lowest = ndimage.minimum_filter1d(heights, _STRIDE, axis=1)
    lift = ndimage.maximum_filter1d(heights, _STRIDE, axis=1) - lowest
    return (heights - lowest > _LIFTED * lift) & (lift > _LEAST_LIFT * leg_length)


def _clear_of_stops(body: Body, angles: Floats) -> Mask:
    lower, upper = np.transpose([(hinge.lower, hinge.upper) for hinge in body.hinges])
    return (angles > lower + _NEAR_STOP) & (angles < upper - _NEAR_STOP)
