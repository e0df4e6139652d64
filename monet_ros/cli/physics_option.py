"""`--physics`. It is apart from the other options, so that only its commands load the physics."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import click

from monet_ros.physics.engines import ENGINES
from monet_ros.physics.world import Engine


def physics_option(default: Engine) -> Callable[..., Any]:
    default = default if find_spec("pybullet") else "mujoco"  # as on macOS
    choice = click.Choice(ENGINES, case_sensitive=False)
    return click.option(
        "--physics", type=choice, default=default, show_default=True, help="The engine."
    )
