"""A robot as an engine needs it: a tree of the links that it has now, and nothing about legs."""

import itertools
from collections.abc import Mapping, Set
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import Hinge, Link, Shape

_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
_RIMS = np.array(
    [(np.cos(turn), np.sin(turn), end) for turn in np.arange(16) * np.pi / 8 for end in (-1, 1)]
)


class Part(NamedTuple):
    """A hinge and its link."""

    hinge: Hinge
    number: int
    """Its place in arrays over all the hinges, lost ones included."""
    parent: int | None
    """The number of the part that carries it, or None for the trunk."""
    leg: int | None
    """Parts of different legs collide. Those of none touch only the ground."""
    strength: float = 1.0
    locked_at: float | None = None
    slides: bool = False
    """Along its axis, in place of turning. Its angles are then metres."""

    def placement(self, angle: float) -> tuple[Floats, Floats]:
        """The position and the rotation vector of its link, in the frame that carries it."""
        motion = np.multiply(self.hinge.axis, angle - self.hinge.stand)
        return self.hinge.position + self.slides * motion, (not self.slides) * motion


class Assembly(NamedTuple):
    """As in a `Body`, all frames are parallel while every hinge is at its standing angle."""

    trunk: Link
    parts: tuple[Part, ...]
    """Depth first."""
    idle: Floats
    """(hinges,): the angle at which each is locked, or else its standing angle."""
    leg_length: float

    @property
    def moving(self) -> list[Part]:
        return [part for part in self.parts if part.locked_at is None]

    def with_harm(self, jammed: Mapping[int, float], limp: Set[int]) -> "Assembly":
        """With more hinges locked at some angles, or without strength. Both go by number."""
        parts, idle = [], self.idle.copy()
        for part in self.parts:
            locked_at = part.locked_at
            if locked_at is None and part.number in jammed.keys() - limp:
                locked_at = idle[part.number] = jammed[part.number]
            strength = 0.0 if part.number in limp else part.strength
            parts.append(part._replace(locked_at=locked_at, strength=strength))
        return self._replace(parts=tuple(parts), idle=idle)

    def outline(self, angles: Floats) -> tuple[Floats, Floats]:
        """Centres in the trunk's frame, and radii, of spheres that mark the corners of it all."""
        places = [part.placement(angles[part.number]) for part in self.parts]
        turns = _matrices([turn for _, turn in places])
        frames: dict[int | None, tuple[Floats, Floats]] = {None: (np.zeros(3), np.eye(3))}
        spheres = [corners_of(self.trunk.shapes)]
        for part, (position, _), turn in zip(self.parts, places, turns, strict=True):
            origin, axes = frames[part.parent]
            origin, axes = frames[part.number] = origin + axes @ position, axes @ turn
            centers, radii = corners_of(part.hinge.link.shapes)
            spheres.append((origin + centers @ axes.T, radii))
        all_centers, all_radii = zip(*spheres, strict=True)
        return np.concatenate(all_centers), np.concatenate(all_radii)


def hull_faces(points: Floats) -> Ints:
    """The triangles (faces, 3) round some points, each anticlockwise from outside."""
    hull = ConvexHull(points, qhull_options="QJ")  # which copes with a flat one
    a, b, c = np.moveaxis(points[hull.simplices], 1, 0)
    is_outward = np.sum(np.cross(b - a, c - a) * hull.equations[:, :3], axis=1) > 0
    return np.where(is_outward[:, None], hull.simplices, hull.simplices[:, ::-1])


def _matrices(turns: list[Floats]) -> Floats:
    return Rotation.from_rotvec(turns).as_matrix() if turns else np.empty((0, 3, 3))


@lru_cache(maxsize=256)
def corners_of(shapes: tuple[Shape, ...]) -> tuple[Floats, Floats]:
    """Centres and radii of spheres whose convex hull is that of the shapes."""
    centers, radii = [np.zeros((1, 3))], [0.0]  # so that a link with no shapes is somewhere
    for shape in shapes:
        radius, _, half_length = shape.half_size
        points = {
            "sphere": [(0, 0, 0)],
            "capsule": [(0, 0, -half_length), (0, 0, half_length)],
            "box": _CORNERS * shape.half_size,
            "cylinder": _RIMS * shape.half_size,
            "hull": shape.points,
        }[shape.kind]
        placed = Rotation.from_quat(shape.orientation).apply(points) + shape.position
        centers.append(placed)
        radii += [radius if shape.kind in ("sphere", "capsule") else 0.0] * len(placed)
    return np.concatenate(centers), np.array(radii)
