"""How the nodes' tests talk to a robot's topics and services."""

import math

import numpy as np
from trajectory_msgs.msg import JointTrajectory

from monet_ros.msg import Morphology
from monet_ros.nodes.client.remote import RemoteController, pairs
from monet_ros.nodes.common.messages import seconds

JOINTS = {name for n in range(6) for name in (f"body_leg_{n}", f"leg_{n}_1_2", f"leg_{n}_2_3")}


def morphology(stamp=0, **task):
    message = Morphology(**pairs(**task))
    message.header.stamp.sec = stamp
    return message


def positions(window):
    return np.array([point.positions for point in window.points])


def is_still(window):
    return not np.ptp(positions(window), axis=0).any()


def assert_meets_the_rules(window):
    """What joint_trajectory_controller checks, and the limits, which it does not."""
    assert sorted(window.joint_names) == sorted(JOINTS)
    assert seconds(window.header.stamp) == 0
    times = [seconds(point.time_from_start) for point in window.points]
    assert times[0] > 0
    assert (np.diff(times) > 0).all()
    assert 0.1 < times[-1] < 0.5
    assert not any(p.velocities or p.accelerations or p.effort for p in window.points)
    limits = [math.pi / (2 if name.startswith("body") else 4) for name in window.joint_names]
    assert (np.abs(positions(window)) <= limits).all()


class WatchedController(RemoteController):
    """Also records the stream. It does not refine unless asked to, which saves two processes."""

    def __init__(self, sandbox, namespace="", **parameters):
        super().__init__(sandbox, namespace, **{"refine": False, **parameters})
        self.windows = self.client.record(JointTrajectory, f"{self.prefix}/joint_trajectory")

    def wait_for_task(self, index):
        def is_active():
            return self.active and self.active[-1].task_index == index

        self.client.wait_for(is_active, f"task {index} to be active")

    def next_windows(self, count):
        start = len(self.windows)
        self.client.wait_for(lambda: len(self.windows) >= start + count, f"{count} windows")
        return self.windows[start : start + count]

    def wait_for_window(self, condition, meanwhile=lambda: None):
        """The first window from now on that meets a condition."""

        def found():
            meanwhile()
            window = self.next_windows(1)[0]
            return window if condition(window) else None

        return self.client.wait_for(found, "a window of the right kind")

    def wait_until_walking(self, meanwhile=lambda: None):
        return self.wait_for_window(lambda window: not is_still(window), meanwhile)
