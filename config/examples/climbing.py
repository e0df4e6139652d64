"""An algorithm of your own: each task's best solution so far, or another task's, plus noise."""

import numpy as np


class Climber:
    def __init__(
        self, tasks: np.ndarray, genes: int, rng: np.random.Generator, step: float = 0.05
    ) -> None:
        self.rng, self.step = rng, step
        self.best = rng.random((len(tasks), genes))
        self.fitness = np.full(len(tasks), -np.inf)

    def ask(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Up to `count` indices of tasks, and a solution to try on each."""
        indices, others = self.rng.integers(len(self.best), size=(2, count))
        parents = np.where(self.rng.random(count) < 0.8, indices, others)
        return indices, self.rng.normal(self.best[parents], self.step).clip(0, 1)

    def tell(self, indices: np.ndarray, solutions: np.ndarray, fitness: np.ndarray) -> None:
        for index, solution, score in zip(indices, solutions, fitness, strict=True):
            if score > self.fitness[index]:  # a failed evaluation is NaN, and never better
                self.best[index], self.fitness[index] = solution, score
