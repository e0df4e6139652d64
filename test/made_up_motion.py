"""Exact readings of a dog that stands, from statics, and made-up motions of its joints."""

import numpy as np
from walking_dog import BODY

from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.detection.joint_motion import JointMotion
from monet_ros.control.estimation.joint_history import JointHistory
from monet_ros.control.estimation.kinematics import ForwardKinematics
from monet_ros.control.estimation.wrench_residual import Measurement, WrenchResidual

SKELETON = Skeleton.of(BODY)
KINEMATICS = ForwardKinematics(SKELETON)
TIMES = np.arange(0, 2, 0.02)


def potential_energy(angles):
    poses = KINEMATICS.poses(0, np.eye(3), angles)
    return GRAVITY * SKELETON.mass[0] @ poses.centers[:, 2]


def holding_targets(angles, foot_forces, strength=1.0):
    """At which the servos hold these angles under these upward forces, by virtual work."""
    steps = 1e-6 * np.eye(len(angles))

    def energy(angles):
        feet = KINEMATICS.poses(0, np.eye(3), angles).feet
        return potential_energy(angles) - foot_forces @ feet[:, 2]

    torques = np.array([energy(angles + step) - energy(angles - step) for step in steps]) / 2e-6
    return angles + torques / (strength * SKELETON.servo("stiffness")[0])


def balancing_forces(angles, extra_weight=0.0):
    """The smallest upward forces on the feet that hold the robot still."""
    poses, masses = KINEMATICS.poses(0, np.eye(3), angles), SKELETON.mass[0].copy()
    masses[-1] += extra_weight * masses.sum()
    needed = GRAVITY * np.append(masses.sum(), masses @ poses.centers[:, :2])
    return np.linalg.pinv(np.vstack([np.ones(4), poses.feet[:, :2].T])) @ needed


def standing_residual(angles, targets, gains=1.0):
    model = WrenchResidual(SKELETON, Faults.of(BODY, {}).rows(None))
    poses = [KINEMATICS.poses(time, np.eye(3), angles) for time in (0, 0.02, 0.04)]
    measurements = [Measurement(pose, np.ones(12, dtype=bool), True) for pose in poses]
    return model.at(measurements, np.tile(targets, (3, 1)), gains)


def motion_of(changed=None):
    """Joints that follow sines with a lag and with noise, but for those `changed` to an angle."""
    history, rng = JointHistory(), np.random.default_rng(0)
    for time in TIMES:
        targets, angles = (BODY.stand + 0.2 * np.sin(12 * t) for t in (time, time - 0.02))
        for hinge, angle in (changed or {}).items():
            angles[hinge] = angle
        history.add(time, rng.normal(angles, 0.003), targets)
    return JointMotion(BODY, history)
