"""A stage that works in whole generations, whatever the size of the batches."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.resumable import Resumable
from monet_ros.search.algorithms.adaptive.evolution import Evolution
from monet_ros.search.elites import Candidates

GENERATIONS = 300
"""What a stage needs, however large they are."""


class GenerationalStage(Resumable, ABC):
    persistent: ClassVar[tuple[str, ...]] = ("generations", "_generation", "_fitness")

    def __init__(self, width: int) -> None:
        """Generations grow to `width` where there is room, to keep a cluster busy."""
        self._width = width
        self.generations = 0
        self._generation = Candidates.founding(np.empty(0, dtype=int), np.empty(0), np.empty(0))
        self._fitness: Floats = np.empty(0)

    def ask(self, count: int, progress: float, room: float) -> Candidates:
        """`progress` is the share of the stage that is over; `room` the evaluations left in it."""
        if len(self._fitness) == self._generation.size:
            self._generation, self._fitness = self._breed(progress, room), np.empty(0)
        even = even_part(self._generation.size - len(self._fitness), count)
        return self._generation.rows(slice(len(self._fitness), len(self._fitness) + even))

    def tell(self, fitness: Floats) -> None:
        self._fitness = np.concatenate([self._fitness, fitness])
        if len(self._fitness) == self._generation.size:
            self.generations += 1
            self._select(self._fitness)
            self._drop_generation()

    def _drop_generation(self) -> None:
        self._generation, self._fitness = self._generation.rows(slice(0)), np.empty(0)

    def _repeats(self, size: int, progress: float, room: float) -> int:
        """By what factor a generation of that size may grow."""
        return max(1, int(min(self._width, room / (GENERATIONS * (1 - progress))) / size))

    @abstractmethod
    def _breed(self, progress: float, room: float) -> Candidates: ...

    @abstractmethod
    def _select(self, fitness: Floats) -> None: ...


def even_part(left: int, most: int) -> int:
    """How many to take, so that no small part is left to idle cores."""
    return math.ceil(left / math.ceil(left / most))


def best_first(entrants: Sequence[Evolution], running: Sequence[int]) -> list[int]:
    return sorted(running, key=lambda index: -entrants[index].quality)


def learn(entrants: Sequence[Evolution], fitness: Floats) -> None:
    """Hand each entrant the fitness of its samples, which came in this order."""
    for entrant in entrants:
        own, fitness = np.split(fitness, [entrant.samples_out])
        entrant.update(own)
