"""Candidates that await their reference score, a few for each node."""

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.resumable import Resumable
from monet_ros.search.elites import Candidates, is_storable

_PLACES = 3


class Shortlist(Resumable):
    """For each node, the candidates with the best estimates that are not yet verified."""

    persistent = ("_tasks", "_solutions", "_estimates", "_verified")

    def __init__(self, nodes: int, parameters: int, genes: int) -> None:
        self._tasks = np.zeros((nodes, _PLACES, parameters))
        self._solutions = np.zeros((nodes, _PLACES, genes))
        self._estimates = np.full((nodes, _PLACES), -np.inf)
        self._verified = np.zeros((nodes, _PLACES), dtype=bool)

    def best_estimates(self) -> Floats:
        """For each node; -inf where nothing is waiting."""
        return self._waiting().max(axis=1)

    def offer(self, candidates: Candidates, estimates: Floats) -> None:
        nodes = candidates.nodes
        worst = self._waiting(nodes).min(axis=1)
        for row in np.flatnonzero(is_storable(nodes, estimates) & (estimates > worst)):
            node, solution = nodes[row], candidates.solutions[row]
            waiting = self._waiting(node)
            place = waiting.argmin()
            known = (self._solutions[node] == solution).all(axis=1) & (
                self._estimates[node] > -np.inf
            )
            if estimates[row] > waiting[place] and not known.any():
                self._tasks[node, place] = candidates.tasks[row]
                self._solutions[node, place] = solution
                self._estimates[node, place] = estimates[row]
                self._verified[node, place] = False

    def forget(self, nodes: Ints) -> None:
        self._estimates[nodes] = -np.inf

    def take_best(self, nodes: Ints) -> tuple[Candidates, Floats]:
        """The best waiting candidate of each node, which then waits no more, and its estimate."""
        places = nodes, self._waiting(nodes).argmax(axis=1)
        self._verified[places] = True
        return Candidates.founding(
            nodes, self._tasks[places], self._solutions[places]
        ), self._estimates[places]

    def _waiting(self, nodes: Ints | slice = slice(None)) -> Floats:
        return np.where(self._verified[nodes], -np.inf, self._estimates[nodes])
