"""A plain, blocking way to talk to running nodes, for the demo, the tests and the benchmarks."""

import time
import uuid
from collections.abc import Callable
from typing import Any, TypeVar

import rclpy
from rclpy.context import Context
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions

from monet_ros.errors import MonetError

T = TypeVar("T")

_POLL_SECONDS = 0.05  # always the same, or rclpy starts its round again and starves the last in it
_ASK_AGAIN_SECONDS = 15.0


class Client:
    """A node in the environment's ROS domain. Its callbacks run while it waits, and only then."""

    def __init__(self, check: Callable[[], None] = lambda: None, patience: float = 90.0) -> None:
        """`check` may raise to end a wait early, as when a process has died."""
        self._check = check
        self._patience = patience
        self._context = Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        name = f"monet_client_{uuid.uuid4().hex[:8]}"
        self.node = rclpy.create_node(name, context=self._context, start_parameter_services=False)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._services: dict[str, Any] = {}

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()

    def wait_for(self, condition: Callable[[], T], what: str) -> T:
        """Spin until `condition` gives something true, and return that."""
        deadline = time.monotonic() + self._patience
        while not (value := condition()):
            self._check()
            if time.monotonic() > deadline:
                raise MonetError(f"waited {self._patience:g} s for {what}")
            self._executor.spin_once(_POLL_SECONDS)
        return value

    def spin(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.wait_for(lambda: time.monotonic() >= end, "time to pass")

    def record(self, message_type: type, topic: str, qos: QoSProfile | int = 1000) -> list[Any]:
        """A list that grows by each message on a topic."""
        messages: list[Any] = []
        self.node.create_subscription(message_type, topic, messages.append, qos)
        return messages

    def publisher(self, message_type: type, topic: str, qos: QoSProfile | int = 10) -> Any:
        """A publisher that has found a subscriber."""
        publisher = self.node.create_publisher(message_type, topic, qos)
        self.wait_for(publisher.get_subscription_count, f"a subscriber to {topic}")
        return publisher

    def call(self, service_type: Any, name: str, **request: Any) -> Any:
        """The service's response."""
        asked = [self.ask(service_type, name, **request)]
        began = time.monotonic()

        def answer() -> Any:
            # DDS drops the answer to a client that the server has not yet discovered.
            if time.monotonic() - began > _ASK_AGAIN_SECONDS * len(asked):
                asked.append(self.ask(service_type, name, **request))
            return next((future.result() for future in asked if future.done()), None)

        return self.wait_for(answer, f"an answer from {name}")

    def ask(self, service_type: Any, name: str, **request: Any) -> Any:
        """A future for the service's response."""
        if name not in self._services:
            self._services[name] = self.node.create_client(service_type, name)
        service = self._services[name]
        self.wait_for(service.service_is_ready, f"the service {name}")
        return service.call_async(service_type.Request(**request))

    def result(self, future: Any, what: str) -> Any:
        self.wait_for(future.done, what)
        return future.result()
