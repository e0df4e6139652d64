"""MONET's ways to choose the neighbour to learn from."""

from typing import Literal

import numpy as np

from monet_ros.arrays import Floats, Ints

Strategy = Literal[
    "best_fitness", "random", "fitness_proportional", "most_similar", "least_similar"
]

_SIMILARITY_POOL = 3
_LEAST_WEIGHT = 1e-9


def choose_neighbor(
    strategy: Strategy, neighbors: Ints, fitness: Floats, rng: np.random.Generator
) -> Ints:
    """One node from each row of `neighbors`, which runs from the nearest to the farthest."""
    rows, degree = neighbors.shape
    match strategy:
        case "best_fitness":
            columns = fitness.take(neighbors).argmax(axis=1)
        case "random":
            columns = rng.integers(degree, size=rows)
        case "fitness_proportional":
            columns = _roulette(fitness.take(neighbors), rng)
        case "most_similar":
            columns = rng.integers(min(degree, _SIMILARITY_POOL), size=rows)
        case "least_similar":
            columns = -1 - rng.integers(min(degree, _SIMILARITY_POOL), size=rows)
    return neighbors[np.arange(rows), columns]


def _roulette(fitness: Floats, rng: np.random.Generator) -> Ints:
    filled = fitness > -np.inf
    lowest = np.where(filled, fitness, np.inf).min(axis=1, keepdims=True)
    shifted = np.where(lowest > 0, fitness, fitness - lowest + _LEAST_WEIGHT)
    totals = np.where(filled, shifted, 0).cumsum(axis=1)
    return (totals > rng.random((len(fitness), 1)) * totals[:, -1:]).argmax(axis=1)
