"""The stages of `adaptive`, and when one gives way to the next."""

from enum import IntEnum

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain, Hints, Scores
from monet_ros.search.algorithms import graph
from monet_ros.search.algorithms.adaptive.generalists import Generalists
from monet_ros.search.algorithms.adaptive.genes import Genes
from monet_ros.search.algorithms.adaptive.graph_stage import Network
from monet_ros.search.algorithms.adaptive.moves import Terrain
from monet_ros.search.algorithms.adaptive.recipe import Recipe
from monet_ros.search.algorithms.adaptive.regions import Regions
from monet_ros.search.algorithms.adaptive.scouts import Scouts
from monet_ros.search.algorithms.adaptive.stage import GENERATIONS
from monet_ros.search.algorithms.adaptive.trend import Trend
from monet_ros.search.algorithms.base import LARGEST_DEFAULT_BATCH, Algorithm, Settings
from monet_ros.search.elites import Candidates

_DEGREE = 32
_HEAD_START_SHARE = 0.55  # the most of the budget that the first two stages may take
_LEAST_NEED = 200
_LEAST_LEFT_A_NODE = 3  # evaluations that they must leave, for every node to be filled
_FULL = Recipe()


class Stage(IntEnum):
    START, SCOUTS, GENERALISTS, SEEDING, NETWORK = range(5)


class Adaptive(Algorithm):
    """Scouts find a family of solutions, generalists fit it to the tasks, and MONET refines it."""

    persistent = (
        *("_scouts", "_generalists", "_trend", "network"),
        *("stage", "_asked", "_asked_in_all", "_spent_before", "_unseeded"),
    )

    def __init__(
        self, domain: Domain, tasks: Floats, settings: Settings, seed: int, recipe: Recipe = _FULL
    ) -> None:
        super().__init__(domain, tasks, settings, seed)
        hints = domain.hints if recipe.hints else Hints()
        self._recipe = recipe
        self._graph = graph.closest(self.points, _DEGREE)
        genes = Genes(domain.genes, hints)
        self._regions = regions = Regions(domain.space, tasks, hints.symmetry)
        self._width = self.batch_size if self.batch_size > LARGEST_DEFAULT_BATCH else 0
        self._scouts = Scouts(genes, regions, hints.symmetry, self.rng, self._width)
        self._generalists = Generalists(genes, regions, hints.symmetry, self.rng, self._width)
        self._trend = Trend(genes, regions)
        terrain = Terrain(domain.space, self.elites, genes, self._trend, hints.symmetry, self.rng)
        self.network = Network(terrain, self._graph, recipe)
        self.stage: int = Stage.START
        self._asked, self._spent_before = 0, 0.0
        self._asked_in_all = 0
        self._unseeded: Ints = self.rng.permutation(len(tasks))

    @property
    def has_spread(self) -> bool:
        return self.stage == Stage.NETWORK

    @property
    def averages(self) -> bool:
        return self.stage in (Stage.SCOUTS, Stage.GENERALISTS)

    def ask(self, count: int, spent: float) -> Candidates:
        while (progress := self._progress(spent)) >= 1:
            self._next_stage(spent)
        room = self._asked * (1 / progress - 1) if progress else 0.0
        match self.stage:
            case Stage.SCOUTS:
                candidates = self._scouts.ask(count, progress, room)
            case Stage.GENERALISTS:
                candidates = self._generalists.ask(count, progress, room)
            case Stage.SEEDING:
                nodes, self._unseeded = np.split(self._unseeded, [count])
                candidates = self.elites.candidates(nodes, self._predictions(nodes))
            case _:
                candidates = self.network.ask(count)
        self._asked += candidates.size
        self._asked_in_all += candidates.size
        return candidates

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        match self.stage:
            case Stage.SCOUTS:
                self._scouts.tell(scores.fitness)
            case Stage.GENERALISTS:
                self._generalists.tell(scores.fitness)
            case Stage.NETWORK:
                self.network.tell(candidates.nodes, scores.fitness)
        super().tell(candidates, scores)

    def neighbors(self) -> Ints:
        return self._graph

    def _progress(self, spent: float) -> float:
        """Through the present stage. It ends when it has had what it needs, or its share.

        The need rises steeply with the genes: with few, the graph alone is quicker.
        """
        genes, regions = self.domain.genes, len(self._generalists.searched)
        scouting_share = _HEAD_START_SHARE / (3 if regions == 1 else 6)
        match self.stage:
            case Stage.SCOUTS if self._recipe.scouts:
                need, share = genes**4 / 6, scouting_share
            case Stage.GENERALISTS if self._recipe.generalists:
                need = genes**3 * (1 + self._regions.features.shape[1]) * regions / 1.5
                share = _HEAD_START_SHARE - scouting_share
            case Stage.SEEDING:
                return float(not len(self._unseeded))
            case _:
                return float(self.stage != Stage.NETWORK)
        if spent and self._asked_in_all * (1 / spent - 1) < _LEAST_LEFT_A_NODE * len(self.elites):
            return 1.0
        need = max(_LEAST_NEED + need, GENERATIONS * self._width)
        return max(self._asked / need, (spent - self._spent_before) / share)

    def _next_stage(self, spent: float) -> None:
        self._asked, self._spent_before = 0, spent
        if self.stage == Stage.START and self.elites.filled.any():
            # A run that starts from another's elites has its family already.
            self.stage = Stage.NETWORK
            self._trend.start_from(self.elites.solutions)
            return
        self.stage += 1
        if self.stage == Stage.GENERALISTS:
            self._generalists.start_from(self._scouts.findings())
        elif self.stage == Stage.SEEDING:
            self._trend.start_from(self._predictions(np.arange(len(self.elites))))
            for region in range(len(self._regions)):
                self._trend.spreads[region] = self._generalists.step_shape(region)

    def _predictions(self, nodes: Ints) -> Floats:
        solutions, regions = np.empty((len(nodes), self.domain.genes)), self._regions.of_node[nodes]
        for region in np.unique(regions):
            rows = regions == region
            solutions[rows] = self._generalists.predict(region, self.elites.tasks[nodes[rows]])
        return solutions
