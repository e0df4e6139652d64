"""Triangles to draw a robot with: simple shapes, and its own mesh files where they can be found."""

import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import trimesh
import yaml

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.assembly import hull_faces
from monet_ros.bodies.meshes import with_files
from monet_ros.bodies.reading.hulls import read_mesh
from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bodies.reading.notes import listed
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.mesh_files import MeshFiles
from monet_ros.inputs.robot_files.packages import Packages

logger = logging.getLogger(__name__)

Color = tuple[int, int, int]

_FINEST_CELLS, _COARSER = 400, 0.85


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Floats
    faces: Ints
    color: Color | None = None
    """If its file gives one."""

    @classmethod
    def around(cls, points: Floats) -> "Mesh":
        return cls(points, hull_faces(points))

    def on_grid(self, spacing: float) -> "Mesh":
        """With the corners in each cell of a grid merged into one."""
        cells = np.floor((self.points - self.points.min(axis=0)) / spacing).astype(np.int64)
        keys = np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)
        _, merged, counts = np.unique(keys, return_inverse=True, return_counts=True)
        sums = np.column_stack([np.bincount(merged, column) for column in self.points.T])
        faces = np.sort(merged[self.faces], axis=1)  # both sides are drawn
        faces = np.unique(faces[np.diff(faces, axis=1).all(axis=1)], axis=0)
        return Mesh(sums / counts[:, None], faces, self.color)


@cache
def unit_shape(kind: str) -> Mesh:
    """A box, cylinder or sphere that reaches 1 along each axis."""
    if kind == "box":
        shape = trimesh.creation.box((2, 2, 2))
    elif kind == "cylinder":
        shape = trimesh.creation.cylinder(1, 2, sections=20)
    else:
        shape = trimesh.creation.icosphere(2)
    return Mesh(np.array(shape.vertices), np.array(shape.faces))


class MeshFinder:
    """An archive names its robot's meshes, but does not carry them."""

    def __init__(
        self, archive: Archive, path: Path, folder: Path | None, most_triangles: int
    ) -> None:
        """It looks in `folder`, or else by the robot's file that the archive at `path` names."""
        if folder and not os.path.isdir(folder):  # noqa: PTH112 (Path's raises on long names)
            raise InputError(f"there is no folder {folder}. Give the one with the robot's meshes")
        file = folder / "robot.urdf" if folder else _robot_file(archive, path)
        packages = Packages(str(file or path))
        # Near an archive alone, a mesh of the same name may well be another robot's.
        self._locate = MeshFiles(packages).path if file else packages.mesh
        self._most_triangles = most_triangles
        self._read: dict[str, list[Mesh]] = {}
        self._faults: dict[str, str] = {}

    def find(self, name: str) -> list[Mesh]:
        """One for each colour. None if the file is not to be had."""
        if name not in self._read:
            self._read[name] = []
            try:
                if not (path := self._locate(name)):
                    raise InputError("it is not there")
                self._read[name] = self._load(path)
            except (InputError, OSError) as error:
                self._faults[name] = str(error)
        return self._read[name]

    def unpack(self, name: str, packed: str) -> list[Mesh]:
        """A mesh that an archive does carry."""
        lone = Element("robot")
        SubElement(lone, "mesh", filename=name)
        with with_files(tostring(lone, "unicode"), {name: packed}) as urdf, suppress(InputError):
            return self._load(Path(parse_xml(urdf, name)[0].attrib["filename"]))
        return []

    def warn_of_missing(self) -> None:
        if self._faults:
            logger.warning(
                "drawing collision shapes in place of %s (%s). Give the folder of the robot's "
                "meshes with --meshes",
                listed(Path(name).name for name in self._faults),
                next(iter(self._faults.values())),
            )

    def _load(self, path: Path) -> list[Mesh]:
        return _thinned(_by_color(read_mesh(path)), self._most_triangles)


def _robot_file(archive: Archive, path: Path) -> Path | None:
    """As the run's config gave it, from the archive's folder or the working one."""
    with suppress(yaml.YAMLError, RecursionError, ValueError, TypeError, KeyError, AttributeError):
        domain = yaml.safe_load(archive.config)["domain"]
        file = Path(domain.get("legged") or domain["robot"])
        return next(filter(os.path.isfile, [path.parent / file, file]), None)
    return None


def _by_color(parts: Sequence[tuple[Floats, Any]]) -> list[Mesh]:
    groups: dict[Color | None, list[Mesh]] = {}
    for points, part in parts:
        if len(getattr(part, "faces", ())):
            groups.setdefault(_color(part), []).append(Mesh(points, np.array(part.faces)))
    return [joined(meshes, color) for color, meshes in groups.items()]


def _color(part: Any) -> Color | None:
    material = getattr(part.visual, "material", None)
    if (factor := getattr(material, "baseColorFactor", None)) is None:
        return None
    red, green, blue = map(int, factor[:3])
    return red, green, blue


def joined(meshes: Sequence[Mesh], color: Color | None = None) -> Mesh:
    firsts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    faces = [mesh.faces + first for mesh, first in zip(meshes, firsts, strict=False)]
    return Mesh(np.vstack([mesh.points for mesh in meshes]), np.vstack(faces), color)


def _thinned(meshes: list[Mesh], most_triangles: int) -> list[Mesh]:
    """Makers' meshes have up to a million triangles."""
    if not meshes:
        raise InputError("it has no triangles")
    spacing = np.ptp(np.vstack([mesh.points for mesh in meshes]), axis=0).max() / _FINEST_CELLS
    if not spacing > 0:
        raise InputError("it has no size")
    fine = meshes = [mesh.on_grid(spacing) for mesh in meshes]
    while (count := sum(len(mesh.faces) for mesh in meshes)) > most_triangles:
        spacing /= min((most_triangles / count) ** 0.5, _COARSER)
        meshes = [mesh.on_grid(spacing) for mesh in fine]
    return [mesh for mesh in meshes if len(mesh.faces)]
