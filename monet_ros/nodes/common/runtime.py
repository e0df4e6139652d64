"""Runs a node in one thread, from start-up to a quiet exit."""

import concurrent.futures
import gc
import logging
import signal
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from monet_ros.errors import InputError, MonetError

T = TypeVar("T")


class Runnable:
    """What `run_node` asks of a node, beside being one."""

    finished = False
    """Set by a node that has done all its work."""

    def begin(self) -> None:
        """Start work. The node has its executor by now."""

    def close(self) -> None:
        """Leave things safe. The node can still publish."""

    def declare_parameters(
        self, namespace: str, parameters: list[Any], *flags: bool, **options: Any
    ) -> Any:
        """An empty list in a parameter file has no type, which rclpy would raise on."""
        for _, value, descriptor in (entry for entry in parameters if len(entry) == 3):
            if value is None and isinstance(descriptor, ParameterDescriptor):
                descriptor.dynamic_typing = True
        return Node.declare_parameters(self, namespace, parameters, *flags, **options)


def run_node(make_node: Callable[[], Node], ros_arguments: Sequence[str]) -> int | None:
    """Spin until the node finishes or a signal comes, and return that signal."""
    received: list[int] = []
    # rclpy's own handlers shut the context down before the node can send its last message.
    # Ours only take note, so a second Ctrl-C, as ros2 launch sends, does no harm.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: received.append(number))
    _initialize(ros_arguments)
    executor = SingleThreadedExecutor()
    try:
        node = make_node()
        executor.add_node(node)
        _log_through(node)
        try:
            if not received:
                node.begin()
            gc.freeze()  # or each full collection would pause the node to scan every library
            while not received and not node.finished:
                executor.spin_once()  # the diagnostics' timer ends each wait soon enough
        finally:
            node.close()
            node.destroy_node()
    finally:
        # A node leaves the network and frees its shared memory only once it is collected.
        gc.unfreeze()
        executor.shutdown()
        rclpy.try_shutdown()
        # Python restores the default handlers as it exits, unless the signals are ignored.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
    return received[0] if received else None


def control_clock(node: Node) -> Clock:
    """Simulated time under `use_sim_time`, and else a clock that setting the date cannot move."""
    if node.get_parameter("use_sim_time").value:
        return node.get_clock()
    return Clock(clock_type=ClockType.STEADY_TIME)


async def completion(
    node: Node, work: concurrent.futures.Future[T]
) -> concurrent.futures.Future[T]:
    """Await the end of work in another thread, while the node's other callbacks go on."""
    executor = node.executor
    done = Future(executor=executor)

    def wake(_: Any) -> None:
        done.set_result(None)
        executor.wake()

    work.add_done_callback(wake)
    await done
    return work


def _initialize(ros_arguments: Sequence[str]) -> None:
    try:
        rclpy.init(args=["monet", *ros_arguments], signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        if "arg" in f"{type(error).__name__} {error}".lower():  # rclpy exports no such type
            advice = "Parameters go as in --ros-args -p NAME:=VALUE"
            raise InputError(f"ROS cannot read its arguments: {error}. {advice}") from None
        raise MonetError(f"ROS cannot start: {error}") from None


class _RosLogHandler(logging.Handler):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self._logger = node.get_logger()

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy allows one severity for each line of code that logs.
        if record.levelno >= logging.ERROR:
            self._logger.error(record.getMessage())
        elif record.levelno >= logging.WARNING:
            self._logger.warning(record.getMessage())
        else:
            self._logger.info(record.getMessage())


def _log_through(node: Node) -> None:
    """Send what the ROS-free layers log to the node's log, and so to /rosout."""
    logger = logging.getLogger("monet_ros")
    logger.handlers = [_RosLogHandler(node)]
    logger.setLevel(logging.INFO)
    logger.propagate = False
