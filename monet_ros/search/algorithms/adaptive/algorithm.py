"""The stages of `adaptive`, and when one gives way to the next."""

from enum import IntEnum
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain, Hints, Scores
from monet_ros.search.algorithms import graph
from monet_ros.search.algorithms.adaptive.generalists import Generalists
from monet_ros.search.algorithms.adaptive.genes import Genes
from monet_ros.search.algorithms.adaptive.graph_stage import GraphStage
from monet_ros.search.algorithms.adaptive.ingredients import Ingredients
from monet_ros.search.algorithms.adaptive.moves import MoveContext
from monet_ros.search.algorithms.adaptive.multi_start import MultiStart
from monet_ros.search.algorithms.adaptive.regions import Regions
from monet_ros.search.algorithms.adaptive.specialists import SAMPLES, Specialists
from monet_ros.search.algorithms.adaptive.stage import GENERATIONS
from monet_ros.search.algorithms.adaptive.trend import Trend
from monet_ros.search.algorithms.base import LARGEST_DEFAULT_BATCH, Algorithm, Settings
from monet_ros.search.elites import Candidates

_DEGREE = 32
_HEAD_START_SHARE = 0.55  # the most of the budget that the first two stages may take
_LEAST_NEED = 200
_LEAST_LEFT_A_NODE = 3  # evaluations that they must leave, for every node to be filled
_LEAST_TO_SPECIALIZE = 6 * SAMPLES  # evaluations a node
_LEAST_TO_SPECIALIZE_REGIONS = 24 * SAMPLES  # each pools less, so the graph stays quicker longer
_FULL = Ingredients()


class StageId(IntEnum):
    """Checkpoints hold these numbers. `_ORDER` gives their order."""

    START, MULTI_START, GENERALISTS, SEEDING, NETWORK, SPECIALISTS, POLISHING = range(7)


_ORDER = (
    StageId.START,
    StageId.MULTI_START,
    StageId.GENERALISTS,
    StageId.SPECIALISTS,
    StageId.POLISHING,
    StageId.SEEDING,
    StageId.NETWORK,
)


class _Pace(NamedTuple):
    share: float
    """Of the budget that is left."""
    step_sizes: tuple[float, float]


_PACES: dict[int, _Pace] = {
    StageId.SPECIALISTS: _Pace(0.58, (0.03, 0.015)),
    StageId.POLISHING: _Pace(0.7, (0.02, 0.005)),
}


