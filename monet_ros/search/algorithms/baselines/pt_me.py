"""Parametric-Task MAP-Elites (Anne and Mouret, 2024)."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Domain, Scores
from monet_ros.errors import InputError
from monet_ros.search.algorithms import graph, operators
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.algorithms.baselines.centroids import voronoi_centers
from monet_ros.search.algorithms.baselines.tournament import TournamentSize, nearest_entrant
from monet_ros.search.elites import NO_NODE, Candidates

_NEAREST_ADJACENT = 15


class ParametricTaskMapElites(Algorithm):
    """Every step scores a fresh task. A cell of the task space keeps its best task and solution.

    Of the given tasks only their number is used.
    """

    persistent = ("tournament", "_started", "_by_tournament")

    def __init__(self, domain: Domain, tasks: Floats, settings: Settings, seed: int) -> None:
        if any(parameter.is_discrete for parameter in domain.space.parameters):
            raise InputError(
                f"pt_me needs continuous tasks, and {domain.name} has switches or choices"
            )
        self._low, self._span = domain.space.low, domain.space.high - domain.space.low
        centers = voronoi_centers(len(tasks), len(domain.space), np.random.default_rng([seed, 2]))
        super().__init__(domain, self._low + self._span * centers, settings, seed)
        self._cells, self._adjacent = KDTree(centers), _adjacent_cells(centers)
        self.tournament = TournamentSize((1, 5, 10, 50, 100, 500))
        self._started = self._by_tournament = 0

    def ask(self, count: int, spent: float) -> Candidates:
        cells = len(self.elites)
        if self._started < cells or not self.elites.filled.any():
            first, self._started = (
                self._started,
                self._started + min(count, cells - self._started % cells),
            )
            return self.random_solutions(np.arange(first, self._started) % cells)
        self._by_tournament = int(self.rng.binomial(count, 0.5))
        return Candidates.join(
            self._cross(self._by_tournament), self._regress(count - self._by_tournament)
        )

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        self.tournament.reward(self.elites.offer(candidates, scores)[: self._by_tournament])

    def _cross(self, count: int) -> Candidates:
        parents, mates = self.rng.choice(np.flatnonzero(self.elites.filled), (2, count))
        solutions = self.elites.solutions
        children = operators.sbx(solutions[parents], solutions[mates], self.rng)
        drawn = self.rng.random((len(self._low), count, self.tournament.choose()), np.float32)
        winners = nearest_entrant(drawn, self._points_of(parents))
        points = drawn[:, np.arange(count), winners].T.astype(float)
        return Candidates(self._cells.query(points)[1], self._tasks_at(points), children, parents)

    def _regress(self, count: int) -> Candidates:
        points = self.rng.random((count, len(self._low)))
        cells = self._cells.query(points)[1]
        sources = self._adjacent[cells]
        usable = (sources != NO_NODE) & self.elites.is_filled(sources)
        children, known = self.rng.random((count, self.domain.genes)), usable.any(axis=1)
        offsets = self._points_of(sources[known]) - points[known, None]
        solutions = self.elites.solutions[sources[known]]
        children[known] = operators.regression(offsets, solutions, usable[known], self.rng)
        return Candidates(cells, self._tasks_at(points), children, cells)

    def _points_of(self, cells: Ints) -> Floats:
        return (self.elites.tasks[cells] - self._low) / self._span

    def _tasks_at(self, points: Floats) -> Floats:
        return self._low + self._span * points


def _adjacent_cells(centers: Floats) -> Ints:
    """Each cell and those that touch it, padded with NO_NODE."""
    count, dimensions = centers.shape
    own = np.arange(count)[:, None]
    # A triangulation grows several times over with each dimension.
    feasible = dimensions <= 10 and count * 5**dimensions < 2e9
    if dimensions == 1 or count <= dimensions + 1 or not feasible:
        return np.hstack([own, graph.closest(centers, 2 if dimensions == 1 else _NEAREST_ADJACENT)])
    starts, touching = Delaunay(centers).vertex_neighbor_vertices
    table = np.full((count, np.diff(starts).max()), NO_NODE)
    table[np.arange(table.shape[1]) < np.diff(starts)[:, None]] = touching
    return np.hstack([own, table])
