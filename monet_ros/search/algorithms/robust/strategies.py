"""Many evolution strategies at once, each with a step size for every gene."""

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain
from monet_ros.resumable import Resumable

GROUP = 8
"""Samples that share one draw, and are compared only with each other."""

_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.08, 0.03, 0.2
_MEAN_RATE, _STEP_RATE = 1.5, 0.3  # for 64 samples
_MEMORY = 0.85


class Strategies(Resumable):
    """Separable natural evolution strategies. The mean is the result: it is never selected for
    one lucky score, and it lies in the middle of a region that scores well.
    """

    persistent = ("means", "steps", "fitness")

    def __init__(self, count: int, domain: Domain) -> None:
        self._wrapped = np.isin(np.arange(domain.genes), domain.hints.wrapped)
        self.means = np.full((count, domain.genes), 0.5)
        self.steps = np.full_like(self.means, _FIRST_STEP)
        self.fitness = np.full(count, np.nan)
        """The running mean of each one's samples."""

    def restart(self, lines: Ints, means: Floats) -> None:
        self.means[lines], self.steps[lines], self.fitness[lines] = means, _FIRST_STEP, np.nan

    def sample(self, lines: Ints, rng: np.random.Generator) -> Floats:
        """(groups, GROUP, genes), for a line for each group. Samples come in opposite pairs."""
        half = rng.standard_normal((len(lines), GROUP // 2, self.means.shape[1]))
        offsets = np.concatenate([half, -half], axis=1) * self.steps[lines, None]
        return self._within_bounds(self.means[lines, None] + offsets)

    def learn(self, line: int, samples: Floats, fitness: Floats, eagerness: float) -> None:
        """From some groups of one line, shaped as `sample` gave them."""
        offsets = samples - self.means[line]
        offsets = np.where(self._wrapped, (offsets + 0.5) % 1 - 0.5, offsets) / self.steps[line]
        old, new = self.fitness[line], fitness.mean()
        self.fitness[line] = new if np.isnan(old) else _MEMORY * old + (1 - _MEMORY) * new
        ranks = (fitness[:, :, None] > fitness[:, None]).sum(axis=2)
        ranks = (ranks - ranks.mean(axis=1, keepdims=True)) / np.arange(GROUP).std()
        # Ranks alone would make as little of a draw with falls in it as of one without.
        stakes = np.sqrt(fitness.std(axis=1, keepdims=True) + 1e-12)
        weights = (ranks * stakes / stakes.mean()).ravel() / fitness.size
        offsets = offsets.reshape(len(weights), -1)

        trust = eagerness * np.sqrt(fitness.size / 64)
        move = _MEAN_RATE * trust * self.steps[line] * (weights @ offsets)
        growth = np.exp(_STEP_RATE * trust * (weights @ (offsets * offsets)) / 2)
        self.means[line] = self._within_bounds(self.means[line] + move)
        self.steps[line] = (self.steps[line] * growth).clip(_LEAST_STEP, _MOST_STEP)

    def _within_bounds(self, solutions: Floats) -> Floats:
        return np.where(self._wrapped, solutions % 1, solutions.clip(0, 1))
