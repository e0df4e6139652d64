"""Strain the controller: bodies at 100 Hz, a tenth malformed, and four clients that never pause.

Targets, over 30 minutes: no crash, flat memory, no gap over 100 ms, no target outside the limits,
and the last valid body wins.
"""

import math
import time

import numpy as np
import psutil
from rclpy.client import Client as ServiceClient
from rclpy.qos import QoSProfile
from rclpy.task import Future
from ros_rig import Arrivals, arguments, random_body

from monet_ros.archive.archive import Archive
from monet_ros.gaits.tables.robot import Robot
from monet_ros.msg import Morphology
from monet_ros.nodes.remote import RemoteController, pairs
from monet_ros.nodes.sandbox import Sandbox
from monet_ros.srv import LookupController

RATE, CLIENTS, REPORTS = 100, 4, 6
MALFORMED = [pairs(tibia_0=math.nan), pairs(shin=0.1), pairs(lost_1=0.5), {"names": ["tibia_0"]}]


class Strain:
    def __init__(self, sandbox: Sandbox, archive: Archive, seed: int) -> None:
        self._client, self._archive = sandbox.client, archive
        self._random = np.random.default_rng(seed)
        self._publisher = self._client.publisher(Morphology, "morphology")
        node = self._client.node
        # Each client also gets the others' answers, which can push its own out of a short queue.
        deep = QoSProfile(depth=1000)
        self._services = [
            node.create_client(LookupController, "/monet_controller/lookup", qos_profile=deep)
            for _ in range(CLIENTS)
        ]
        self._client.wait_for(lambda: all(s.service_is_ready() for s in self._services), "~/lookup")
        self.sent = self.answered = 0
        self.last_valid: dict[str, float] = {}
        self._running = True
        self._timer = node.create_timer(1 / RATE, self._send_body)
        for service in self._services:
            self._ask(service)

    def stop(self) -> None:
        self._running = False
        self._timer.cancel()
        self._publisher.publish(Morphology(**MALFORMED[0]))

    def _body(self) -> dict[str, float]:
        lost = self._random.choice(6, self._random.integers(3), replace=False)
        return random_body(self._archive, self._random, tuple(lost))

    def _send_body(self) -> None:
        self.sent += 1
        if self.sent % 10:
            self.last_valid = self._body()
            self._publisher.publish(Morphology(**pairs(**self.last_valid)))
        else:
            self._publisher.publish(Morphology(**MALFORMED[self.sent // 10 % len(MALFORMED)]))

    def _ask(self, service: ServiceClient) -> None:
        def on_answer(future: Future) -> None:
            assert future.result().success
            self.answered += 1
            if self._running:
                self._ask(service)

        service.call_async(LookupController.Request(**pairs(**self._body()))).add_done_callback(
            on_answer
        )


def megabytes(*processes: psutil.Process) -> float:
    return sum(process.memory_info().rss for process in processes) / 1e6


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    options = parser.parse_args()
    archive = Archive.load(options.archive)
    joints = Robot.from_description(archive.robot).joints
    lower, upper = np.array([(joint.lower, joint.upper) for joint in joints]).T
    outside = 0
    with Sandbox() as sandbox:
        controller = RemoteController(sandbox, archive=options.archive)
        controller.set_body()
        controller.wait_until_settled()
        node = psutil.Process(controller.node.process.pid)
        stream, strain = Arrivals(sandbox.client), Strain(sandbox, archive, options.seed)
        began = time.monotonic()
        print("minutes   bodies   lookups  node MB  workers MB  largest gap")
        for report in range(1, REPORTS + 1):
            while time.monotonic() < began + 60 * options.minutes * report / REPORTS:
                sandbox.client.spin(0.05)
                del controller.active[:-2]
                for _, window in stream.read():
                    targets = np.array([point.positions for point in window.points])
                    outside += np.sum(~((lower <= targets) & (targets <= upper)))
            print(
                f"{(time.monotonic() - began) / 60:7.1f} {strain.sent:8} {strain.answered:9} "
                f"{megabytes(node):8.1f} {megabytes(*node.children()):11.1f} "
                f"{1e3 * stream.largest_gap():9.0f} ms",
                flush=True,
            )
        strain.stop()
        sandbox.client.spin(1.0)
        controller.wait_until_settled()
        active = controller.active[-1]
    expected = archive.match(active.task_index, archive.space.row(strain.last_valid))
    print(f"targets outside the limits: {outside}")
    print(f"the active gait answers the last valid body: {active.distance == expected.distance}")


if __name__ == "__main__":
    main()
