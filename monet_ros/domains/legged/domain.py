"""A robot's faults as a family of tasks, from its URDF or from an archive alone."""

import copy
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.design import Design
from monet_ros.domains.base import Cost, Domain, Hints, Scores
from monet_ros.domains.legged.distributions import Distributions
from monet_ros.domains.legged.fast import FastTrial
from monet_ros.domains.legged.mirror import symmetry
from monet_ros.domains.legged.randomization import REFERENCE_SEEDS
from monet_ros.domains.legged.robots import Robots
from monet_ros.domains.legged.score import TRAITS, mean_over_seeds
from monet_ros.domains.legged.task_set import TaskSet
from monet_ros.extras import require_numba
from monet_ros.gaits.feet.genes import genes_of_legs, named_genes
from monet_ros.gaits.feet.policy.residual_policy import ResidualPolicy
from monet_ros.tasks.fault_space import FaultSpace


class Legged(Domain):
    cost = Cost.SLOW
    libraries = ("mujoco",)
    tolerance = 1e-6
    randomizes_trials = True
    space: FaultSpace
    gets_up: bool | None = None
    """Whether a run finds how. With None, one does that can spare the time."""

    def __init__(
        self,
        name: str,
        design: Design,
        space: FaultSpace,
        conditions: Distributions | None = None,
        policy: ResidualPolicy | None = None,
    ) -> None:
        self.name, self.space, self.robots = name, space, Robots(design, space, conditions, policy)
        self.motors, self.conditions = self.robots.motors, self.robots.distributions
        self.traits, self.learns_policy = self.robots.traits, design.residual_policy
        legs = len(space.legs)
        genes = named_genes(legs).values()
        self.genes = len(genes)
        self.hints = Hints(
            wrapped=tuple(column for column, gene in enumerate(genes) if gene.wraps),
            groups=tuple(map(tuple, genes_of_legs(legs).tolist())),
            symmetry=symmetry(design.nominal, space),
        )

    @property
    def default_tasks(self) -> int:  # type: ignore[override]
        return self._task_set.default_count

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        none = Scores(np.empty(0), np.empty((0, len(self.traits))))
        pairs = zip(tasks, solutions, strict=True)
        return Scores.join([none, *(self._score(*pair) for pair in pairs)])

    def with_policy(self, policy: ResidualPolicy | None) -> "Legged":
        other = copy.copy(self)
        other.robots = self.robots.with_policy(policy)
        return other

    def fast_model(self) -> FastTrial:
        require_numba()  # as the reference does, whose workers would each fail by themselves
        return FastTrial(self.robots)

    def robot_description(self) -> Mapping[str, str]:
        return self.robots.design.description()

    def exact_urdfs(self, tasks: Floats) -> Iterator[str]:
        return (self.robots.design.urdf(self.space.named(task)) for task in tasks)

    def spread_tasks(self, count: int) -> Floats:
        return self._task_set.spread(count)

    def surroundings(self, tasks: Floats) -> Floats:
        return self._task_set.surroundings(tasks)

    def _score(self, task: Floats, solution: Floats) -> Scores:
        from monet_ros.domains.legged.reference import trial
        from monet_ros.domains.legged.terrain_trials import terrain_reached

        walks = trial(self.robots, task, solution, REFERENCE_SEEDS)
        fitness, traits = mean_over_seeds(walks, len(REFERENCE_SEEDS))
        if self.robots.design.terrain:
            is_whole = np.array_equal(task, self.space.middle())
            reached = terrain_reached(self.robots, task, solution) if is_whole else [np.nan] * 2
            traits = np.insert(traits, [len(TRAITS)] * 2, reached, axis=1)
        return Scores(fitness, traits)

    @cached_property
    def _task_set(self) -> TaskSet:
        return TaskSet(self.space, list(self.robots.design.variables))
