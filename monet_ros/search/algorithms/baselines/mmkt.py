"""MAP-Elites with knowledge transfer (2022), built from its outline."""

import numpy as np

from monet_ros.search.algorithms import operators
from monet_ros.search.algorithms.baselines.groups import Grouped
from monet_ros.search.elites import Candidates

_SIGMA = 0.01


class KnowledgeTransfer(Grouped):
    """A child is a linear combination of three elites from its task's group."""

    def vary(self, count: int) -> Candidates:
        nodes = self.random_nodes(count)
        parents = self.peers(nodes, 3)
        # The weights sum to 1, and some are negative: averages alone would only ever contract.
        step = self.rng.uniform(0, 1, count)
        weights = np.column_stack([np.ones(count), step, -step])
        children = np.einsum("cp,cpg->cg", weights, self.elites.solutions[parents])
        mutated = operators.gaussian(children, _SIGMA, self.rng)
        return self.elites.candidates(nodes, mutated, parents[:, 0])
