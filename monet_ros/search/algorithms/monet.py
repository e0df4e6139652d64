"""MONET: each node improves its elite alone, or by learning from a neighbour in the task graph."""

from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain
from monet_ros.inputs.numbers import parse_count, parse_real
from monet_ros.inputs.schema import Real, Word
from monet_ros.search.algorithms import graph, operators
from monet_ros.search.algorithms.neighbor_choice import Strategy, choose_neighbor
from monet_ros.search.algorithms.random_start import RandomStart, RandomStartSettings
from monet_ros.search.elites import Candidates

_MOST_DEFAULT_NEIGHBORS = 250


def _count_or_share(value: object) -> int | str | None:
    if value is None:
        return None
    text = str(value).strip()
    try:
        if text.endswith("%") and 0 < (share := parse_real(text[:-1])) <= 100:
            return f"{share:.12g}%"
        if (count := parse_count(text)) >= 1:
            return count
    except ValueError:
        pass
    raise ValueError("give a count such as 32, or a share of the tasks such as 5%")


class MonetSettings(RandomStartSettings):
    p_ind: Real = Field(0.3, ge=0, le=1, description="The chance of learning alone.")
    neighbors: Annotated[int | str | None, BeforeValidator(_count_or_share)] = Field(
        None, description="A count, or a share of the tasks; 5%, but at most 250."
    )
    neighborhood: Annotated[Literal["closest", "random", "distance_proportional"], Word] = Field(
        "closest", description="Which tasks are a node's neighbours."
    )
    strategy: Annotated[Strategy, Word] = Field(
        "best_fitness", description="Which neighbour to learn from."
    )
    mutation: Annotated[Literal["gaussian", "polynomial"], Word] = Field(
        "gaussian", description="The operator for learning alone."
    )
    crossover: Annotated[Literal["sbx", "iso_line", "regression", "copy"], Word] = Field(
        "sbx", description="The operator for learning from a neighbour."
    )
    mutation_sigma: Real = Field(0.05, ge=0, description="The Gaussian mutation's deviation.")


class Monet(RandomStart):
    Settings = MonetSettings
    settings: MonetSettings
    needs_parents = False

    def __init__(self, domain: Domain, tasks: Floats, settings: MonetSettings, seed: int) -> None:
        super().__init__(domain, tasks, settings, seed)
        default = min(graph.neighbor_count("5%", len(tasks)), _MOST_DEFAULT_NEIGHBORS)
        self._degree = graph.neighbor_count(settings.neighbors or default, len(tasks))
        if settings.neighborhood == "distance_proportional":
            self._graph = graph.distance_proportional(self.points, self._degree, self.rng)
        else:
            self._graph = graph.closest(self.points, self._degree)

    def vary(self, count: int) -> Candidates:
        while True:  # every step of a batch may have been skipped
            focal = self.random_nodes(count)
            alone = self.rng.random(count) < (self.settings.p_ind if self._degree else 1)
            candidates = self._learn_alone(focal[alone])
            if not alone.all():
                candidates = Candidates.join(candidates, self._learn_from_neighbors(focal[~alone]))
            if candidates.size:
                return candidates

    def neighbors(self) -> Ints:
        return self._graph

    def _learn_alone(self, focal: Ints) -> Candidates:
        filled = self.elites.is_filled(focal)
        parents = self.elites.solutions[focal[filled]]
        if self.settings.mutation == "polynomial":
            children = operators.polynomial(parents, self.rng)
        else:
            children = operators.gaussian(parents, self.settings.mutation_sigma, self.rng)
        mutants = self.elites.candidates(focal[filled], children, focal[filled])
        return Candidates.join(mutants, self.random_solutions(focal[~filled]))

    def _learn_from_neighbors(self, focal: Ints) -> Candidates:
        elites = self.elites
        neighbors = self._neighbors_of(focal)
        mates = choose_neighbor(self.settings.strategy, neighbors, elites.fitness, self.rng)
        filled, mate_filled = elites.is_filled(focal), elites.is_filled(mates)
        cross, copy = filled & mate_filled, ~filled & mate_filled
        children = self._cross(focal[cross], mates[cross], neighbors[cross])
        return Candidates.join(
            elites.candidates(focal[cross], children, mates[cross]),
            elites.candidates(focal[copy], elites.solutions[mates[copy]], mates[copy]),
            self.random_solutions(focal[~filled & ~mate_filled]),
        )

    def _neighbors_of(self, focal: Ints) -> Ints:
        if self.settings.neighborhood != "random":
            return self._graph[focal]
        drawn = graph.random_neighbors(focal, len(self.elites), self._degree, self.rng)
        return graph.nearest_first(self.points, focal, drawn)

    def _cross(self, focal: Ints, mates: Ints, neighbors: Ints) -> Floats:
        solutions = self.elites.solutions
        match self.settings.crossover:
            case "sbx":
                return operators.sbx(solutions[focal], solutions[mates], self.rng)
            case "iso_line":
                return operators.iso_line(solutions[focal], solutions[mates], self.rng)
            case "regression":
                offsets = self.points[neighbors] - self.points[focal, np.newaxis]
                usable = self.elites.is_filled(neighbors)
                return operators.regression(offsets, solutions[neighbors], usable, self.rng)
            case "copy":
                return solutions[mates]
