"""The whole state of a run: what a checkpoint holds, and what becomes the archive."""

from importlib import metadata
from typing import TYPE_CHECKING

import numpy as np
import yaml

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Ints, Mask
from monet_ros.domains.base import FastModel, Scores
from monet_ros.domains.legged.domain import Legged
from monet_ros.resumable import Resumable
from monet_ros.search.algorithms.base import Batch
from monet_ros.search.algorithms.jobs import JobResults, Jobs
from monet_ros.search.budget import Budget
from monet_ros.search.elites import Candidates, mean_of_filled
from monet_ros.search.problem import Problem
from monet_ros.search.run.curve import Curve
from monet_ros.search.run.progress import Estimate, Progress
from monet_ros.search.scoring.evaluator import unscored
from monet_ros.search.screening.direct import Direct
from monet_ros.search.screening.held_out import HeldOut
from monet_ros.search.screening.screened import Shortlisted
from monet_ros.search.screening.whole_passes import WholePasses

if TYPE_CHECKING:
    from monet_ros.search.get_up.stage import GetUpStage

_LEAST_TO_GET_UP = 50_000, 60.0  # evaluations, and seconds


class RunState(Resumable):
    """Goes from batch to batch. It can be saved at any moment, even with half a batch scored."""

    persistent = ("budget", "protocol", "curve", "batch", "scores", "scored", "identity")
    persistent_if_saved = ("get_up",)

    def __init__(self, problem: Problem, fast_model: FastModel | None = None) -> None:
        self.problem = problem
        self.budget = Budget(problem.evaluations, problem.config.time_limit)
        self.protocol = _protocol(problem, fast_model)
        self.get_up = _get_up_stage(problem, self.budget) if fast_model else None
        self.curve = Curve(self.protocol.algorithm.elites, self.protocol.stored)
        self.identity = (
            problem.described() | problem.fingerprints() | {"screened": bool(fast_model)}
        )
        self._open(problem.seeds.rows(slice(0)))

    def ask(self) -> Batch:
        """The batch that is open, or else the next. Jobs are not kept: they are asked for again."""
        if self.batch.size:
            return self.batch
        if self.get_up and (due := self.get_up.next_round(self.budget)):
            return due
        batch = self.protocol.ask(self.budget)
        if isinstance(batch, Candidates):
            self._open(batch)
        return batch

    def close_jobs(self, jobs: Jobs, results: JobResults) -> None:
        """Pay for them, and learn from them."""
        self.pay_for_trials(int(jobs.trials.sum()))
        self.budget.failed += int(results.failed.sum())
        self.protocol.algorithm.tell(jobs, results)

    def pay_for_trials(self, count: int) -> None:
        self.curve.sample_trials(self.budget, count)
        self.budget.fast += count

    def pending(self) -> tuple[Ints, Candidates]:
        """The rows of the open batch that have no score yet."""
        rows = np.flatnonzero(~self.scored)
        return rows, self.batch if len(rows) == self.batch.size else self.batch.rows(rows)

    def record(self, rows: Ints, scores: Scores) -> None:
        self.scores.fitness[rows] = np.where(np.isfinite(scores.fitness), scores.fitness, np.nan)
        self.scores.traits[rows] = scores.traits
        self.scored[rows] = True

    def close_batch(self) -> None:
        """Pay for what was scored, and learn from it."""
        nodes, fitness = self.batch.nodes[self.scored], self.scores.fitness[self.scored]
        self.curve.sample_batch(self.budget, nodes, fitness, self.protocol.searching)
        if self.protocol.margin is None:
            self.budget.reference += len(nodes)
        else:
            self.budget.fast += len(nodes)
        self.budget.failed += int(np.isnan(fitness).sum())
        self.protocol.tell(self.batch, self.scores, self.budget)
        self._open(self.batch.rows(slice(0)))

    def progress(self) -> Progress:
        budget, stored, searched = self.budget, self.protocol.stored, self.protocol.algorithm.elites
        fraction = self.protocol.effort_spent(budget)
        left = budget.seconds_searched * (1 / fraction - 1) if fraction else float("nan")
        return Progress(
            evaluations=budget.evaluations + int(self.scored.sum()),
            seconds=budget.seconds,
            fraction=fraction,
            seconds_left=max(0.0, min(left, budget.time_limit - budget.seconds))
            if fraction
            else left,
            mean_fitness=mean_of_filled(stored.fitness),
            coverage=float(stored.filled.mean()),
            unit=self.problem.domain.fitness_unit,
            estimate=Estimate(mean_of_filled(searched.fitness), float(searched.filled.mean()))
            if self.protocol.estimates_fitness and not budget.exhausted
            else None,
            stage="" if budget.exhausted else self._stage_in_words(),
        )

    def archive(self) -> Archive:
        """The run as it stands. It shares arrays with the search, so use it before going on."""
        problem, domain, stored = self.problem, self.problem.domain, self.protocol.stored
        motors = domain.motors
        own_traits = slice(-len(motors.need_names) if motors else None)
        return Archive(
            domain=domain.name,
            space=domain.space,
            tasks=stored.tasks,
            solutions=stored.solutions,
            fitness=np.where(stored.filled, stored.fitness, np.nan),
            traits=stored.traits[:, own_traits],
            neighbors=self.protocol.algorithm.neighbors(),
            origins=self.protocol.algorithm.elites.origins,
            cells=self.protocol.algorithm.cells(),
            trait_names=domain.traits[own_traits],
            fitness_unit=domain.fitness_unit,
            robot=domain.robot_description(),
            motors=motors,
            needs=motors.needs(stored.traits) if motors else None,
            conditions=dict(domain.conditions),
            residual_policy=self.protocol.stored_policy,
            get_up=self.get_up.motions if self.get_up else None,
            network=domain.network,
            algorithm=problem.algorithm,
            seed=problem.config.seed,
            config=yaml.safe_dump(problem.described(), sort_keys=False),
            versions=installed_versions("monet_ros", "numpy", "scipy", "h5py", *domain.libraries),
            history=self.curve.history(self.budget),
            reference_evaluations=self.budget.reference,
            fast_evaluations=self.budget.fast,
            failed_evaluations=self.budget.failed,
            finished=self.budget.exhausted,
            disagreement=self.protocol.disagreement(),
            checkpoint=self.snapshot(),
        )

    def _stage_in_words(self) -> str:
        is_getting_up = self.get_up and self.get_up.is_under_way(self.budget)
        return "finding how to get up" if is_getting_up else self.protocol.algorithm.stage_in_words

    def _open(self, batch: Candidates) -> None:
        self.batch = batch
        self.scores = unscored(batch.size, self.problem.domain)
        self.scored: Mask = np.zeros(batch.size, dtype=bool)


def _protocol(problem: Problem, fast_model: FastModel | None) -> Direct:
    algorithm, seeds = problem.new_algorithm(), problem.seeds
    if not fast_model:
        return Direct(algorithm, seeds)
    if algorithm.needs_randomized_trials:
        return (WholePasses if algorithm.policy else HeldOut)(algorithm, seeds, fast_model.speedup)
    return Shortlisted(algorithm, seeds, fast_model, problem.config.seed)


def _get_up_stage(problem: Problem, budget: Budget) -> "GetUpStage | None":
    domain, limits = problem.domain, (budget.evaluation_limit, budget.time_limit)
    can_spare_it = all(np.greater_equal(limits, _LEAST_TO_GET_UP))
    if not isinstance(domain, Legged) or problem.algorithm != "robust":
        return None
    if not (can_spare_it if domain.gets_up is None else domain.gets_up):
        return None
    from monet_ros.search.get_up.stage import GetUpStage  # which loads Numba and MuJoCo

    return GetUpStage(domain.robots, problem.config.seed)


def installed_versions(*distributions: str) -> dict[str, str]:
    versions = {}
    for name in distributions:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "unknown"
    return versions
