"""Groups of tasks with the same switches and choices, such as bodies that have lost the same legs.

A good solution changes smoothly within a region, and not from one to the next.
"""

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Symmetry
from monet_ros.search.elites import NO_NODE, Candidates
from monet_ros.tasks.space import TaskSpace

_EASY_DIMENSIONS = 3


class Regions:
    def __init__(self, space: TaskSpace, tasks: Floats, symmetry: Symmetry | None) -> None:
        self._space, self._tasks = space, tasks
        self._switches = np.array([parameter.is_discrete for parameter in space.parameters])
        on = tasks[:, self._switches]
        patterns = np.column_stack([on.sum(axis=1), on])
        self.of_node: Ints = np.unique(patterns, axis=0, return_inverse=True)[1].ravel()
        """The region of each node. Region 0 has the fewest switches on."""
        self.members = [np.flatnonzero(self.of_node == r) for r in range(self.of_node.max() + 1)]
        self._centers = np.array([tasks[nodes].mean(axis=0) for nodes in self.members])
        self.features = self.features_of(tasks, self.of_node)
        self.mirror_of = [self._mirror_of(center, symmetry) for center in self._centers]
        """For each region, the one that is its mirror image, if there is one."""
        self.first_reach = min(1.0, (_EASY_DIMENSIONS / max(1, self.features.shape[1])) ** 0.5)
        """In many dimensions all tasks lie far from the centre, so a search starts nearer to it."""

    def __len__(self) -> int:
        return len(self.members)

    def features_of(self, tasks: Floats, regions: Ints | int) -> Floats:
        """The other parameters: 0 at the region's centre, and of variance 1 if spread evenly."""
        offsets = self._space.scaled(tasks) - self._space.scaled(self._centers)[regions]
        return offsets[:, ~self._switches] * np.sqrt(12)

    def trials(self, nodes: Ints, reach: float, solutions: Floats) -> Candidates:
        """An equal share of `solutions` for each node, whose task is pulled in to `reach`."""
        nodes = nodes.repeat(len(solutions) // len(nodes))
        if reach >= 1:
            return Candidates.founding(nodes, self._tasks[nodes], solutions)
        centers = self._centers[self.of_node[nodes]]
        tasks = centers + reach * (self._tasks[nodes] - centers)
        return Candidates.founding(np.full_like(nodes, NO_NODE), tasks, solutions)

    def _mirror_of(self, center: Floats, symmetry: Symmetry | None) -> int | None:
        if symmetry is None:
            return None
        same = (self._centers == symmetry.mirror_tasks(center))[:, self._switches].all(axis=1)
        return int(same.argmax()) if same.any() else None
