"""Turns a config into what a run works on: the domain, the tasks and the algorithm."""

import hashlib
import logging
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.domains.base import Domain
from monet_ros.domains.registry import make_domain
from monet_ros.errors import InputError
from monet_ros.gaits.feet.policy.residual_policy import ResidualPolicy
from monet_ros.inputs.given_arrays import task_rows
from monet_ros.inputs.schema import BadOption
from monet_ros.inputs.tables import read_table
from monet_ros.limits import MOST_SOLUTION_BYTES, MOST_TASKS
from monet_ros.search.algorithm_choice import choose_algorithm, class_of
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.config import DEFAULT_EVALUATIONS, RunConfig
from monet_ros.search.elites import Candidates
from monet_ros.tasks.spreading import combinations_of

logger = logging.getLogger(__name__)

_SURE_ENOUGH = 0.99


@dataclass(frozen=True, eq=False)
class Problem:
    """A config, checked and with its files read."""

    config: RunConfig
    domain: Domain
    tasks: Floats
    algorithm: str
    settings: Settings
    seeds: Candidates
    """Solutions from `start_from`, one for each node; or none."""
    seed_policy: ResidualPolicy | None

    @classmethod
    def of(cls, config: RunConfig, own_loop: bool = False) -> "Problem":
        domain = configured_domain(config)
        with config.tracing_errors():
            algorithm, settings = choose_algorithm(config, domain, own_loop)
        lone = config.tasks is None and class_of(algorithm, config).one_task_by_default
        tasks = domain.space.middle()[None] if lone else _tasks(config.tasks, domain)
        if (size := 8 * len(tasks) * domain.genes) > MOST_SOLUTION_BYTES:
            raise InputError(
                f"{len(tasks):,} solutions of {domain.genes:,} genes would need {size / 1e9:.3g} "
                f"GB; the limit is {MOST_SOLUTION_BYTES / 1e9:g}. Ask for fewer tasks"
            )
        seeds = _seeds(config.start_from, domain, tasks)
        return cls(config, domain, tasks, algorithm, settings, *seeds)

    @property
    def evaluations(self) -> int | None:
        config = self.config
        return config.evaluations or (None if config.time_limit else DEFAULT_EVALUATIONS)

    @property
    def kind(self) -> type[Algorithm]:
        return class_of(self.algorithm, self.config)

    @property
    def screening(self) -> bool:
        return self.settings.screening and not self.kind.needs_traits

    def new_algorithm(self) -> Algorithm:
        algorithm = self.kind(self.domain, self.tasks, self.settings, self.config.seed)
        if self.seed_policy:
            algorithm.adopt_policy(self.seed_policy)
        return algorithm

    def check_algorithm(self) -> None:
        """Refuse an algorithm that does not suit the domain, without building its whole graph."""
        self.kind(self.domain, self.tasks[:2], self.settings, 0)

    def described(self) -> dict[str, Any]:
        """The config with every default filled in, and without where and how it runs."""
        config = self.config
        values = {
            "domain": config.domain if isinstance(config.domain, str) else config.domain.identity(),
            "tasks": str(config.tasks) if isinstance(config.tasks, Path) else len(self.tasks),
            "evaluations": self.evaluations,
            "time_limit": config.time_limit,
            "algorithm": self.algorithm,
            "settings": self.settings.model_dump(exclude_none=True),
            "seed": config.seed,
            "start_from": config.start_from and str(config.start_from),
        }
        return {key: value for key, value in values.items() if value is not None}

    def fingerprints(self) -> dict[str, str]:
        """Tell whether two runs have the same data, wherever their files lie."""
        data = {"tasks": self.tasks, "start_from": self.seeds.solutions}
        return {key: hashlib.sha256(array.tobytes()).hexdigest() for key, array in data.items()}

    def warn_of_low_coverage(self) -> None:
        needed = draws_to_visit_all(len(self.tasks), _SURE_ENOUGH)
        if self.evaluations and self.evaluations < needed and not self.seeds.size:
            logger.warning(
                f"{self.evaluations:,} evaluations may not reach full coverage: visiting all "
                f"{len(self.tasks):,} tasks at random takes {needed:,}, to be 99% sure"
            )


def draws_to_visit_all(nodes: int, probability: float) -> int:
    """The coupon collector's bound."""
    return math.ceil(nodes * (math.log(nodes) - math.log(1 - probability)))


def configured_domain(config: RunConfig) -> Domain:
    with config.tracing_errors():
        try:
            return make_domain(config.domain)
        except InputError as error:
            raise BadOption(str(error), "domain") from None


def _tasks(source: int | Path | np.ndarray | None, domain: Domain) -> Floats:
    space = domain.space
    if source is None or isinstance(source, int):
        return domain.spread_tasks(_count(source, domain))
    if isinstance(source, Path):
        table = read_table(source, space)
        tasks, where = table.tasks, table.where
    else:
        tasks, where = task_rows(source, space), "tasks, row {}".format
    if not len(tasks):
        raise InputError("tasks is empty; give at least one")
    for row in np.flatnonzero(space.out_of_range(tasks))[:1]:
        raise InputError(f"{where(row)}: {space.why_out_of_range(tasks[row])}")
    return np.ascontiguousarray(tasks[:, : len(space)])


def _count(asked: int | None, domain: Domain) -> int:
    space, least = domain.space, combinations_of(domain.space)
    if least > (asked or MOST_TASKS):
        raise InputError(
            f"its choices have {least:,} combinations, and each needs a task. Ask for that many, "
            "or give a table of those that matter"
        )
    has_no_range = len(space.choice_columns) == len(space)
    return least if has_no_range else asked or max(least, domain.default_tasks)


def _seeds(
    source: Path | None, domain: Domain, tasks: Floats
) -> tuple[Candidates, ResidualPolicy | None]:
    if source is None:
        none = np.empty(0, dtype=int), tasks[:0], np.empty((0, domain.genes))
        return Candidates.founding(*none), None
    archive, space = Archive.load(source), domain.space
    if not archive.space.has_columns_of(space) or archive.solutions.shape[1] != domain.genes:
        raise InputError(
            f"{source} is an archive of {archive.domain}, whose tasks or genes are not those of "
            f"{domain.name}. Start from an archive of the same domain"
        )
    if not archive.filled.any():
        raise InputError(f"{source} holds no solution to start from")
    known = KDTree(space.ranking_coordinates(archive.tasks[archive.filled]))
    _, nearest = known.query(space.ranking_coordinates(tasks))
    solutions = archive.solutions[archive.filled][nearest]
    return Candidates.founding(np.arange(len(tasks)), tasks, solutions), archive.residual_policy
