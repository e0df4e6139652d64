"""Publishes what a simulated robot senses."""

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Quaternion, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.node import Node
from scipy.spatial.transform import Rotation
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Header

from monet_ros.arrays import Floats
from monet_ros.nodes.common.transforms import NO_TF, TransformPublisher
from monet_ros.physics.pose import Pose, Twist
from monet_ros.physics.simulation.base import Simulation

_UPWARD_PUSH = np.array([0.0, 0.0, 9.81])  # what an accelerometer at rest reads


class SensorPublishers:
    def __init__(self, node: Node, frame_prefix: str, base: str) -> None:
        self._odom_frame, self._base_frame = f"{frame_prefix}odom", f"{frame_prefix}{base}"
        self._joint_states = node.create_publisher(JointState, "joint_states", 10)
        self._odom = node.create_publisher(Odometry, "odom", 10)
        self._imu = node.create_publisher(Imu, "imu", 10)
        self._tf = TransformPublisher(node)
        if not self._tf.is_possible:
            node.get_logger().warning(NO_TF)
        self._velocity: Floats = np.zeros(3)

    def publish(self, robot: Simulation, stamp: Time, seconds: float) -> None:
        """`seconds` were simulated since the last call."""
        pose, twist = robot.pose(), robot.twist()
        odometry = self._odometry(pose, twist, stamp)
        self._joint_states.publish(_joint_state(robot, stamp))
        self._odom.publish(odometry)
        self._imu.publish(
            Imu(
                header=Header(stamp=stamp, frame_id=self._base_frame),
                orientation=odometry.pose.pose.orientation,
                angular_velocity=odometry.twist.twist.angular,
                linear_acceleration=_vector(self._acceleration(pose, twist, seconds)),
            )
        )
        link = TransformStamped(header=odometry.header, child_frame_id=self._base_frame)
        link.transform.translation = _vector(np.array(pose.position))
        link.transform.rotation = odometry.pose.pose.orientation
        self._tf.publish(link)

    def _odometry(self, pose: Pose, twist: Twist, stamp: Time) -> Odometry:
        odometry = Odometry(
            header=Header(stamp=stamp, frame_id=self._odom_frame), child_frame_id=self._base_frame
        )
        odometry.pose.pose.position = Point(**dict(zip("xyz", pose.position, strict=True)))
        odometry.pose.pose.orientation = Quaternion(
            **dict(zip("xyzw", pose.orientation, strict=True))
        )
        odometry.twist.twist.linear = _vector(twist.linear)
        odometry.twist.twist.angular = _vector(twist.angular)
        return odometry

    def _acceleration(self, pose: Pose, twist: Twist, seconds: float) -> Floats:
        to_world = Rotation.from_quat(pose.orientation).as_matrix()
        before, self._velocity = self._velocity, to_world @ twist.linear
        return ((self._velocity - before) / seconds + _UPWARD_PUSH) @ to_world


def _joint_state(robot: Simulation, stamp: Time) -> JointState:
    states, silent = robot.joint_states(), robot.silent_joints
    heard = [number for number, name in enumerate(robot.joint_names) if name not in silent]
    return JointState(
        header=Header(stamp=stamp),
        name=[robot.joint_names[number] for number in heard],
        position=states.positions[heard].tolist(),
        velocity=states.velocities[heard].tolist(),
        effort=states.efforts[heard].tolist(),
    )


def _vector(values: Floats) -> Vector3:
    x, y, z = values.tolist()
    return Vector3(x=x, y=y, z=z)
