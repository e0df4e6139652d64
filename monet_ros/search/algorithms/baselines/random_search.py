"""Uniform random solutions, with an equal share of the budget for each task."""

import numpy as np

from monet_ros.search.algorithms.base import Algorithm
from monet_ros.search.elites import Candidates


class RandomSearch(Algorithm):
    persistent = ("_asked",)
    _asked = 0

    def ask(self, count: int, spent: float) -> Candidates:
        self._asked += count
        return self.random_solutions(np.arange(self._asked - count, self._asked) % len(self.elites))
