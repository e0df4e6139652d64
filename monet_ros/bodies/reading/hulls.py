"""Turns a mesh file into the few corners of its convex hull."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from monet_ros.arrays import Floats
from monet_ros.errors import InputError
from monet_ros.limits import MOST_HULL_POINTS, MOST_MESH_BYTES

_FORMATS = (".stl", ".obj", ".dae", ".ply", ".glb", ".off")
_FINE_ENOUGH = 1e-4  # of the mesh's size
_SHEET = 1e-3


def hull_of_file(path: Path) -> Floats:
    return simplified(np.vstack([points for points, _ in read_mesh(path)]))


def read_mesh(path: Path) -> list[tuple[Floats, Any]]:
    """Each part's corners, placed and in metres, with the part as trimesh has it."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"it is not one of {', '.join(_FORMATS)}")
    if path.stat().st_size > MOST_MESH_BYTES:
        raise InputError(f"it is larger than the limit of {MOST_MESH_BYTES / 1e6:g} MB")
    try:
        parts = _parts(path)
    except Exception as error:  # each format's reader fails in its own way
        raise InputError(f"it is damaged: {' '.join(str(error).split()):.80}") from None
    points = np.vstack([np.empty((0, 3)), *(points for points, _ in parts)])
    if len(points) < 3 or not np.isfinite(points).all() or not np.ptp(points, axis=0).any():
        raise InputError("it is empty or damaged")
    return parts


def simplified(points: Floats) -> Floats:
    """Adds the corner that lies farthest outside the hull so far, until there are enough."""
    size = np.ptp(points, axis=0).max()
    try:
        corners = points[ConvexHull(points).vertices]
    except QhullError:  # it is flat, and engines want a volume
        thick = (points[:, None] + _SHEET * size * np.vstack([np.eye(3), -np.eye(3)])).reshape(
            -1, 3
        )
        corners = thick[ConvexHull(thick).vertices]
    if len(corners) <= MOST_HULL_POINTS:
        return corners
    chosen = _widest_tetrahedron(corners)
    while len(chosen) < MOST_HULL_POINTS:
        faces = ConvexHull(corners[chosen], qhull_options="QJ").equations
        outside = (corners @ faces[:, :3].T + faces[:, 3]).max(axis=1)
        if outside.max() < _FINE_ENOUGH * size:
            break
        chosen.append(int(outside.argmax()))
    return corners[chosen]


def _widest_tetrahedron(points: Floats) -> list[int]:
    chosen = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmax())]
    rest = points - points[chosen[0]]
    for _ in range(3):
        chosen.append(int(np.linalg.norm(rest, axis=1).argmax()))
        direction = rest[chosen[-1]] / np.linalg.norm(rest[chosen[-1]])
        rest = rest - np.outer(rest @ direction, direction)
    return chosen


def _parts(path: Path) -> list[tuple[Floats, Any]]:
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.CRITICAL)  # it grumbles about textures
    with path.open("rb") as file:  # as a stream, so that it opens no other file
        kind = path.suffix.lower()[1:]
        scene: Any = trimesh.load(file, kind, resolver={}, force="scene", process=False)
    metres = _metres(path) if kind == "dae" else 1
    nodes = (scene.graph[node] for node in scene.graph.nodes_geometry)
    parts = ((pose, scene.geometry[name]) for pose, name in nodes)
    return [(trimesh.transform_points(part.vertices, pose) * metres, part) for pose, part in parts]


def _metres(path: Path) -> float:
    """COLLADA states its unit. As in ROS, its up axis is ignored."""
    from xml.etree.ElementTree import iterparse

    with path.open("rb") as file:
        for _, tag in iterparse(file):
            name = tag.tag.rpartition("}")[2]
            if name in ("unit", "asset"):
                return float(tag.get("meter", 1))
    return 1.0
