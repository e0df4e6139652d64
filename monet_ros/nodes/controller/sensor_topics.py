"""Feeds a robot's sensor topics to its stream."""

from collections.abc import Callable

from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, JointState

from monet_ros.control.sensing.readings import Place, require_finite
from monet_ros.control.streaming.command_stream import CommandStream
from monet_ros.nodes.common import messages
from monet_ros.nodes.common.ports import Ports

_PARTS = 16  # messages, as some drivers send one for each leg, or for each joint


def listen(ports: Ports, stream: CommandStream, now: Callable[[], float]) -> None:
    def on_imu(imu: Imu) -> None:
        stamp, frame = messages.seconds(imu.header.stamp), imu.header.frame_id
        stream.sense_imu(now(), messages.imu(imu), stamp, frame)

    def on_odom(odometry: Odometry) -> None:
        position, orientation = odometry.pose.pose.position, odometry.pose.pose.orientation
        require_finite(position.x, position.y)
        place = Place(position.x, position.y, messages.yaw(orientation))
        stream.sensors.place.put(now(), place)

    def on_joint_states(states: JointState) -> None:
        stream.sense_joints(
            now(), states.name, states.position, messages.seconds(states.header.stamp)
        )

    ports.listen(Imu, "imu", on_imu)
    ports.listen(Odometry, "odom", on_odom)
    ports.listen(JointState, "joint_states", on_joint_states, depth=_PARTS)
