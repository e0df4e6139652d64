"""A node's subscriptions and services. Bad input on any of them is refused aloud, and no more."""

import inspect
from collections import deque
from collections.abc import Awaitable, Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription

from monet_ros.errors import MonetError
from monet_ros.nodes.common.diagnostics import Diagnostics

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
"""For state, which a late subscriber needs too."""

_BURST = 100


class Ports:
    def __init__(self, node: Node, diagnostics: Diagnostics) -> None:
        self._node = node
        self._diagnostics = diagnostics
        self._subscriptions: list[Subscription] = []

    def listen(
        self, message_type: type, topic: str, take: Callable[[Any], None], depth: int = 1
    ) -> Subscription:
        """Hear the newest messages, from reliable and best-effort publishers alike."""
        qos = QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)
        self._subscribe(message_type, topic, self._guarded(topic, take), qos)
        return self._subscriptions[-1]

    def listen_to_state(self, message_type: type, topic: str, take: Callable[[Any], None]) -> None:
        """Hear every message. It takes two subscriptions to hear latched and plain publishers."""
        hear = self._guarded(topic, take)
        heard: deque[int] = deque(maxlen=4 * _BURST)

        def hear_once(message: Any, info: dict[str, Any]) -> None:
            # A latched publisher reaches both. Its second copy must not undo a later message.
            sent = info["source_timestamp"]
            if not sent or sent not in heard:
                heard.append(sent)
                hear(message)

        callback = hear_once if hasattr(Subscription, "CallbackType") else hear  # not in Humble
        for durability in (DurabilityPolicy.TRANSIENT_LOCAL, DurabilityPolicy.VOLATILE):
            qos = QoSProfile(depth=_BURST, durability=durability)
            self._subscribe(message_type, topic, callback, qos)

    def drop(self, subscription: Subscription) -> None:
        self._subscriptions.remove(subscription)
        self._node.destroy_subscription(subscription)

    def stop_listening(self) -> None:
        while self._subscriptions:
            self._node.destroy_subscription(self._subscriptions.pop())

    def offer(
        self, service_type: type, name: str, act: Callable[[Any, Any], str | Awaitable[str]]
    ) -> None:
        """Serve `act(request, response)`, which gives the response's message or raises."""

        async def answer(request: Any, response: Any) -> Any:
            try:
                message = act(request, response)
                response.message = await message if inspect.isawaitable(message) else message
                response.success = True
            except MonetError as error:
                self._diagnostics.refuse(f"a call of {name}", error)
                response.message = str(error)
            return response

        # Reentrant, so that while one call awaits slow work all else goes on.
        self._node.create_service(
            service_type,
            name,
            answer,
            qos_profile=QoSProfile(depth=_BURST),
            callback_group=ReentrantCallbackGroup(),
        )

    def _guarded(self, topic: str, take: Callable[[Any], None]) -> Callable[[Any], None]:
        def hear(message: Any) -> None:
            try:
                take(message)
            except MonetError as error:
                self._diagnostics.refuse(f"a message on {topic}", error)

        return hear

    def _subscribe(self, message_type: type, topic: str, callback: Any, qos: QoSProfile) -> None:
        # The default events would warn of each plain publisher that it cannot be heard.
        events = SubscriptionEventCallbacks(use_default_callbacks=False)
        self._subscriptions.append(
            self._node.create_subscription(
                message_type, topic, callback, qos, event_callbacks=events
            )
        )
