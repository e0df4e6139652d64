"""A study's configuration."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, PlainValidator

from monet_ros.domains.forms import Form, name_of, read_domain
from monet_ros.inputs.config_file import ConfigFile, UserPath
from monet_ros.inputs.schema import Count, Listed, Real, Schema, as_list
from monet_ros.limits import MOST_WORKERS
from monet_ros.search.config import AlgorithmName

_SchemaT = TypeVar("_SchemaT", bound=Schema)

FROM_PT_ME = "pt_me"
"""As `tasks`: the final tasks of a PT-ME run, which is how the paper made its task sets."""
PAPERS_GRID: dict[str, list[Any]] = {
    "p_ind": [0, 0.3, 0.5, 0.7, 1],
    "strategy": ["best_fitness", "random"],
    "neighborhood": ["closest", "random", "distance_proportional"],
    "neighbors": ["1%", "5%", "10%"],
}


def _entries(schema: type[_SchemaT], name_key: str) -> BeforeValidator:
    """Each entry is a name, or a mapping with more to say."""

    def read(value: object) -> list[_SchemaT]:
        entries = [e if isinstance(e, dict) else {name_key: e} for e in as_list(value)]
        return [schema.read(entry, "key") for entry in entries]

    return BeforeValidator(read)


class Scale(Schema):
    """How large the runs are. A domain's entry beats the study's."""

    tasks: Any = Field(None, description="A count, a table, or pt_me.")
    evaluations: Count | None = Field(None, ge=1, description="The budget of each run.")
    time_limit: Real | None = Field(None, gt=0, description="Seconds for each run.")
    seeds: Count | None = Field(
        None, ge=1, le=10_000, description="Runs of each kind; 20, or 3 in a sweep or tuning."
    )


class DomainEntry(Scale):
    domain: Annotated[str | Form, PlainValidator(read_domain)]

    @property
    def name(self) -> str:
        return name_of(self.domain)


class AlgorithmEntry(Schema):
    algorithm: AlgorithmName
    label: str | None = None
    settings: dict[str, Any] = Field({})
    domains: Listed[str] | None = None
    """Where it runs; on all if not given."""


class StudyConfig(Scale):
    domains: Annotated[list[DomainEntry], _entries(DomainEntry, "domain")] = Field(
        "archery,arm", validate_default=True, min_length=1, description="Names, joined by commas."
    )
    algorithms: Annotated[list[AlgorithmEntry], _entries(AlgorithmEntry, "algorithm")] = Field(
        "adaptive,monet,mt_me,pt_me",
        validate_default=True,
        min_length=1,
        description="Names, or your own as module:Class, joined by commas.",
    )
    algorithm_folder: UserPath = Field(
        Path(), description="Where those modules are looked for first; the config's folder."
    )
    grid: dict[str, Annotated[Listed[Any], Field(min_length=1)]] = Field(
        PAPERS_GRID,
        min_length=1,
        description="For a sweep: the values of each of MONET's settings.",
    )
    trials: Count = Field(
        30, ge=1, le=10_000, description="For tuning: settings to try on each domain."
    )
    task_sets: UserPath | None = Field(
        None, description="A folder whose <domain>.csv are the task sets."
    )
    workers: Count | None = Field(
        None, ge=1, le=MOST_WORKERS, description="Runs at a time; one a core."
    )
    scheduler: str | None = Field(
        None, min_length=1, description="The address of a Dask scheduler to make the runs on."
    )
    output: UserPath = Field(Path("study"), description="The study's folder.")

    def scale_of(self, entry: DomainEntry, default_seeds: int) -> Scale:
        values = {key: getattr(entry, key) or getattr(self, key) for key in Scale.model_fields}
        table = self.task_sets and self.task_sets / f"{entry.name}.csv"
        if table and table.is_file():
            values["tasks"] = table
        return Scale(**values | {"seeds": values["seeds"] or default_seeds})


def read_study(file: str | os.PathLike[str] | None, flags: Mapping[str, Any]) -> StudyConfig:
    """Flags that are not None beat the file, its domains' entries included."""
    source = ConfigFile.read(file) if file else ConfigFile()
    flags = {key: value for key, value in flags.items() if value is not None}
    values = source.with_paths(source.values, "output", "task_sets", "algorithm_folder")
    values.setdefault("algorithm_folder", source.folder)
    entries = [values, *(e for e in as_list(values.get("domains", [])) if isinstance(e, dict))]
    for entry in entries:
        entry |= source.with_domain(entry)
        if entry.get("tasks") != FROM_PT_ME:
            entry |= source.with_paths(entry, "tasks")
        for key in flags.keys() & Scale.model_fields.keys():
            entry.pop(key, None)
    with source.without(flags).tracing_errors():
        return StudyConfig.read(values | flags, "study key")
