"""Plays joint_trajectory in PyBullet in real time and publishes imu, with no code of monet_ros.

It stands in for someone else's robot: PyBullet's default servo, its own idea of how to start, and
each trajectory joined to the last target. It prints where the robot got to as JSON.

Usage: outside_hexapod.py URDF SECONDS NAMESPACE
"""

import json
import math
import sys
import time

import numpy as np
import pybullet
import pybullet_data
import rclpy
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Imu
from trajectory_msgs.msg import JointTrajectory

STEP, STEPS_PER_IMU, EFFORT, SPEED_LIMIT = 1 / 240, 5, 30, 7


class Player:
    def __init__(self, urdf: str) -> None:
        pybullet.connect(pybullet.DIRECT)
        pybullet.setGravity(0, 0, -9.81)
        pybullet.loadURDF(f"{pybullet_data.getDataPath()}/plane.urdf")
        self.body = pybullet.loadURDF(urdf, [0, 0, 0.21])
        self.joints = range(pybullet.getNumJoints(self.body))
        self.names = [pybullet.getJointInfo(self.body, joint)[1].decode() for joint in self.joints]
        self.times, self.points = np.zeros(1), np.zeros((1, len(self.names)))
        self.began: float | None = None
        for _ in range(240):
            self.step(0.0)

    def targets(self, now: float) -> list[float]:
        return [np.interp(now, self.times, column) for column in self.points.T]

    def receive(self, trajectory: JointTrajectory) -> None:
        now = time.monotonic()
        self.began = self.began or now
        columns = [trajectory.joint_names.index(name) for name in self.names]
        offsets = [
            p.time_from_start.sec + p.time_from_start.nanosec / 1e9 for p in trajectory.points
        ]
        points = np.array([point.positions for point in trajectory.points])[:, columns]
        self.times, self.points = (
            now + np.array([0, *offsets]),
            np.vstack([self.targets(now), points]),
        )

    def step(self, now: float) -> None:
        for joint, target in zip(self.joints, self.targets(now), strict=True):
            pybullet.setJointMotorControl2(
                self.body,
                joint,
                pybullet.POSITION_CONTROL,
                target,
                force=EFFORT,
                maxVelocity=SPEED_LIMIT,
            )
        pybullet.stepSimulation()

    def pose(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return pybullet.getBasePositionAndOrientation(self.body)


def main(urdf: str, seconds: str, namespace: str) -> None:
    player = Player(urdf)
    rclpy.init(args=[])
    node = rclpy.create_node("outside_player", namespace=namespace)
    node.create_subscription(JointTrajectory, "joint_trajectory", player.receive, 1)
    publisher = node.create_publisher(Imu, "imu", qos_profile_sensor_data)
    executor = rclpy.get_global_executor()
    executor.add_node(node)

    def sense() -> float:
        imu, orientation = Imu(), player.pose()[1]
        imu.orientation.x, imu.orientation.y, imu.orientation.z, imu.orientation.w = orientation
        publisher.publish(imu)
        return max(map(abs, pybullet.getEulerFromQuaternion(orientation)[:2]))

    give_up = time.monotonic() + 120
    while player.began is None:
        if time.monotonic() > give_up:
            sys.exit("no joint_trajectory came")
        sense()
        executor.spin_once(STEP * STEPS_PER_IMU)

    (x, y, _), orientation = player.pose()
    heading, tilt, lag = pybullet.getEulerFromQuaternion(orientation)[2], 0.0, 0.0
    for step in range(1, round(float(seconds) / STEP) + 1):
        due = player.began + step * STEP
        while (early := due - time.monotonic()) > 0:
            executor.spin_once(early)
        if -early > STEP:  # behind, but messages must still be heard
            executor.spin_once(0)
        lag = max(lag, -early)
        player.step(due)
        if step % STEPS_PER_IMU == 0:
            tilt = max(tilt, sense())
    dx, dy = np.subtract(player.pose()[0][:2], (x, y))
    ahead = dx * math.cos(heading) + dy * math.sin(heading)
    aside = dy * math.cos(heading) - dx * math.sin(heading)
    print(
        "\n" + json.dumps({"ahead": ahead, "aside": aside, "fell": tilt > math.pi / 4, "lag": lag})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
