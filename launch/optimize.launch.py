"""Optimise an archive, say where it is, and exit. With no arguments: the hexapod."""

from launch import Action, LaunchDescription

from monet_ros.bringup.arguments import OPTIMIZE, Values, optimizer_parameters
from monet_ros.bringup.launching import as_text, description, node
from monet_ros.nodes import UNDER_LAUNCH

CHECKPOINT_SECONDS = "30"


def actions(values: Values) -> list[Action]:
    optimizer = node(
        "monet_ros",
        "optimizer",
        then=[],
        parameters=[as_text(optimizer_parameters(values))],
        additional_env={UNDER_LAUNCH: "1"},
        sigterm_timeout=CHECKPOINT_SECONDS,
    )
    return [optimizer]


def generate_launch_description() -> LaunchDescription:
    return description(__file__, OPTIMIZE, actions)
