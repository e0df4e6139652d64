"""The convex solids of links: where they are, and how far they reach."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Shape

_AXES = np.vstack([np.eye(3), -np.eye(3)])
_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))


class Solid(NamedTuple):
    kind: str
    """As a `Shape`'s."""
    pose: Floats
    half_size: Floats
    points: Floats | None = None

    @classmethod
    def ball(cls, center: Floats, radius: float) -> "Solid":
        pose = np.eye(4)
        pose[:3, 3] = center
        return cls("sphere", pose, np.full(3, radius))

    @classmethod
    def of(cls, shape: Shape) -> "Solid":
        pose = np.eye(4)
        pose[:3, :3], pose[:3, 3] = (
            Rotation.from_quat(shape.orientation).as_matrix(),
            shape.position,
        )
        points = np.array(shape.points) if shape.kind == "hull" else None
        return cls(shape.kind, pose, np.array(shape.half_size), points)

    def placed(self, pose: Floats) -> "Solid":
        return self._replace(pose=pose @ self.pose)

    def reach(self, directions: Floats) -> Floats:
        """How far it extends along each unit direction: its support function."""
        own, center = directions @ self.pose[:3, :3], directions @ self.pose[:3, 3]
        if self.points is not None:
            return center + (own @ self.points.T).max(axis=1)
        if self.kind == "box":
            return center + np.abs(own) @ self.half_size
        radius, _, half_length = self.half_size
        if self.kind == "sphere":
            return center + radius
        roundness = np.hypot(own[:, 0], own[:, 1]) if self.kind == "cylinder" else 1
        return center + radius * roundness + half_length * np.abs(own[:, 2])

    def shape(self, origin: Floats) -> Shape:
        if self.points is not None:
            points = self.points @ self.pose[:3, :3].T + self.pose[:3, 3] - origin
            return Shape(kind="hull", points=points.round(7).tolist())
        return Shape(
            kind=self.kind,  # type: ignore[arg-type]
            position=(self.pose[:3, 3] - origin).tolist(),
            orientation=Rotation.from_matrix(self.pose[:3, :3]).as_quat().tolist(),
            half_size=self.half_size.tolist(),
            points=(),
        )


def reach(solids: list[Solid], directions: Floats) -> Floats:
    return np.max([solid.reach(directions) for solid in solids], axis=0)


def bounds(solids: list[Solid]) -> Floats:
    """(2, 3): the lowest and the highest corner of the box around them."""
    extents = reach(solids, _AXES)
    return np.array([-extents[3:], extents[:3]])


def outline(solid: Solid) -> Floats:
    """Points whose hull is about the solid, for drawing."""
    if solid.points is not None:
        points = solid.points
    elif solid.kind == "box":
        points = _CORNERS * solid.half_size
    else:
        radius, _, half_length = solid.half_size
        turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        tilts = np.zeros(1) if solid.kind == "cylinder" else np.linspace(-np.pi / 2, np.pi / 2, 13)
        turn, tilt = (grid.ravel() for grid in np.meshgrid(turns, tilts))
        round_ = np.c_[np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)]
        end = np.array([0, 0, 0 if solid.kind == "sphere" else half_length])
        points = np.vstack([radius * round_ + end, radius * round_ - end])
    return points @ solid.pose[:3, :3].T + solid.pose[:3, 3]
