"""Options that say how a log relates to the robot's URDF."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from monet_ros.inputs.assignments import parse_by_joint
from monet_ros.logs.topics import TopicChoices

_F = TypeVar("_F", bound=Callable[..., Any])

_OPTIONS = (
    click.option("--commands", metavar="TOPIC", multiple=True, help="A bag's, if it has several."),
    click.option("--states", metavar="TOPIC", multiple=True, help="The same for joint states."),
    click.option("--imu", metavar="TOPIC", help="The same for the IMU."),
    click.option("--imu-frame", metavar="LINK", default="", help="The link that the IMU is on."),
    click.option(
        "--zero-offsets", metavar="JOINT=RAD,...", default="", help="What servos read at zero."
    ),
    click.option(
        "--directions", metavar="JOINT=-1,...", default="", help="Servos that turn the other way."
    ),
)


def log_options(function: _F) -> _F:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def chosen_topics(options: dict[str, Any]) -> TopicChoices:
    return TopicChoices(*(options[name] for name in TopicChoices._fields))


def mounting_of(options: dict[str, Any]) -> tuple[str, dict[str, float], dict[str, float]]:
    """The IMU's frame, the zero offsets and the directions."""
    zeros, signs = (parse_by_joint(key, options[key]) for key in ("zero_offsets", "directions"))
    return options["imu_frame"], zeros, signs
