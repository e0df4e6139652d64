"""Multi-Task Multi-Behaviour MAP-Elites (Anne and Mouret, 2023)."""

from typing import ClassVar

import numpy as np
from pydantic import Field
from scipy.spatial import KDTree

from monet_ros.archive.contents import Cells
from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain, Scores
from monet_ros.errors import InputError
from monet_ros.inputs.schema import Count
from monet_ros.limits import MOST_TASKS
from monet_ros.search.algorithms import operators
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.algorithms.baselines.centroids import voronoi_centers
from monet_ros.search.elites import Candidates, Elites

_LEAST_RANDOM_START = 100


class BehaviorSettings(Settings):
    cells: Count = Field(64, ge=1, le=100_000, description="Behaviour cells for each task.")


class MultiTaskMultiBehavior(Algorithm):
    """Each task has a map of behaviours with an elite in each cell. Parents come from any task."""

    Settings: ClassVar[type[Settings]] = BehaviorSettings
    persistent = ("maps", "_asked")
    needs_traits = True

    def __init__(
        self, domain: Domain, tasks: Floats, settings: BehaviorSettings, seed: int
    ) -> None:
        if not domain.behavior:
            raise InputError(f"{domain.name} measures no behaviour to map; try arm or hexapod")
        if len(tasks) * settings.cells > MOST_TASKS:
            raise InputError(
                f"tasks times cells is over the limit of {MOST_TASKS:,}; ask for fewer"
            )
        super().__init__(domain, tasks, settings, seed)
        self._columns = [domain.traits.index(name) for name in domain.behavior]
        low, high = np.array(list(domain.behavior.values())).T
        self._cells = KDTree(
            low + (high - low) * voronoi_centers(settings.cells, len(low), self.rng)
        )
        self.maps = Elites(tasks.repeat(settings.cells, axis=0), domain.genes, len(domain.traits))
        """All tasks' cells, one task after another. `elites` holds each task's best."""
        self._asked = 0

    def ask(self, count: int, spent: float) -> Candidates:
        nodes = self.random_nodes(count)
        children = self.rng.random((count, self.domain.genes))
        self._asked += count
        if (
            self._asked > max(_LEAST_RANDOM_START, len(self.elites) / 10)
            and self.elites.filled.any()
        ):
            parents, mates = (self.maps.solutions[self.parents_for(nodes)] for _ in range(2))
            bred = ~np.isnan(parents[:, 0])
            children[bred] = self.breed(parents[bred], mates[bred])
        return self.elites.candidates(nodes, children)

    def parents_for(self, nodes: Ints) -> Ints:
        return self.rng.choice(np.flatnonzero(self.maps.filled), len(nodes))

    def breed(self, parents: Floats, mates: Floats) -> Floats:
        return operators.gaussian(operators.sbx(parents, mates, self.rng), 0.05, self.rng)

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        self.adopt(candidates, scores)

    def adopt(self, candidates: Candidates, scores: Scores) -> None:
        behavior = scores.traits[:, self._columns]
        cells = self._cells.query(np.nan_to_num(behavior))[1]
        placed = candidates._replace(nodes=candidates.nodes * self.settings.cells + cells)
        self.maps.offer(placed, scores, strict=True)
        self.elites.offer(candidates, scores, strict=True)

    def cells(self) -> Cells:
        filled, maps = np.flatnonzero(self.maps.filled), self.maps
        nodes, cells = np.divmod(filled, self.settings.cells)
        return Cells(
            nodes, cells, maps.solutions[filled], maps.fitness[filled], maps.traits[filled]
        )
