"""What an archive holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from monet_ros.archive.distribution import Distribution
from monet_ros.archive.history import History
from monet_ros.archive.motors import Motors, Needs
from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.gaits.feet.genes import Gene, named_genes
from monet_ros.gaits.feet.policy.residual_policy import ResidualPolicy
from monet_ros.gaits.get_up.motions import GetUpMotions
from monet_ros.tasks.fault_space import FaultSpace
from monet_ros.tasks.space import TaskSpace


class Cells(NamedTuple):
    """The filled cells of each task's map of behaviours, in the order of the tasks."""

    task_index: Ints
    cell: Ints
    solutions: Floats
    fitness: Floats
    traits: Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Contents:
    """A solution for each of n tasks, and the record of the run that found them."""

    domain: str
    space: TaskSpace
    tasks: Floats
    """(n, d), in physical units."""
    solutions: Floats
    """(n, m); NaN where the node is empty."""
    fitness: Floats
    """(n,): the reference evaluator's scores; NaN where the node is empty."""
    traits: Floats
    """(n, k): what else that evaluator measured."""
    neighbors: Ints
    """The task graph: each node's neighbours, nearest first."""
    origins: Ints | None = None
    """(n,): the node at which each elite's line of descent began; -1 where the node is empty."""
    cells: Cells | None = None
    """Where a run kept several solutions a task: all of them. `solutions` has the fittest."""
    trait_names: tuple[str, ...] = ()
    fitness_unit: str = ""
    robot: Mapping[str, str] = field(default_factory=dict)
    """Texts that describe the robot which the solutions drive, if they drive one."""
    motors: Motors | None = None
    """What that robot's motors must be set to."""
    needs: Needs | None = None
    """What each solution asks of them."""
    conditions: Mapping[str, Distribution] = field(default_factory=dict)
    """How the trials that gave `fitness` were randomised."""
    residual_policy: ResidualPolicy | None = None
    """What a legged robot adds to every gait, and `fitness` was scored with."""
    get_up: GetUpMotions | None = None
    network: str = ""
    """JSON for the network whose weights the solutions are, if they are."""

    algorithm: str = ""
    seed: int = 0
    config: str = ""
    """The run's configuration, as YAML."""
    versions: Mapping[str, str] = field(default_factory=dict)
    history: History = field(default_factory=History)
    reference_evaluations: int = 0
    fast_evaluations: int = 0
    failed_evaluations: int = 0
    finished: bool = True
    """False for the checkpoint of a run that has budget left."""
    disagreement: Mapping[str, float] = field(default_factory=dict)
    """How far the fast model was from the reference, in a screened run."""
    checkpoint: Mapping[str, np.ndarray] = field(default_factory=dict)
    """The state from which the run goes on."""

    def __len__(self) -> int:
        return len(self.tasks)

    @property
    def filled(self) -> Mask:
        return ~np.isnan(self.fitness)

    @property
    def has_legged_robot(self) -> bool:
        return "legged" in self.robot

    @property
    def genes(self) -> dict[str, Gene]:
        """The columns of `solutions` by name, for a legged robot: always this release's."""
        if self.has_legged_robot and isinstance(self.space, FaultSpace):
            return named_genes(len(self.space.legs))
        return {}

    def optional_arrays(self) -> dict[str, np.ndarray]:
        """Those of `cells`, `motors` and `needs`, by their paths in the file."""
        groups = {"cells": self.cells, "motors": self.motors, "needs": self.needs}
        return {
            f"{group}/{name}": array
            for group, arrays in groups.items()
            for name, array in (arrays._asdict() if arrays else {}).items()
            if isinstance(array, np.ndarray)
        }

    def every_elite(self) -> Cells:
        """The cells, or else the filled nodes."""
        if self.cells:
            return self.cells
        nodes = np.flatnonzero(self.filled)
        return Cells(
            nodes, 0 * nodes, self.solutions[nodes], self.fitness[nodes], self.traits[nodes]
        )

    @property
    def coverage(self) -> float:
        return float(self.filled.mean())

    @property
    def mean_fitness(self) -> float:
        """Over the filled nodes; NaN if there are none."""
        return float(self.fitness[self.filled].mean()) if self.filled.any() else float("nan")

    @property
    def qd_score(self) -> float:
        return float(np.nansum(self.fitness))

    @property
    def auc(self) -> float:
        return self.history.auc

    @property
    def evaluations(self) -> int:
        """Every simulation, fast or reference."""
        return self.reference_evaluations + self.fast_evaluations

    @property
    def seconds(self) -> float:
        return float(self.history.seconds[-1]) if len(self.history.seconds) else 0.0
