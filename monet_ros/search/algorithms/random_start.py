"""The start that MONET and several baselines share: random solutions on random tasks."""

import math
from abc import abstractmethod
from typing import ClassVar

import numpy as np
from pydantic import Field

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain
from monet_ros.inputs.schema import Real
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.elites import Candidates


class RandomStartSettings(Settings):
    init_fraction: Real = Field(
        0.1, ge=0, le=1, description="Random solutions to start with, as a share of the tasks."
    )


class RandomStart(Algorithm):
    Settings: ClassVar[type[Settings]] = RandomStartSettings
    persistent: ClassVar[tuple[str, ...]] = ("_random_starts_left", "starting")
    needs_parents = True

    def __init__(
        self, domain: Domain, tasks: Floats, settings: RandomStartSettings, seed: int
    ) -> None:
        super().__init__(domain, tasks, settings, seed)
        self._random_starts_left = math.ceil(round(settings.init_fraction * len(tasks), 6))
        self.starting = True
        """Whether the last candidates were random ones."""

    def ask(self, count: int, spent: float) -> Candidates:
        if self._random_starts_left:
            count = min(count, self._random_starts_left)
            self._random_starts_left -= count
        elif not self.needs_parents or self.elites.filled.any():
            self.starting = False
            return self.vary(count)
        return self.random_solutions(self.random_nodes(count))

    @abstractmethod
    def vary(self, count: int) -> Candidates:
        """As `ask`, once the start is over."""

    def random_parents(self, count: int) -> Ints:
        return self.rng.choice(np.flatnonzero(self.elites.filled), count)
