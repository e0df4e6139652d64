"""What the ROS benchmarks share."""

import argparse
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from rclpy.serialization import deserialize_message
from trajectory_msgs.msg import JointTrajectory

from monet_ros.archive.archive import Archive
from monet_ros.nodes.client.blocking import Client


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--archive", default="hexapod_damage")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def random_body(
    archive: Archive, random: np.random.Generator, lost: tuple[int, ...]
) -> dict[str, float]:
    """Lengths drawn evenly from the archive's ranges."""
    lengths = [parameter for parameter in archive.space.parameters if not parameter.switch]
    body = {parameter.name: random.uniform(parameter.low, parameter.high) for parameter in lengths}
    return body | {f"lost_{leg}": 1.0 for leg in lost}


class Arrivals:
    """A topic's messages, timed by DDS as they arrive, so that a busy benchmark adds nothing."""

    def __init__(
        self, client: Client, topic: str = "joint_trajectory", kind: Any = JointTrajectory
    ) -> None:
        self.times: list[float] = []
        """By `time.time`."""
        self._kind = kind
        self._unread: list[tuple[float, bytes]] = []
        client.node.create_subscription(kind, topic, self._take, 1000, raw=True)

    def _take(self, message: bytes, info: dict[str, Any]) -> None:
        self.times.append(info["received_timestamp"] * 1e-9 or time.time())
        self._unread.append((self.times[-1], message))

    def read(self) -> Iterator[tuple[float, Any]]:
        """The messages that have come since the last call, with their times."""
        unread, self._unread = self._unread, []
        return ((when, deserialize_message(raw, self._kind)) for when, raw in unread)

    def largest_gap(self) -> float:
        return float(np.diff(self.times).max())


def spread(seconds: list[float]) -> str:
    median, p99, most = 1e3 * np.percentile(seconds, [50, 99, 100])
    return f"median {median:.2f} ms, 99th percentile {p99:.2f} ms, most {most:.2f} ms"
