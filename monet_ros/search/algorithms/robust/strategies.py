"""Many evolution strategies at once, each with a step size for every gene."""

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain
from monet_ros.resumable import Resumable

GROUP = 8
"""Samples that share one draw, and are compared only with each other."""

FIRST_STEP, FIRST_WRAPPED_STEP = 0.09, 0.09
LEAST_STEP, MOST_STEP = 0.025, 0.2
MEAN_RATE, STEP_RATE = 1.0, 0.1
RAW_SHARE = 0.5
_MEMORY = 0.85


class Strategies(Resumable):
    """Separable natural evolution strategies. The mean is the result: it is never selected for
    one lucky score, and it lies in the middle of a region that scores well.
    """

    persistent = ("means", "steps", "fitness", "_scatter")

    def __init__(self, count: int, domain: Domain) -> None:
        self._wrapped = np.isin(np.arange(domain.genes), domain.hints.wrapped)
        self._first_steps = np.where(self._wrapped, FIRST_WRAPPED_STEP, FIRST_STEP)
        self.means = np.full((count, domain.genes), 0.5)
        self.steps = np.tile(self._first_steps, (count, 1))
        self.fitness = np.full(count, np.nan)
        """The running mean of each one's samples."""
        self._scatter = np.full(count, np.nan)

    def restart(self, lines: Ints, means: Floats) -> None:
        self.means[lines], self.steps[lines] = means, self._first_steps
        self.fitness[lines] = self._scatter[lines] = np.nan

    def sample(self, lines: Ints, rng: np.random.Generator) -> Floats:
        """(groups, GROUP, genes), for a line for each group. Samples come in opposite pairs."""
        half = rng.standard_normal((len(lines), GROUP // 2, self.means.shape[1]))
        offsets = np.concatenate([half, -half], axis=1) * self.steps[lines, None]
        return self._within_bounds(self.means[lines, None] + offsets)

    def learn(self, line: int, samples: Floats, fitness: Floats, eagerness: float) -> None:
        """From some groups of one line, shaped as `sample` gave them."""
        offsets = samples - self.means[line]
        offsets = np.where(self._wrapped, (offsets + 0.5) % 1 - 0.5, offsets) / self.steps[line]
        gains = fitness - fitness.mean(axis=1, keepdims=True)
        self.fitness[line] = _blend(self.fitness[line], fitness.mean())
        self._scatter[line] = _blend(self._scatter[line], gains.std())
        # Ranks alone would charge no more for a fall than for a stumble.
        ranks = (fitness[:, :, None] > fitness[:, None]).sum(axis=2)
        ranks = (ranks - ranks.mean(axis=1, keepdims=True)) / np.arange(GROUP).std()
        sizes = (gains / (self._scatter[line] + 1e-12)).clip(-3, 3)
        weights = (RAW_SHARE * sizes + (1 - RAW_SHARE) * ranks).ravel() / fitness.size
        offsets = offsets.reshape(len(weights), -1)

        trust = eagerness * np.sqrt(fitness.size / 64)
        move = MEAN_RATE * trust * self.steps[line] * (weights @ offsets)
        growth = np.exp(STEP_RATE * trust * (weights @ (offsets * offsets)) / 2)
        self.means[line] = self._within_bounds(self.means[line] + move)
        self.steps[line] = (self.steps[line] * growth).clip(LEAST_STEP, MOST_STEP)

    def _within_bounds(self, solutions: Floats) -> Floats:
        return np.where(self._wrapped, solutions % 1, solutions.clip(0, 1))


def _blend(old: float, new: float) -> float:
    return new if np.isnan(old) else _MEMORY * old + (1 - _MEMORY) * new
