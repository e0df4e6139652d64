"""Between our own types and ROS messages."""

from array import array
from collections.abc import Mapping
from typing import Any

from builtin_interfaces.msg import Duration
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from monet_ros.archive.archive import Match
from monet_ros.control.command import Posture
from monet_ros.control.sensing.readings import Imu, require_finite, unit_quaternion
from monet_ros.errors import InputError
from monet_ros.gaits.trajectory import Trajectory
from monet_ros.msg import Controller, Morphology
from monet_ros.physics.pose import roll_pitch_yaw
from monet_ros.tasks.space import TaskSpace

NO_ESTIMATE = -1
"""As the first item of a covariance."""


def seconds(time: Any) -> float:
    """Of a Time or a Duration message."""
    return time.sec + time.nanosec * 1e-9


def euler_angles(turn: Any) -> tuple[float, float, float]:
    """The roll, pitch and yaw of a Quaternion message."""
    return roll_pitch_yaw(*unit_quaternion((turn.x, turn.y, turn.z, turn.w)))


def yaw(turn: Any) -> float:
    return euler_angles(turn)[2]


def posture(pose: Any) -> Posture:
    require_finite(pose.position.z)
    roll, pitch, _ = euler_angles(pose.orientation)
    return Posture(pose.position.z, pitch, roll)


def imu(message: Any) -> Imu:
    """Of a sensor_msgs/Imu, without the parts that it says it lacks."""
    parts = [
        None
        if getattr(message, f"{name}_covariance")[0] == NO_ESTIMATE
        else [getattr(getattr(message, name), axis) for axis in axes]
        for name, axes in zip(Imu._fields, ("xyzw", "xyz", "xyz"), strict=True)
    ]
    reading = Imu.lenient(*parts)
    if not (reading.orientation or any(reading.angular_velocity or ())):
        raise InputError("its orientation is zero or not finite, and it has no angular velocity")
    return reading


def morphology(body: Mapping[str, float], stamp: Any) -> Morphology:
    message = Morphology(names=list(body), values=array("d", body.values()))
    message.header.stamp = stamp
    return message


def controller(match: Match, space: TaskSpace) -> Controller:
    # rclpy takes an array.array as it is, where it would check each item of a list.
    return Controller(
        task_index=match.task_index,
        distance=match.distance,
        fitness=match.fitness,
        solution=array("d", match.solution.tolist()),
        out_of_range=match.out_of_range,
        task_names=list(match.task),
        task_values=array("d", space.as_numbers(match.task).values()),
    )


def joint_trajectory(joint_names: list[str], trajectory: Trajectory) -> JointTrajectory:
    """Its stamp stays zero, which means "start now" whatever the receiver's clock says."""
    points = [
        JointTrajectoryPoint(positions=array("d", positions), time_from_start=_duration(time))
        for time, positions in zip(
            trajectory.times.tolist(), trajectory.positions.tolist(), strict=True
        )
    ]
    return JointTrajectory(joint_names=joint_names, points=points)


def _duration(time: float) -> Duration:
    whole, part = divmod(round(time * 1e9), 10**9)
    return Duration(sec=whole, nanosec=part)
