"""`monet node`: run one of the ROS 2 nodes."""

import importlib.util
import os
import pkgutil
import signal
import sys
import threading

import click

from monet_ros.cli import interrupts
from monet_ros.errors import MonetError

_NODES = {
    "optimizer": "monet_ros.nodes.optimizer:OptimizerNode",
    "controller": "monet_ros.nodes.controller.node:ControllerNode",
    "simulator": "monet_ros.nodes.simulator.node:SimulatorNode",
}


def require_ros() -> None:
    """Make sure that ROS will load, or explain an installation that has the optimiser alone."""
    if importlib.util.find_spec("rclpy") is None:
        raise MonetError(
            "this needs ROS 2, and rclpy is not installed. pip brings it on Linux x86-64 with "
            "Python 3.10 to 3.13; elsewhere, install ROS 2 and build monet_ros with colcon. "
            "The other commands work without it"
        )
    if importlib.util.find_spec("monet_ros.msg") is None:
        raise MonetError(
            "monet_ros was installed without its ROS interfaces. Build it with colcon and source "
            "the workspace, or on Linux x86-64 install it again with pip"
        )
    _find_own_libraries()


def _find_own_libraries() -> None:
    """The ROS wheels set the library path once, and a parent in another environment has done so."""
    path = os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep)
    if "ros_wheels_bootstrapper" in sys.modules and f"{sys.prefix}/lib" not in path:
        os.environ.pop("_ROS_WHEELS_BOOTSTRAP_COMPLETE", None)
        os.execv(sys.executable, sys.orig_argv)


@click.command("node", context_settings={"ignore_unknown_options": True})
@click.option(
    "--interrupt-status", default=interrupts.STATUS, hidden=True, help="Exit status after Ctrl-C."
)
@click.option("--end-with-stdin", is_flag=True, hidden=True, help="Stop when standard input ends.")
@click.argument("name", type=click.Choice(list(_NODES)))
@click.argument("ros_arguments", nargs=-1, type=click.UNPROCESSED, metavar="[--ros-args ...]")
def command(
    name: str, ros_arguments: tuple[str, ...], interrupt_status: int, end_with_stdin: bool
) -> None:
    """Run a ROS 2 node.

    For example: monet node controller --ros-args -p archive:=hexapod.h5
    """
    if ros_arguments and ros_arguments[0] != "--ros-args":
        raise click.UsageError("give parameters after --ros-args, as in --ros-args -p NAME:=VALUE")
    interrupts.exit_at_once(interrupt_status)  # until the node takes the signal over
    require_ros()
    from monet_ros.nodes.common.runtime import run_node

    if end_with_stdin:
        threading.Thread(target=_terminate_at_end_of_input, daemon=True).start()
    if run_node(pkgutil.resolve_name(_NODES[name]), ros_arguments) == signal.SIGINT:
        sys.exit(interrupt_status)


def _terminate_at_end_of_input() -> None:
    """A pipe closes however the process at its other end dies."""
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
