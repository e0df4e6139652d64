"""A run's configuration: the one schema behind the YAML file, the flags and the ROS parameters."""

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, PrivateAttr

from monet_ros.domains.forms import Form, LeggedForm, name_of, read_domain
from monet_ros.errors import InputError
from monet_ros.inputs.config_file import ConfigFile, UserPath, user_path
from monet_ros.inputs.numbers import parse_count
from monet_ros.inputs.schema import Count, Real, Schema
from monet_ros.limits import MOST_TASKS, MOST_WORKERS

DomainSource = str | os.PathLike[str] | Mapping[str, Any]
"""A domain's name, the path of a config or a robot's file, or a form of a user's domain."""

DEFAULT_EVALUATIONS = 1_000_000
LEGGED_SECONDS = 600.0
_ROBOT_SUFFIXES = (".urdf", ".xacro", ".xml", ".mjcf", ".sdf", ".world")
PATH_KEYS = ("tasks", "output", "start_from", "urdf_dir", "algorithm_folder")


def _algorithm(value: object) -> object:
    if not isinstance(value, str):
        return value
    return value.strip() if ":" in value else value.strip().lower()


AlgorithmName = Annotated[str, BeforeValidator(_algorithm)]


def _tasks(value: object) -> int | Path | np.ndarray | None:
    if value is None or isinstance(value, np.ndarray):
        return value
    if isinstance(value, list | tuple):
        return np.array(value, dtype=object)  # a choice may be its name
    try:
        count = parse_count(value)
    except ValueError:
        if isinstance(value, str | os.PathLike):
            return user_path(value)
        raise
    if not 1 <= count <= MOST_TASKS:
        raise ValueError(f"give a count from 1 to {MOST_TASKS:,}, or a table's path")
    return count


class RunConfig(Schema):
    """Everything that describes one run."""

    domain: Annotated[str | Form, PlainValidator(read_domain)] = Field(
        description="The family of tasks: a name, or a description of your own."
    )
    tasks: Annotated[int | Path | np.ndarray | None, PlainValidator(_tasks)] = Field(
        None, description="How many tasks to spread evenly, or a table of them."
    )
    evaluations: Count | None = Field(
        None, ge=1, le=10**15, description="The budget; 1e6 if there is no time limit."
    )
    time_limit: Real | None = Field(None, gt=0, description="The budget in seconds.")
    algorithm: AlgorithmName | None = Field(
        None,
        description="A name, or your own as module:Class; robust if legged, and else adaptive.",
    )
    algorithm_folder: UserPath | None = Field(
        None, description="Where that module is looked for first; the config's folder."
    )
    settings: dict[str, Any] = Field({}, description="The algorithm's settings.")
    seed: Count = Field(0, ge=0, lt=2**63, description="The same seed gives the same archive.")
    workers: Count | None = Field(
        None, ge=1, le=MOST_WORKERS, description="Cores to use; all if not given."
    )
    scheduler: str | None = Field(
        None, min_length=1, description="The address of a Dask scheduler to evaluate on."
    )
    output: UserPath | None = Field(None, description="The archive; <domain>.h5 if not given.")
    start_from: UserPath | None = Field(
        None, description="An archive whose solutions seed the run."
    )
    urdf_dir: UserPath | None = Field(None, description="A folder to get each task's URDF.")
    resume: bool = Field(False, description="Go on from the output's last checkpoint.")
    overwrite: bool = Field(False, description="Replace the output if it exists.")

    _source: ConfigFile = PrivateAttr(default_factory=ConfigFile)

    @property
    def domain_name(self) -> str:
        return name_of(self.domain)

    @property
    def module_folder(self) -> Path:
        return (self.algorithm_folder or self._source.folder).resolve()

    def with_default_output(self) -> "RunConfig":
        return self.model_copy(update={"output": self.output or Path(f"{self.domain_name}.h5")})

    def tracing_errors(self) -> AbstractContextManager[None]:
        return self._source.tracing_errors()


def read_config(domain: DomainSource, overrides: Mapping[str, Any] | None = None) -> RunConfig:
    """The config for a domain or a robot's file, or from a YAML file.

    Overrides that are not None win. `servo` among them is a legged domain's.
    """
    overrides = {key: value for key, value in (overrides or {}).items() if value is not None}
    source = config_source(domain)
    if "servo" in overrides:
        source = _with_servo(source, overrides.pop("servo"))
    settings = overrides.pop("settings", {})
    source = source.without([*overrides, *settings])
    values = source.with_domain(source.with_paths(source.values, *PATH_KEYS)) | overrides
    if isinstance(values.setdefault("settings", {}), dict):
        values["settings"] = {k.lower(): v for k, v in (values["settings"] | settings).items()}
    with source.tracing_errors():
        config = RunConfig.read(values, "config key")
    if isinstance(config.domain, LeggedForm) and not (config.evaluations or config.time_limit):
        config = config.model_copy(update={"time_limit": LEGGED_SECONDS})
    config._source = source
    return config


def config_source(domain: DomainSource) -> ConfigFile:
    is_file = isinstance(domain, os.PathLike) or (
        isinstance(domain, str) and ("." in domain or os.sep in domain)
    )
    if not is_file:
        return ConfigFile({"domain": domain})
    if (path := user_path(domain)).suffix.lower() in _ROBOT_SUFFIXES:
        return ConfigFile({"domain": {"legged": path}})
    return ConfigFile.read(domain)  # type: ignore[arg-type]


def _with_servo(source: ConfigFile, servo: object) -> ConfigFile:
    given = source.values.get("domain")
    keys = {str(k).lower(): v for k, v in given.items()} if isinstance(given, Mapping) else {}
    if "legged" not in keys:
        raise InputError("a servo is for a URDF, xacro or MJCF file, or for a config with `legged`")
    values = source.values | {"domain": keys | {"servo": servo}}
    return replace(source, values=values).without(["servo"])
