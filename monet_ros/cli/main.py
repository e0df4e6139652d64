"""The `monet` command. It loads no library before it can take Ctrl-C quietly."""

import os
import sys
import time
from typing import NoReturn

from monet_ros.cli import interrupts

STARTED = time.monotonic()

# Summaries stand here so that `monet --help` need not import every command's libraries.
COMMANDS = {
    "demo": "Watch a robot walk, get damaged and recover.",
    "optimize": "Find a solution for every task, and write the archive.",
    "check": "Say what was understood of a robot, or what is wrong with a domain.",
    "evaluate": "Score a table of tasks and solutions.",
    "lookup": "Find the stored solution for a task.",
    "info": "Describe an archive, and check its scores.",
    "export": "Print an archive as CSV.",
    "plot": "Draw learning curves and task graphs.",
    "report": "Write a web page of which faults a robot survives, with each gait in 3D.",
    "play": "Drive a robot in a browser, break it, and watch it recover.",
    "study": "Compare algorithms, sweep or tune settings, and report.",
    "walk": "Simulate a body with the gait that an archive has for it.",
    "calibrate": "Fit a robot's servos and delay to its logs.",
    "diagnose": "Find faults in a robot's log or bag.",
    "urdf": "Print the hexapod's URDF for a body.",
    "bringup": "Write what ros2_control needs to run an archive's robot.",
    "node": "Run a ROS 2 node.",
}


def main() -> NoReturn:
    interrupts.exit_at_once()
    # Our matrices are small, and its idle threads spin on the cores that we need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from monet_ros.cli.group import run_command
    except ModuleNotFoundError as error:
        sys.exit(
            f"error: the monet command needs {error.name}. The small install has Walker alone; "
            "for the rest, install without --no-deps"
        )
    sys.exit(run_command(COMMANDS))
