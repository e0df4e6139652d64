"""Options that several commands share, made from the config's schema."""

from collections.abc import Callable
from typing import Any, TypeVar

import click
from pydantic.fields import FieldInfo

from monet_ros.inputs.config_file import user_path
from monet_ros.inputs.schema import Schema
from monet_ros.search.config import RunConfig

_F = TypeVar("_F", bound=Callable[..., Any])

_METAVARS = {
    "tasks": "N|TABLE",
    "time_limit": "SECONDS",
    "algorithm": "NAME",
    "algorithms": "NAMES",
    "algorithm_folder": "DIR",
    "domains": "NAMES",
    "task_sets": "DIR",
    "scheduler": "ADDRESS",
    "output": "PATH",
    "start_from": "ARCHIVE",
    "urdf_dir": "DIR",
}


domain_config = click.option(
    "--config", metavar="CONFIG.yaml", help="Your own domain, which an archive cannot bring in."
)

servo_option = click.option(
    "--servo", metavar="NAME", help="The servo at every joint of a legged robot, such as ax-12a."
)

meshes_option = click.option(
    "--meshes",
    metavar="DIR",
    type=user_path,
    help="The folder of the robot's meshes.  [default: by the file that the archive was made from]",
)


def config_options(*keys: str, schema: type[Schema] = RunConfig) -> Callable[[_F], _F]:
    """A flag for each config key. One that is not given arrives as None; the schema checks it."""

    def decorate(function: _F) -> _F:
        for key in reversed(keys):
            function = _option(key, schema.model_fields[key])(function)
        return function

    return decorate


def checked_workers(workers: str | None) -> int | None:
    return RunConfig.read({"domain": "", "workers": workers}, "option").workers


def _option(key: str, field: FieldInfo) -> Callable[[_F], _F]:
    if key == "settings":
        text = "One of the algorithm's settings; may be repeated."
        return click.option("--set", key, multiple=True, metavar="KEY=VALUE", help=text)
    names = ["--" + key.replace("_", "-"), *(["-o"] if key == "output" else [])]
    if field.annotation is bool:
        return click.option(*names, is_flag=True, default=None, help=field.description)
    default = "" if field.default is None else f"  [default: {field.default}]"
    return click.option(
        *names, metavar=_METAVARS.get(key, "N"), help=f"{field.description}{default}"
    )
