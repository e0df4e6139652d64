"""An archive: load it, save it, and find the solution for a task."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from monet_ros.archive import hdf5
from monet_ros.archive.contents import Contents
from monet_ros.archive.files import OutputFile, find_archive
from monet_ros.archive.network import Network, Policy
from monet_ros.arrays import Floats, Ints
from monet_ros.errors import InputError


@dataclass(frozen=True, eq=False)
class Match:
    """A stored solution, as the answer to a query."""

    task_index: int
    task: dict[str, Any]
    """The stored task, which need not be the queried one. A choice is its name."""
    distance: float
    """From the queried task to the stored one, with each parameter's range scaled to 1."""
    fitness: float
    solution: Floats
    out_of_range: bool
    """Whether the queried task lies outside the ranges that the archive was made for."""


class Archive(Contents):
    """A solution for each of many tasks."""

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Archive":
        """Read a file whole and close it. `path` may also name an archive that ships with us."""
        return cls(**vars(hdf5.read(find_archive(path))))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file, or replace one. A failure leaves the old file as it was."""
        with OutputFile(Path(path)) as output:
            output.replace(hdf5.encode(self))

    def lookup(self, task: Mapping[str, float | str]) -> Match:
        """The solution of the stored task that is nearest to `task`."""
        return self.nearest(task, 1)[0]

    def policy(self, task: Mapping[str, float | str]) -> Policy:
        """For a Gymnasium domain: the nearest task's network, from an observation to an action."""
        if not self.network:
            raise InputError(
                f"the solutions of {self.domain} are not a Gymnasium domain's networks"
            )
        return Network.model_validate_json(self.network).policy(self.lookup(task).solution)

    def nearest(self, task: Mapping[str, float | str] | Floats, count: int) -> list[Match]:
        """The solutions of the `count` nearest filled nodes, or of all with the same choices.

        With behaviour cells, all of the nearest task's solutions come first, the fittest leading.
        """
        if count < 1:
            raise InputError(f"count is {count}; ask for 1 or more")
        row = task if isinstance(task, np.ndarray) else self.space.row(task)
        nodes, tree = self._index(row)
        _, found = tree.query(self.space.ranking_coordinates(row), k=min(count, len(nodes)))
        matches = self._matches(nodes[np.atleast_1d(found)], row)
        return list(islice(chain.from_iterable(map(self._variants, matches)), count))

    def match(self, index: int, row: Floats) -> Match:
        """Node `index`, as the answer to the query `row`."""
        return self._matches(np.array([index]), row)[0]

    def __repr__(self) -> str:
        return f"<Archive of {len(self)} {self.domain} tasks, mean fitness {self.mean_fitness:.4g}>"

    def _matches(self, nodes: Ints, row: Floats) -> list[Match]:
        offsets = self._scaled_tasks[nodes] - self.space.scaled(row)
        out_of_range = bool(self.space.out_of_range(row))
        return [
            Match(
                task_index=int(node),
                task=self.space.named(self.tasks[node]),
                distance=float(distance),
                fitness=float(self.fitness[node]),
                solution=self.solutions[node].copy(),
                out_of_range=out_of_range,
            )
            for node, distance in zip(nodes, np.linalg.norm(offsets, axis=1), strict=True)
        ]

    def _variants(self, match: Match) -> list[Match]:
        if not (cells := self.cells):
            return [match]
        rows = np.flatnonzero(cells.task_index == match.task_index)
        return [
            replace(match, solution=cells.solutions[row].copy(), fitness=float(cells.fitness[row]))
            for row in rows[np.argsort(-cells.fitness[rows])]
        ] or [match]

    def _index(self, row: Floats) -> tuple[Ints, KDTree]:
        """Of the filled nodes that have this task's choices."""
        columns = self.space.choice_columns
        if (choices := tuple(row[columns])) not in self._indexes:
            nodes = np.flatnonzero(self.filled & (self.tasks[:, columns] == choices).all(axis=1))
            if not self.filled.any():
                raise InputError(
                    "the archive holds no solution yet. Go on with its run: --resume, with a "
                    "larger budget if it has ended"
                )
            if not len(nodes):
                named = self.space.named(row).items()
                asked = " and ".join(f"{k}={v}" for k, v in named if self.space.accepted[k].choices)
                raise InputError(f"the archive holds no solution with {asked}")
            self._indexes[choices] = (
                nodes,
                KDTree(self.space.ranking_coordinates(self.tasks[nodes])),
            )
        return self._indexes[choices]

    @cached_property
    def _indexes(self) -> dict[tuple[float, ...], tuple[Ints, KDTree]]:
        return {}

    @cached_property
    def _scaled_tasks(self) -> Floats:
        return self.space.scaled(self.tasks)
