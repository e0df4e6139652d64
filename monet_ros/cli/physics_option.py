"""`--physics`. It is apart from the other options, so that only its commands load the physics."""

from collections.abc import Callable
from typing import Any

import click

from monet_ros.physics.engines import ENGINES
from monet_ros.physics.world import Engine


def physics_option(default: Engine) -> Callable[..., Any]:
    choice = click.Choice(ENGINES, case_sensitive=False)
    return click.option(
        "--physics", type=choice, default=default, show_default=True, help="The engine."
    )
