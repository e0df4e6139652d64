"""Running nodes as a client sees them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from monet_ros.bodies.templated import Task
from monet_ros.errors import MonetError
from monet_ros.msg import Controller
from monet_ros.nodes.client.blocking import Client
from monet_ros.nodes.client.sandbox import Sandbox
from monet_ros.nodes.common.messages import seconds
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.physics.pose import Frame
from monet_ros.srv import Damage, SetMorphology


def pairs(**task: float) -> dict[str, Any]:
    """A task as the fields of a message."""
    return {"names": list(task), "values": [float(value) for value in task.values()]}


class RemoteHealth:
    """What one node says on /diagnostics."""

    def __init__(self, client: Client, node: str) -> None:
        self._client, self._node = client, node
        self._reports = client.record(DiagnosticArray, "/diagnostics")

    def says(self, text: str) -> DiagnosticStatus:
        """The next status that holds `text` in its message, or among its values as KEY=VALUE."""

        def next_match() -> DiagnosticStatus | None:
            while self._reports:
                for status in self._reports.pop(0).status:
                    values = " ".join(f"{pair.key}={pair.value}" for pair in status.values)
                    if status.name == self._node and text in f"{status.message} {values}":
                        return status
            return None

        self._reports.clear()
        return self._client.wait_for(next_match, f"{self._node} to say {text!r}")


class RemoteController:
    """Starts a controller, and records what it makes active."""

    def __init__(self, sandbox: Sandbox, namespace: str = "", **options: Any) -> None:
        self.client = sandbox.client
        self.prefix = f"/{namespace}" if namespace else ""
        self.name = f"{self.prefix}/monet_controller"
        self.active = self.client.record(Controller, f"{self.name}/active", LATCHED)
        self.health = RemoteHealth(self.client, self.name)
        self.node = sandbox.start("controller", namespace, **options)

    def call(self, service_type: Any, service: str, **request: Any) -> Any:
        return self.client.call(service_type, f"{self.name}/{service}", **request)

    def trigger(self, service: str) -> Trigger.Response:
        return self.call(Trigger, service)

    def set_body(self, **task: float) -> SetMorphology.Response:
        return self.call(SetMorphology, "set_morphology", **pairs(**task))

    def wait_until_settled(self) -> None:
        """Until the fast model is prepared and no refinement is under way."""
        self.health.says("compiling=False refining=False")


class RemoteSimulator:
    """Starts a simulator, and passes on each moment for which it has pose and joints."""

    def __init__(
        self,
        sandbox: Sandbox,
        namespace: str,
        body: Task,
        on_frame: Callable[[Frame], None],
        **options: Any,
    ) -> None:
        self._client, self._body, self._on_frame = sandbox.client, body, on_frame
        self._name = f"/{namespace}/monet_simulator"
        self._latest: dict[type, Any] = {}
        self._angles: dict[str, float] = {}
        for kind, topic in ((Odometry, "odom"), (JointState, "joint_states")):
            self._client.node.create_subscription(kind, f"/{namespace}/{topic}", self._pair, 1)
        text = " ".join(f"{name}={value!r}" for name, value in body.items())
        sandbox.start("simulator", namespace, body=text, **options)

    def change_body(self, body: Task, reported: bool) -> None:
        kind, service = (SetMorphology, "set_morphology") if reported else (Damage, "damage")
        answer = self._client.call(kind, f"{self._name}/{service}", **pairs(**body))
        if not answer.success:
            raise MonetError(f"the simulator refused the body: {answer.message}")
        self._body = body

    def _pair(self, message: Odometry | JointState) -> None:
        self._latest[type(message)] = message
        odometry, joints = self._latest.get(Odometry), self._latest.get(JointState)
        if odometry and joints and odometry.header.stamp == joints.header.stamp:
            p, q = odometry.pose.pose.position, odometry.pose.pose.orientation
            # A joint that breaks off is no longer reported, and keeps its place in the frame.
            self._angles.update(zip(joints.name, joints.position, strict=True))
            time, angles = seconds(joints.header.stamp), np.array(list(self._angles.values()))
            self._on_frame(Frame(time, self._body, (p.x, p.y, p.z), (q.x, q.y, q.z, q.w), angles))
