"""Between our own types and ROS messages."""

from array import array
from typing import Any

from builtin_interfaces.msg import Duration
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from monet_ros.archive.archive import Match
from monet_ros.control.senses import Attitude
from monet_ros.gaits.tables.player import Window
from monet_ros.msg import Controller


def seconds(time: Any) -> float:
    """Of a Time or a Duration message."""
    return time.sec + time.nanosec * 1e-9


def attitude(quaternion: Any) -> Attitude:
    return Attitude.of((quaternion.x, quaternion.y, quaternion.z, quaternion.w))


def controller(match: Match) -> Controller:
    # rclpy takes an array.array as it is, where it would check each item of a list.
    return Controller(
        task_index=match.task_index,
        distance=match.distance,
        fitness=match.fitness,
        solution=array("d", match.solution.tolist()),
        out_of_range=match.out_of_range,
        task_names=list(match.task),
        task_values=array("d", match.task.values()),
    )


def trajectory(joint_names: list[str], window: Window) -> JointTrajectory:
    """Its stamp stays zero, which means "start now" whatever the receiver's clock says."""
    points = [
        JointTrajectoryPoint(positions=array("d", positions), time_from_start=_duration(time))
        for time, positions in zip(window.times.tolist(), window.positions.tolist(), strict=True)
    ]
    return JointTrajectory(joint_names=joint_names, points=points)


def _duration(time: float) -> Duration:
    whole, part = divmod(round(time * 1e9), 10**9)
    return Duration(sec=whole, nanosec=part)
