"""A tree with the solids of its links, whatever is odd about their meshes."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.notes import listed
from monet_ros.bodies.reading.solids import Solid
from monet_ros.bodies.reading.tags import Geometry, read_geometries
from monet_ros.bodies.reading.tree import Tree
from monet_ros.errors import InputError

Hulls = Callable[[str], Floats | None]
"""The corners of a mesh, by its name in the URDF, if it can be had."""

_LARGEST_SOLID = 5  # times the robot's skeleton
_MILLIMETRE = 1e-3


def millimetres_doubt(links: Iterable[str]) -> str:
    return (
        f"{listed(links)}: the mesh is far larger than the robot, so it is read as millimetres. "
        'Give it scale="0.001 0.001 0.001"'
    )


class Model:
    def __init__(self, tree: Tree, hulls: Hulls) -> None:
        self.tree, self._hulls = tree, hulls
        self.in_millimetres: list[str] = []
        self.oversized: list[str] = []
        self.drawn: list[str] = []
        """The links that collide with their visual shapes."""
        self._size = tree.size
        self._is_only_drawn = not any(link.collisions for link in tree.links.values())

    def solids(
        self, links: Iterable[str], poses: Mapping[str, Floats], needed: bool = False
    ) -> list[Solid]:
        """What links collide with. If some is `needed` and there is none, what they look like."""
        parts = [self.tree.links[name] for name in links]
        found = [
            solid.placed(poses[link.name])
            for link in parts
            for solid in self._solids(link.name, link.collisions)
        ]
        if found or not (needed or self._is_only_drawn):
            return found
        for link in parts:
            try:
                solids = self._solids(link.name, read_geometries(link.visuals))
            except InputError as error:
                raise InputError(f"the link {link.name!r:.100}: {error}") from None
            found += [solid.placed(poses[link.name]) for solid in solids]
            self.drawn += [link.name] if solids else []
        return found

    def _solids(self, link: str, geometries: list[Geometry]) -> list[Solid]:
        solids = []
        for kind, pose, half_size, mesh in geometries:
            if kind != "hull":
                solid, extent = Solid(kind, pose, half_size), 2 * half_size.max()
            elif (corners := self._hulls(mesh)) is not None:
                points = corners * half_size
                if np.ptp(points, axis=0).max() > 10 * _LARGEST_SOLID * self._size:
                    points = points * _MILLIMETRE
                    self.in_millimetres.append(link)
                solid, extent = Solid(kind, pose, np.zeros(3), points), np.ptp(points, axis=0).max()
            else:
                continue
            if extent > _LARGEST_SOLID * self._size:
                self.oversized.append(link)
            else:
                solids.append(solid)
        return solids
