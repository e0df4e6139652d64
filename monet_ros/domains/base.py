"""What a domain offers to the rest of the package."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from types import MappingProxyType
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from monet_ros.archive.distribution import Distribution
from monet_ros.archive.motors import Motors
from monet_ros.arrays import Floats, Ints, Mask, Singles
from monet_ros.gaits.feet.policy.residual_policy import ResidualPolicy
from monet_ros.tasks.space import TaskSpace
from monet_ros.tasks.spreading import spread_tasks
from monet_ros.workers.home import Home


class Scores(NamedTuple):
    """The outcome of n evaluations."""

    fitness: Floats
    """(n,). Higher is better; NaN means that the evaluation failed."""
    traits: Floats
    """(n, k): what else was measured, in the order of `Domain.traits`."""

    @classmethod
    def of(cls, fitness: Floats) -> "Scores":
        """Scores without traits."""
        return cls(fitness, np.empty((len(fitness), 0)))

    @classmethod
    def join(cls, parts: Sequence["Scores"]) -> "Scores":
        return cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))


class Cost(Enum):
    """How dear an evaluation is, which decides where it runs."""

    LIGHT = auto()
    """Microseconds: in the calling thread."""
    COMPILED = auto()
    """Releases the interpreter lock: in threads."""
    SLOW = auto()
    """In worker processes."""


class FastModel(Protocol):
    """A cheap stand-in for a domain's evaluator. It is thread-safe and runs on one core a call."""

    speedup: float
    """Roughly how many of its evaluations cost as much as one reference evaluation."""

    def is_ready(self) -> bool:
        """Whether `prepare` has finished in this process."""

    def prepare(self) -> None:
        """Compile, or load the compiled code from disk."""

    def evaluate(self, tasks: Floats, solutions: Floats, margin: float = 0.0) -> Scores:
        """Estimate the reference scores.

        `margin` runs from 0, the best estimate, to 1, at which solutions close to a cliff in
        fitness are scored as if they had crossed it.
        """


@runtime_checkable
class RoughModel(Protocol):
    """A fast model that can trade accuracy for speed."""

    def evaluate_roughly(self, tasks: Floats, solutions: Floats, margin: float) -> Scores:
        """With larger errors than `evaluate`: good for averages, and not for elites."""


@runtime_checkable
class RandomizedModel(Protocol):
    """The fast model of a domain that `randomizes_trials`."""

    def evaluate_on(self, tasks: Floats, solutions: Floats, seeds: Ints) -> Scores:
        """Rows with the same seed meet the same conditions: never the reference's."""


class Experience(NamedTuple):
    """Arrays (episodes, ticks, ...). What follows an episode's end counts for nothing."""

    observations: Singles
    """The policy's inputs, and then what only a critic may know."""
    means: Singles
    """The policy's outputs."""
    noise: Singles
    """Added to those, in standard deviations."""
    is_alive: Mask
    rewards: Singles
    """For the action of each tick but the last. About 1 at best."""
    outcomes: Floats
    """(episodes, some): for the environment's own curriculum."""


class Environment(Protocol):
    """Episodes on a domain's tasks, from which a policy that they all share is learnt."""

    episodes_a_round: int
    inputs: int
    actions: int
    observations: int
    mirror: tuple[Ints, Floats]
    first_levels: Floats
    """Of its curriculum."""

    def episodes(
        self,
        policy: ResidualPolicy,
        sigma: float,
        solutions: Floats,
        levels: Floats,
        seed: int,
    ) -> Sequence[Callable[[], Experience]]:
        """One round, in parts that may run side by side. `solutions` has a row for each task."""

    def next_levels(self, levels: Floats, outcomes: Floats) -> Floats: ...

    def in_words(self, levels: Floats) -> str: ...


