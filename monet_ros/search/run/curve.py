"""Samples the learning curve as a run goes."""

import numpy as np

from monet_ros.archive.history import History
from monet_ros.arrays import Floats, Ints
from monet_ros.resumable import Resumable
from monet_ros.search.budget import Budget
from monet_ros.search.elites import Elites, is_storable, mean_of_filled

# Each sample lies this much further than the last: dense at the start, and never more than 1%
# of the budget apart, whatever the budget turns out to be.
_GROWTH = 1.01


class Curve(Resumable):
    persistent = ("_samples", "_next_sample")

    def __init__(self, searched: Elites, stored: Elites) -> None:
        """With screening, `searched` has the fast model's scores and `stored` the reference's."""
        self._searched, self._stored = searched, stored
        self._samples: list[list[float]] = []
        self._next_sample = 1

    def sample_batch(self, budget: Budget, nodes: Ints, fitness: Floats, counts: bool) -> None:
        """Take the samples that fall within a batch, before it is told or charged to the budget.

        Where the batch `counts` towards the searched elites, they are sampled as if it came in
        one candidate at a time. So the batch size does not coarsen the curve.
        """
        if not counts:  # verifications are few, but each batch of them changes what is stored
            self._next_sample = min(self._next_sample, budget.evaluations + 1)
        if self._next_sample > budget.evaluations + len(nodes):
            return
        best = self._searched.fitness.copy()
        storable = np.flatnonzero(is_storable(nodes, fitness) & counts)
        while (arrived := self._next_sample - budget.evaluations) <= len(nodes):
            rows, storable = np.split(storable, [np.searchsorted(storable, arrived)])
            np.maximum.at(best, nodes[rows], fitness[rows])
            stored = best if self._stored is self._searched else self._stored.fitness
            self._add(_sample(self._next_sample, budget.seconds, best, stored))

    def sample_trials(self, budget: Budget, count: int) -> None:
        """The same for evaluations that compete for no node."""
        if self._next_sample <= budget.evaluations + count:
            _, *now = _sample(0, budget.seconds, self._searched.fitness, self._stored.fitness)
            while self._next_sample <= budget.evaluations + count:
                self._add([self._next_sample, *now])

    def history(self, budget: Budget) -> History:
        """The samples so far, ending on the stored elites as they are now."""
        earlier = [sample for sample in self._samples if sample[0] < budget.evaluations]
        now = _sample(
            budget.evaluations, budget.seconds, self._stored.fitness, self._stored.fitness
        )
        return History(*np.array([*earlier, now]).T.copy())

    def _add(self, sample: list[float]) -> None:
        self._samples.append(sample)
        self._next_sample = max(self._next_sample + 1, int(self._next_sample * _GROWTH))


def _sample(evaluations: int, seconds: float, searched: Floats, stored: Floats) -> list[float]:
    mean = mean_of_filled(searched)
    stored_mean = mean if stored is searched else mean_of_filled(stored)
    means = [0.0 if np.isnan(value) else value for value in (mean, stored_mean)]
    return [evaluations, seconds, *means, np.count_nonzero(stored > -np.inf) / len(stored)]
