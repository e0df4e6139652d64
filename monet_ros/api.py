"""The Python API: a whole run, one step at a time, or scoring alone."""

import copy
import os
import time
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.errors import InputError
from monet_ros.inputs.given_arrays import shaped, task_rows
from monet_ros.search.check import check_config
from monet_ros.search.config import DomainSource, read_config
from monet_ros.search.elites import Candidates
from monet_ros.search.problem import Problem, configured_domain
from monet_ros.search.run.signals import deferred_interrupts
from monet_ros.search.run.start import run
from monet_ros.search.run.state import RunState
from monet_ros.search.scoring.evaluator import Evaluator, unscored
from monet_ros.search.spelling import PYTHON

_Path = str | os.PathLike[str]


def optimize(
    domain: DomainSource,
    *,
    tasks: int | _Path | ArrayLike | None = None,
    evaluations: float | None = None,
    time_limit: float | None = None,
    algorithm: str | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    **options: Any,
) -> Archive:
    """Find a solution for every task of a domain: a name, a config's path, or your own as a dict.

    The arguments are the config's keys, and beat the file. Nothing is written without `output`.
    """
    given = {"tasks": tasks, "evaluations": evaluations, "time_limit": time_limit, "seed": seed}
    config = read_config(domain, given | {"algorithm": algorithm, "settings": settings} | options)
    with deferred_interrupts() as stop, PYTHON.in_errors():
        return run(config, stop=stop)


def evaluate(
    domain: DomainSource,
    tasks: ArrayLike,
    solutions: ArrayLike,
    *,
    fast: bool = False,
    workers: int | None = None,
) -> Floats:
    """The fitness of solutions (n, genes) on tasks (n, parameters), row by row."""
    family = configured_domain(read_config(domain))
    rows = task_rows(tasks, family.space)
    genes = shaped("solutions", solutions, (len(rows), family.genes))
    for index, row in enumerate(rows):
        try:
            family.space.row(family.space.named(row))
        except InputError as error:
            raise InputError(f"tasks, row {index}: {error}") from None
    with Evaluator(family, workers) as evaluator:
        return evaluator.evaluate(rows, genes, 0.0 if fast else None).fitness


def check(
    domain: DomainSource,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    servo: str | Mapping[str, Any] | None = None,
) -> list[str]:
    """What is doubtful about a domain. One that cannot be optimised raises `InputError`."""
    flags = {"workers": workers, "scheduler": scheduler, "servo": servo}
    return check_config(read_config(domain, flags))


class Optimizer:
    """An algorithm in your own loop: `ask` for candidates, score them, and `tell` the scores.

    It takes the arguments of `optimize`. The budget does not stop you; it tells the algorithm
    how to divide its effort.
    """

    def __init__(self, domain: DomainSource, **options: Any) -> None:
        with PYTHON.in_errors():
            self._search = RunState(Problem.of(read_config(domain, options), own_loop=True))
        self._search.budget.start(time.monotonic())

    @property
    def evaluations(self) -> int:
        """How many scores it has been told."""
        return self._search.budget.evaluations

    @property
    def finished(self) -> bool:
        """Whether the budget is spent."""
        return self._search.budget.exhausted

    def ask(self) -> Candidates:
        """A batch, with arrays `tasks` and `solutions`. It stays the same until `tell`."""
        self._search.ask()
        return copy.deepcopy(self._search.batch)

    def tell(self, fitness: ArrayLike, traits: ArrayLike | None = None) -> None:
        """The scores of the batch, in its order. NaN marks an evaluation that failed.

        Algorithms that map behaviours also need the domain's `traits`, a row for each candidate.
        """
        search = self._search
        if not search.batch.size:
            raise InputError("there is no batch to tell the scores of; call ask() first")
        scores = unscored(search.batch.size, search.problem.domain)
        scores.fitness[:] = shaped("fitness", fitness, (search.batch.size,), finite=False)
        if traits is not None:
            scores.traits[:] = shaped("traits", traits, scores.traits.shape, finite=False)
        elif search.protocol.algorithm.needs_traits:
            raise InputError("this algorithm maps behaviours; tell it the traits too")
        search.record(np.arange(search.batch.size), scores)
        search.budget.tick()
        search.close_batch()

    def archive(self) -> Archive:
        """The elites so far."""
        return copy.deepcopy(self._search.archive())