@runtime_checkable
class TrainableModel(Protocol):
    """The fast model of a domain that `learns_policy`."""

    def with_policy(self, policy: ResidualPolicy, whole_solution: Floats) -> FastModel:
        """`whole_solution` is the nominal task's, which a robot has until it knows better."""

    def environment(self, tasks: Floats) -> Environment: ...


@dataclass(frozen=True)
class Symmetry:
    """A mirror under which a task and its solution keep their fitness, or nearly so."""

    mirror_tasks: Callable[[Floats], Floats]
    mirror_solutions: Callable[[Floats], Floats]
    free_genes: tuple[int, ...]
    symmetrize: Callable[[Floats], Floats]
    """Derives the other genes from the free ones, for a task that is its own mirror image."""


@dataclass(frozen=True)
class Hints:
    """What a domain knows about its genes. An algorithm may use or ignore any of it."""

    wrapped: tuple[int, ...] = ()
    """Genes for which 0 and 1 are the same, such as a phase."""
    groups: tuple[tuple[int, ...], ...] = ()
    """Genes that make sense only together."""
    symmetry: Symmetry | None = None


class Domain(ABC):
    """A family of tasks, and the reference score of a solution on each.

    Genes lie in [0, 1]. A score depends on its task and solution alone: not on the rest of the
    batch, nor on what was scored before. A domain can be pickled, to reach worker processes.
    """

    name: str
    space: TaskSpace
    genes: int
    fitness_unit = ""
    default_tasks = 5000
    cost = Cost.LIGHT
    hints = Hints()
    traits: tuple[str, ...] = ()
    """Names of what `evaluate` measures beside fitness. Archives store them with each elite."""
    motors: Motors | None = None
    """Where a real robot's must be set to match. Its `traits` then end with their `need_names`."""
    behavior: Mapping[str, tuple[float, float]] = MappingProxyType({})
    """The traits that tell one way of solving a task from another, with their ranges."""
    libraries: tuple[str, ...] = ()
    """Distributions whose build decides the scores. Archives record their versions."""
    tolerance = 1e-9
    """How far a score may move between machines and still count as the same."""
    network = ""
    """A `Network` as JSON, where the genes are its weights."""
    home: Home | None = None
    """Where its workers run, if it needs files."""
    is_users = False
    """A user's code runs only in workers, and is checked before a run."""
    doubts: tuple[str, ...] = ()
    """What reading a user's domain found odd. Each names the key that settles it."""
    randomizes_trials = False
    """Whether its fast model is a `RandomizedModel`."""
    conditions: Mapping[str, Distribution] = MappingProxyType({})
    """What it then randomises. Archives store it."""
    learns_policy = False
    """Whether its solutions share a residual policy, and its fast model is a `TrainableModel`."""
    evaluation_timeout: float | None = None
    rows_per_call: int | None = 1
    """How many rows a slow domain scores at once. None leaves that to a measurement."""

    def load(self) -> None:  # noqa: B027
        """Runs once in each worker, before any evaluation. An error here ends the run."""

    @abstractmethod
    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        """Score solutions (n, genes) on tasks (n, parameters), row by row."""

    def with_policy(self, policy: ResidualPolicy | None) -> "Domain":
        """The same, with its solutions scored under this policy."""
        return self

    def fast_model(self) -> FastModel | None:
        """The model that screens candidates, where the domain has one that can run here."""
        return None

    def robot_description(self) -> Mapping[str, str]:
        """Texts from which the robot that a solution drives can be rebuilt; empty without one."""
        return {}

    def exact_urdfs(self, tasks: Floats) -> Iterator[str] | None:
        """The robot as it is scored on each task, where its description may only come close."""
        return None

    def spread_tasks(self, count: int) -> Floats:
        """`count` tasks spread evenly over the ranges, the same for every seed."""
        return spread_tasks(self.space, count)

    def surroundings(self, tasks: Floats) -> Floats:
        """(tasks, some, parameters): queries that each task's solution will have to answer."""
        return tasks[:, None]
