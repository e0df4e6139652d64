"""Launch descriptions that check their arguments, fail with their nodes and leave none running.

The launch files that `monet bringup` has written import these names.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction, Shutdown
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from monet_ros.bringup.arguments import Argument, Values, refuse_unknown
from monet_ros.errors import MonetError

_OURS = "monet_ros"


def description(
    file: str, arguments: Mapping[str, Argument], actions: Callable[[Values], Sequence[Action]]
) -> LaunchDescription:
    """Nothing starts unless `actions` returns."""
    given: dict[str, str] = {}

    def check(context: LaunchContext) -> None:
        refuse_unknown(Path(file), arguments, sys.argv)
        given.update(context.launch_configurations)  # before the defaults join them

    return LaunchDescription(
        [
            OpaqueFunction(function=check),
            *(
                DeclareLaunchArgument(name, default_value=default, description=meaning)
                for name, (default, meaning) in arguments.items()
            ),
            OpaqueFunction(function=lambda _: list(actions(Values(arguments, given)))),
        ]
    )


def node(
    package: str,
    executable: str,
    then: Sequence[Action] | None = None,
    needed: bool = True,
    **options: Any,
) -> Node:
    """If it is `needed` and fails, so does the launch. Else `then` follows it, or all ends."""
    _prefix_of(package)

    def ended(event: ProcessExited, context: LaunchContext) -> list[Action]:
        if context.is_shutdown:
            return []
        if needed and event.returncode:  # only an exception makes launch exit with 1
            raise MonetError(f"{executable} failed with status {event.returncode}: see above")
        return [Shutdown(reason=f"{executable} has ended")] if then is None else list(then)

    if package == _OURS:
        options["arguments"] = ["--end-with-stdin", *options.get("arguments", ())]
    else:
        options |= _ending_with_launch()
    options.setdefault("exec_name", executable)  # or its lines are headed by a prefix's name
    return Node(package=package, executable=executable, output="screen", on_exit=ended, **options)


def program(*command: str) -> ExecuteProcess:
    """One that is no node. When it ends, so does the launch."""
    if not shutil.which(command[0]):
        raise MonetError(f"this needs the program {command[0]}, so nothing was started")
    ending = Shutdown(reason=f"{' '.join(command[:2])} has ended")
    return ExecuteProcess(
        cmd=list(command), name=command[0], output="screen", on_exit=ending, **_ending_with_launch()
    )


def as_text(parameters: Mapping[str, str]) -> dict[str, ParameterValue]:
    """Or launch would read each as YAML. Our nodes take any spelling of a number or a flag."""
    return {name: ParameterValue(text, value_type=str) for name, text in parameters.items() if text}


def demo_setting(archive: str) -> dict[str, str]:
    """Asked of `monet`, whose Python has the libraries that read an archive."""
    command = [f"{_prefix_of(_OURS)}/bin/monet", "bringup", "--demo", "--", archive]
    # In a session of its own, as Ctrl-C is for launch to act on.
    done = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    if done.returncode:
        raise MonetError(done.stderr.strip().removeprefix("error: "))
    return json.loads(done.stdout)


def _ending_with_launch() -> dict[str, Any]:
    """Given SIGTERM or SIGKILL, launch leaves its processes running."""
    if not shutil.which("setpriv"):
        return {}
    theirs = LaunchConfiguration("launch-prefix", default="")
    return {"prefix": ["setpriv --pdeathsig TERM ", theirs]}


def _prefix_of(package: str) -> str:
    try:
        return get_package_prefix(package)
    except PackageNotFoundError:
        raise MonetError(
            f"this needs the ROS package {package}, so nothing was started. Install it with "
            f"rosdep, or: sudo apt install ros-$ROS_DISTRO-{package.replace('_', '-')}"
        ) from None
