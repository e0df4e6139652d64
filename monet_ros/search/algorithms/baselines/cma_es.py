"""CMA-ES (Hansen and Ostermeier, 2001) on every task by itself, with equal shares of the budget.

All tasks' searches step together as arrays. Thousands of a library's objects would be far slower,
and could be checkpointed only as pickles.
"""

import math

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Domain, Scores
from monet_ros.errors import InputError
from monet_ros.limits import MOST_GRAPH_BYTES
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.elites import Candidates

_FIRST_SIGMA, _LEAST_SIGMA = 0.3, 1e-12


class SeparateCmaEs(Algorithm):
    """The default constants of Hansen's tutorial. A sample outside the bounds is clipped."""

    persistent = ("mean", "sigma", "covariance", "_paths", "_steps", "_fitness", "_told")

    def __init__(self, domain: Domain, tasks: Floats, settings: Settings, seed: int) -> None:
        count, genes = len(tasks), domain.genes
        if 8 * count * genes**2 > MOST_GRAPH_BYTES / 4:
            raise InputError(
                f"cma_es cannot hold {count:,} matrices of {genes} genes; use fewer tasks"
            )
        super().__init__(domain, tasks, settings, seed)
        self._population = 4 + int(3 * math.log(genes))
        weights = np.log((self._population + 1) / 2 / np.arange(1, self._population // 2 + 1))
        self._weights = weights / weights.sum()
        self.mean, self.sigma = np.full((count, genes), 0.5), np.full(count, _FIRST_SIGMA)
        self.covariance = np.tile(np.eye(genes), (count, 1, 1))
        self._paths = np.zeros((2, count, genes))
        self._fitness = np.zeros(self._population * count)
        self._told = 0
        self._sample()

    def ask(self, count: int, spent: float) -> Candidates:
        # Every task gets its first sample before any gets its second.
        rows = np.arange(self._told, min(self._told + count, len(self._fitness)))
        samples, nodes = np.divmod(rows, len(self.elites))
        solutions = self.mean[nodes] + self.sigma[nodes, None] * self._steps[nodes, samples]
        return self.elites.candidates(nodes, solutions.clip(0, 1), nodes)

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        super().tell(candidates, scores)
        self._fitness[self._told : self._told + candidates.size] = scores.fitness
        self._told = (self._told + candidates.size) % len(self._fitness)
        if not self._told:
            order = np.argsort(-self._fitness.reshape(self._population, -1).T, kind="stable")
            self._adapt(np.take_along_axis(self._steps, order[:, : len(self._weights), None], 1))
            self._sample()

    def _sample(self) -> None:
        noise = self.rng.standard_normal((len(self.mean), self._population, self.domain.genes))
        mean, sigma = self.mean[:, None], self.sigma[:, None, None]
        self._steps = ((mean + sigma * (noise @ self._power(0.5))).clip(0, 1) - mean) / sigma

    def _power(self, exponent: float) -> Floats:
        values, vectors = np.linalg.eigh(self.covariance)
        return (vectors * np.maximum(values, 1e-20)[:, None] ** exponent) @ vectors.swapaxes(1, 2)

    def _adapt(self, best: Floats) -> None:
        n, mass = self.domain.genes, 1 / (self._weights**2).sum()
        c_sigma, c_c = (mass + 2) / (n + mass + 5), (4 + mass / n) / (n + 4 + 2 * mass / n)
        c_1 = 2 / ((n + 1.3) ** 2 + mass)
        c_mu = min(1 - c_1, 2 * (mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))
        damping = 1 + 2 * max(0, math.sqrt((mass - 1) / (n + 1)) - 1) + c_sigma

        step = self._weights @ best
        self.mean = (self.mean + self.sigma[:, None] * step).clip(0, 1)
        whitened = np.einsum("tij,tj->ti", self._power(-0.5), step)
        for path, rate, push in zip(self._paths, (c_sigma, c_c), (whitened, step), strict=True):
            path[:] = (1 - rate) * path + math.sqrt(rate * (2 - rate) * mass) * push
        self.covariance = (
            (1 - c_1 - c_mu) * self.covariance
            + c_1 * self._paths[1, :, :, None] * self._paths[1, :, None, :]
            + c_mu * (best.swapaxes(1, 2) * self._weights) @ best
        )
        expected = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2))
        growth = c_sigma / damping * (np.linalg.norm(self._paths[0], axis=1) / expected - 1)
        self.sigma = (self.sigma * np.exp(growth.clip(max=1))).clip(_LEAST_SIGMA, 1)
