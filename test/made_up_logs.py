"""Logs of a simulated dog, as tables and as bags of any layout."""

from functools import cache

import numpy as np
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from walking_dog import NAMES, Outing

from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.logs.table import TableWriter

KNEE, STRUCK_AT = "RL_calf_joint", 3.0
_STORE = get_typestore(Stores.LATEST)


@cache
def walk_with_a_lock():
    """Rows of the time, the targets and the readings."""
    rows = []
    with Outing() as outing:
        for tick in range(225):
            if tick == round(STRUCK_AT / TICK_SECONDS):
                outing.harm({f"{KNEE}.locked": 1})
            targets = outing.walker.step(TICK_SECONDS, **(readings := outing.readings()))
            rows.append((outing.seconds, targets, readings))
            outing.tick(targets)
    return rows


def write_table(path, rows):
    with path.open("w") as file:
        writer = TableWriter(file, NAMES)
        for row in rows:
            writer.add(*row)
    return path


def _make(kind, *fields):
    package, name = kind.split("/")
    return _STORE.types[f"{package}/msg/{name}"](*fields)


def _time(kind, seconds):
    return _make(f"builtin_interfaces/{kind}", *divmod(round(1e9 * seconds), 10**9))


def joint_state(stamp, angles):
    header, none = _make("std_msgs/Header", _time("Time", stamp), ""), np.zeros(0)
    positions = np.array([*angles.values()])
    return _make("sensor_msgs/JointState", header, [*angles], positions, none, none)


def trajectory(stamp, points):
    """`points` are targets by their seconds from the start."""
    header, none = _make("std_msgs/Header", _time("Time", stamp), ""), [np.zeros(0)] * 3
    made = [
        _make(
            "trajectory_msgs/JointTrajectoryPoint",
            np.array([*q.values()]),
            *none,
            _time("Duration", t),
        )
        for t, q in points.items()
    ]
    return _make("trajectory_msgs/JointTrajectory", header, [*next(iter(points.values()))], made)


def imu(stamp, readings):
    return _make(
        "sensor_msgs/Imu",
        _make("std_msgs/Header", _time("Time", stamp), "imu"),
        *(_make("geometry_msgs/Quaternion", *readings["orientation"]), np.zeros(9)),
        *(_make("geometry_msgs/Vector3", *readings["angular_velocity"]), np.zeros(9)),
        *(_make("geometry_msgs/Vector3", 0.0, 0.0, 0.0), -np.ones(9)),
    )


def write_bag(path, messages, storage="mcap"):
    """Each message is its topic, when it was received, and itself."""
    plugin = {"mcap": StoragePlugin.MCAP, "sqlite": StoragePlugin.SQLITE3}[storage]
    with Writer(path, version=9, storage_plugin=plugin) as writer:
        connections = {}
        for topic, received, message in messages:
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=_STORE)
            data = _STORE.serialize_cdr(message, kind)
            writer.write(connections[topic], round(1e9 * (1.7e9 + received)), data)
    return path


def plain_messages(rows, commands="/a", states="/b"):
    for time, targets, readings in rows:
        yield states, time, joint_state(50 + time, readings["joints"])
        yield "/c", time + 0.001, imu(50 + time, readings)
        yield commands, time + 0.002, joint_state(50 + time, targets)
