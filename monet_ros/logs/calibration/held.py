"""A robot with its trunk fixed: each segment is simulated from its first reading, on its own."""

from functools import cache

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.control.estimation.kinematics import times
from monet_ros.logs.calibration.experiment import Errors, Experiment, Figures
from monet_ros.logs.calibration.leg_dynamics import LegDynamics, rate
from monet_ros.logs.calibration.recording import Segments
from monet_ros.physics.assembled import STEP

_STICKING = 0.02  # rad/s, under which dry friction acts as a damper
_SETTLING_STEPS = 12  # in which the noise of the first reading dies away


class HeldExperiment(Experiment):
    """Inertia and gravity are taken along the recorded path, which the model keeps near."""

    segment_seconds, most_segments, steps_a_sample = 1.0, 40, 2
    most_independent, has_true_errors = np.inf, True

    def __init__(self, body: Body, recording: Segments) -> None:
        super().__init__(recording)
        angles = recording.angles
        dynamics = LegDynamics(body, np.broadcast_to(np.eye(3), recording.trunks.shape), angles)
        self._legs, accelerations = dynamics.legs, rate(rate(angles))
        self._inertias = [dynamics.mass_matrix(leg) for leg in self._legs]
        self._bias = dynamics.torques()
        for leg, inertia in zip(self._legs, self._inertias, strict=True):
            self._bias[..., leg] -= times(inertia, accelerations[..., leg])
        self._limits = np.transpose([(hinge.lower, hinge.upper) for hinge in body.hinges])
        self._limits[0] = np.minimum(self._limits[0], angles.min(axis=(0, 1)))
        self._limits[1] = np.maximum(self._limits[1], angles.max(axis=(0, 1)))

    def errors(self, tried: list[Figures]) -> Errors:
        recording, law = (
            self.recording,
            ServoLaw(*np.stack([each.law for each in tried], 1)[:, :, None]),
        )
        targets_of = cache(lambda delay: recording.commands.at(recording.times, delay))
        targets = [targets_of(each.delay) for each in tried]
        angles = np.tile(recording.angles[:, 0], (len(tried), 1, 1))
        speeds = 0 * angles + (recording.angles[:, 4] - recording.angles[:, 0]) / (4 * STEP)
        errors = []
        for step in range(recording.times.shape[1]):
            if step % self.steps_a_sample == 0:
                is_settled = step >= _SETTLING_STEPS
                errors.append(angles - recording.angles[:, step] if is_settled else angles * np.nan)
            wanted = np.array([each[:, step] for each in targets])
            speeds = speeds + STEP * self._accelerations(step, law, wanted - angles, speeds)
            moved = (angles + STEP * speeds).clip(*self._limits)
            angles, speeds = moved, (moved - angles) / STEP
        return Errors(np.stack(errors, axis=2), np.zeros((len(tried), 0)))

    def _accelerations(self, step: int, law: ServoLaw, errors: Floats, speeds: Floats) -> Floats:
        """Whatever resists speed is integrated implicitly, as in the simulators."""
        motor = law.motor_torque(errors, speeds)
        drag = law.drag + law.friction / np.maximum(np.abs(speeds), _STICKING)
        torques = motor - drag * speeds - self._bias[:, step]
        rotors = law.armature + STEP * (drag + law.damping * (np.abs(motor) < law.torque))
        for leg, inertia in zip(self._legs, self._inertias, strict=True):
            matrix = inertia[:, step] + rotors[..., leg, None] * np.eye(leg.stop - leg.start)
            torques[..., leg] = np.linalg.solve(matrix, torques[..., leg, None])[..., 0]
        return torques
