"""Multi-Task MAP-Elites (Mouret and Maguire, 2020)."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Domain, Scores
from monet_ros.search.algorithms import operators
from monet_ros.search.algorithms.baselines.tournament import TournamentSize, nearest_entrant
from monet_ros.search.algorithms.random_start import RandomStart, RandomStartSettings
from monet_ros.search.elites import Candidates


class MultiTaskMapElites(RandomStart):
    """Parents come from the whole archive, and the child goes to a task near the first one's."""

    persistent = ("tournament",)

    def __init__(
        self, domain: Domain, tasks: Floats, settings: RandomStartSettings, seed: int
    ) -> None:
        super().__init__(domain, tasks, settings, seed)
        self.tournament = TournamentSize((1, 10, 50, 100, 500))
        self._coordinates = np.ascontiguousarray(self.points.T, dtype=np.float32)

    def vary(self, count: int) -> Candidates:
        parents, mates = self.random_parents(count), self.random_parents(count)
        solutions = self.elites.solutions
        children = operators.iso_line(solutions[parents], solutions[mates], self.rng)
        drawn = self.rng.integers(len(self.elites), size=(count, self.tournament.choose()))
        winners = nearest_entrant(self._coordinates.take(drawn, axis=1), self.points[parents])
        return self.elites.candidates(drawn[np.arange(count), winners], children, parents)

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        replaced = self.elites.offer(candidates, scores, strict=True)
        if not self.starting:
            self.tournament.reward(replaced)