class Adaptive(Algorithm):
    """A multi-start search finds a family of solutions, generalists fit it to the tasks,
    specialists to each task, and MONET refines it.
    """

    persistent = (
        *("_multi_start", "_generalists", "_trend", "network"),
        *("stage", "_asked", "_asked_in_all", "_spent_before", "_unseeded"),
    )
    persistent_if_saved = ("_specialists",)
    former_names = MappingProxyType({"_multi_start": "_scouts"})

    def __init__(
        self,
        domain: Domain,
        tasks: Floats,
        settings: Settings,
        seed: int,
        ingredients: Ingredients = _FULL,
    ) -> None:
        super().__init__(domain, tasks, settings, seed)
        hints = domain.hints if ingredients.hints else Hints()
        self._ingredients = ingredients
        self._graph = graph.closest(self.points, _DEGREE)
        genes = Genes(domain.genes, hints)
        self._regions = regions = Regions(domain.space, tasks, hints.symmetry)
        self._width = self.batch_size if self.batch_size > LARGEST_DEFAULT_BATCH else 0
        self._multi_start = MultiStart(genes, regions, hints.symmetry, self.rng, self._width)
        self._generalists = Generalists(genes, regions, hints.symmetry, self.rng, self._width)
        self._specialists = Specialists(genes, regions, self.rng, self._width)
        self._trend = Trend(genes, regions)
        context = MoveContext(
            domain.space, self.elites, genes, self._trend, hints.symmetry, self.rng
        )
        self.network = GraphStage(context, self._graph, ingredients)
        self.stage: int = StageId.START
        self._asked, self._spent_before = 0, 0.0
        self._asked_in_all = 0
        self._unseeded: Ints = self.rng.permutation(len(tasks))

    @property
    def has_spread(self) -> bool:
        return self.stage in (StageId.POLISHING, StageId.NETWORK)

    @property
    def averages(self) -> bool:
        return self.stage in (StageId.MULTI_START, StageId.GENERALISTS, StageId.SPECIALISTS)

    def ask(self, count: int, spent: float) -> Candidates:
        while (progress := self._progress(spent)) >= 1:
            self._next_stage(spent)
        room = self._asked * (1 / progress - 1) if progress else 0.0
        if self.stage in (StageId.MULTI_START, StageId.GENERALISTS):
            # These may try no node at all, so a large batch must not use the budget up.
            count = int(np.clip((self._left_a_node(spent) - 1) * len(self.elites), 1, count))
        match self.stage:
            case StageId.MULTI_START:
                candidates = self._multi_start.ask(count, progress, room)
            case StageId.GENERALISTS:
                candidates = self._generalists.ask(count, progress, room)
            case StageId.SPECIALISTS | StageId.POLISHING:
                candidates = self._specialists.ask(count, progress, room)
            case StageId.SEEDING:
                nodes, self._unseeded = np.split(self._unseeded, [count])
                candidates = self.elites.candidates(nodes, self._predictions(nodes))
            case _:
                candidates = self.network.ask(count)
        self._asked += candidates.size
        self._asked_in_all += candidates.size
        return candidates

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        match self.stage:
            case StageId.MULTI_START:
                self._multi_start.tell(scores.fitness)
            case StageId.GENERALISTS:
                self._generalists.tell(scores.fitness)
            case StageId.SPECIALISTS | StageId.POLISHING:
                self._specialists.tell(scores.fitness)
            case StageId.NETWORK:
                self.network.tell(candidates.nodes, scores.fitness)
        super().tell(candidates, scores)

    def neighbors(self) -> Ints:
        return self._graph

    def _progress(self, spent: float) -> float:
        """Through the present stage. It ends when it has had what it needs, or its share.

        The need rises steeply with the genes: with few, the graph alone is quicker, and with
        many, only one start in ten or so finds the best family.
        """
        genes, regions = self.domain.genes, len(self._generalists.searched)
        multi_start_share = _HEAD_START_SHARE / (3 if regions == 1 else 6)
        match self.stage:
            case StageId.MULTI_START if self._ingredients.multi_start:
                need, share = max(genes**4 / 6, genes**5 / 120), multi_start_share
            case StageId.GENERALISTS if self._ingredients.generalists:
                need = genes**3 * (1 + self._regions.features.shape[1]) * regions / 1.5
                share = _HEAD_START_SHARE - multi_start_share
            case StageId.SPECIALISTS | StageId.POLISHING if self._specialists.has_started:
                need = self._specialists_need() * len(self.elites)
                share = _PACES[self.stage].share * max(1e-9, 1 - self._spent_before)
            case StageId.SEEDING:
                return float(not len(self._unseeded))
            case _:
                return float(self.stage != StageId.NETWORK)
        if self._left_a_node(spent) < _LEAST_LEFT_A_NODE:
            return 1.0
        need = max(_LEAST_NEED + need, GENERATIONS * self._width)
        return max(self._asked / need, (spent - self._spent_before) / share)

    def _left_a_node(self, spent: float) -> float:
        return self._asked_in_all * (1 / spent - 1) / len(self.elites) if spent else np.inf

    def _specialists_need(self) -> float:
        """Evaluations a node. None where neighbours are so near that their solutions will do."""
        is_wanted = self._ingredients.specialists and self._regions.first_reach < 1
        return is_wanted * self.domain.genes**3 / 10

    def _specialists_pay(self, spent: float) -> bool:
        least = _LEAST_TO_SPECIALIZE if len(self._regions) == 1 else _LEAST_TO_SPECIALIZE_REGIONS
        return min(self._specialists_need(), self._left_a_node(spent)) >= least

    def _next_stage(self, spent: float) -> None:
        self._asked, self._spent_before = 0, spent
        if self.stage == StageId.START and self.elites.filled.any():
            # A run that starts from another's elites has its family already.
            self.stage = StageId.NETWORK
            self._trend.start_from(self.elites.solutions)
            return
        self.stage = _ORDER[_ORDER.index(StageId(self.stage)) + 1]
        nodes = np.arange(len(self.elites))
        if self.stage in _PACES:
            self._specialists.restart(_PACES[self.stage].step_sizes)
        match self.stage:
            case StageId.GENERALISTS:
                self._generalists.start_from(self._multi_start.findings())
            case StageId.SPECIALISTS:
                if self._specialists_pay(spent):
                    self._specialists.start_from(self._predictions(nodes), self._step_shapes())
            case StageId.SEEDING:
                self._trend.start_from(self._predictions(nodes))
                self._trend.spreads = self._step_shapes()

    def _step_shapes(self) -> Floats:
        if self._specialists.has_started:
            return self._specialists.pooled.spreads
        return np.array([self._generalists.step_shape(r) for r in range(len(self._regions))])

    def _predictions(self, nodes: Ints) -> Floats:
        if self._specialists.has_started:
            return self._specialists.means(nodes)
        solutions, regions = np.empty((len(nodes), self.domain.genes)), self._regions.of_node[nodes]
        for region in np.unique(regions):
            rows = regions == region
            solutions[rows] = self._generalists.predict(region, self.elites.tasks[nodes[rows]])
        return solutions
