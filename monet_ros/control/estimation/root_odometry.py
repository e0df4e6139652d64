"""Odometry of the trunk, as ROS wants it: of the URDF's root link, in three dimensions."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Orientation, Point
from monet_ros.control.estimation.attitude import Attitude
from monet_ros.control.estimation.odometry import Odometer

_HEIGHT_SIGMA, _CLIMB_SIGMA = 0.5, 0.2  # neither is estimated, and stairs are steep
_TILT_SIGMAS, _RATE_SIGMAS = (0.02, 0.3), (0.1, 1.0)  # with an IMU, and without


class RootPose(NamedTuple):
    """Of the root link over the ground under the trunk's origin, as the robot stands."""

    link: str
    position: Point
    orientation: Orientation


class RootOdometry(NamedTuple):
    position: Floats
    orientation: Floats
    pose_covariance: Floats
    velocity: Floats
    """(2, 3): linear and angular, in the root link's axes."""
    twist_covariance: Floats


def root_odometry(odometer: Odometer, attitude: Attitude, root: RootPose) -> RootOdometry:
    (x, y, yaw, forward, left, turn), covariance = odometer.odometry, odometer.covariance
    raised, roll = attitude.pitch_roll or (0.0, 0.0)
    pitch = -math.asin(min(max(raised, -1), 1))
    roll = math.atan2(roll, math.cos(attitude.tilt or 0.0)) if attitude.pitch_roll else 0.0
    trunk, mounting = (
        Rotation.from_euler("xyz", (roll, pitch, yaw)),
        Rotation.from_quat(root.orientation),
    )
    position = np.array([x, y, root.position[2]])
    position[:2] += Rotation.from_euler("z", yaw).apply(root.position)[:2]

    raising, rolling = attitude.rates or (0.0, 0.0)
    spin = np.array([rolling, -raising, turn])
    linear = np.array([forward - turn * root.position[1], left + turn * root.position[0], 0])
    of_pose = np.diag([0, 0, _HEIGHT_SIGMA, *[_TILT_SIGMAS[not attitude.pitch_roll]] * 2, 0]) ** 2
    of_pose[np.ix_((0, 1, 5), (0, 1, 5))] = covariance.pose + 1e-6 * np.eye(3)
    rates = [_RATE_SIGMAS[not attitude.rates] ** 2] * 2
    of_twist = np.diag(
        [covariance.speed, covariance.speed, _CLIMB_SIGMA**2, *rates, covariance.turn]
    )
    into_root = np.kron(np.eye(2), mounting.as_matrix().T)
    velocity = (into_root @ np.append(linear, spin)).reshape(2, 3)
    return RootOdometry(
        position,
        (trunk * mounting).as_quat(),
        of_pose,
        velocity,
        into_root @ of_twist @ into_root.T,
    )
