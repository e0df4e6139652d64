"""Adaptive group-based collaborative optimisation (Hou et al., 2025), built from its outline."""

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain, Scores
from monet_ros.search.algorithms import operators
from monet_ros.search.algorithms.baselines.groups import Grouped, GroupSettings
from monet_ros.search.elites import Candidates

_CROSSOVERS = (operators.sbx, operators.iso_line, operators.uniform)
_BETWEEN_GROUPS = 0.3
_SOURCES_COMPARED = 8
_MEMORY = 0.95
_LEAST_CHANCE = 0.05


class GroupCollaboration(Grouped):
    """Between groups, crossovers are chosen by their recent success. Within a group, Thompson
    sampling picks the source that is likeliest to help.
    """

    persistent = ("source_record", "crossover_record", "_crossovers", "_sources")

    def __init__(self, domain: Domain, tasks: Floats, settings: GroupSettings, seed: int) -> None:
        super().__init__(domain, tasks, settings, seed)
        self.source_record = np.ones((2, len(tasks)))
        """Successes, then failures."""
        self.crossover_record = np.ones((2, len(_CROSSOVERS)))
        self._crossovers: Ints = np.empty(0, dtype=int)
        self._sources: Ints = np.empty(0, dtype=int)

    def vary(self, count: int) -> Candidates:
        between = int(self.rng.binomial(count, _BETWEEN_GROUPS))
        return Candidates.join(self._between_groups(between), self._within_groups(count - between))

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        failed = 1 - self.elites.offer(candidates, scores, strict=True)
        if not self.starting:
            between, within = np.split(failed, [len(self._crossovers)])
            self.crossover_record = np.maximum(_MEMORY * self.crossover_record, 1)
            np.add.at(self.crossover_record, (between, self._crossovers), 1)
            np.add.at(self.source_record, (within, self._sources), 1)

    def _between_groups(self, count: int) -> Candidates:
        nodes, strangers = self.random_nodes(count), self.random_parents(count)
        success = self.crossover_record[0] / self.crossover_record.sum(axis=0)
        chances = _LEAST_CHANCE + (1 - _LEAST_CHANCE * len(success)) * success / success.sum()
        self._crossovers = self.rng.choice(len(chances), count, p=chances)
        parents = self._own_or_peer(nodes)
        children, mates = self.elites.solutions[parents], self.elites.solutions[strangers]
        for index, crossover in enumerate(_CROSSOVERS):
            rows = self._crossovers == index
            children[rows] = crossover(children[rows], mates[rows], self.rng)
        return self.elites.candidates(nodes, children, strangers)

    def _within_groups(self, count: int) -> Candidates:
        nodes = self.random_nodes(count)
        peers = self.peers(nodes, _SOURCES_COMPARED)
        beliefs = self.rng.beta(self.source_record[0, peers], self.source_record[1, peers])
        self._sources = peers[np.arange(count), beliefs.argmax(axis=1)]
        solutions = self.elites.solutions
        children = operators.sbx(
            solutions[self._own_or_peer(nodes)], solutions[self._sources], self.rng
        )
        return self.elites.candidates(
            nodes, operators.gaussian(children, 0.01, self.rng), self._sources
        )

    def _own_or_peer(self, nodes: Ints) -> Ints:
        return np.where(self.elites.is_filled(nodes), nodes, self.peers(nodes, 1)[:, 0])
