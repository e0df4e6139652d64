"""Finds a robot's meshes, reads each once, and keeps what there is to say about them."""

from pathlib import Path

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.hulls import hull_of_file
from monet_ros.bodies.reading.notes import listed
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.packages import Packages
from monet_ros.inputs.robot_files.xacro_limits import PastLimit, time_limit
from monet_ros.limits import MOST_MESH_SECONDS


class MeshFiles:
    def __init__(self, packages: Packages) -> None:
        self._packages = packages
        self.hulls: dict[str, Floats | None] = {}
        self._misplaced: list[str] = []
        self._faults: dict[str, str] = {}

    def path(self, name: str) -> Path | None:
        if path := self._packages.mesh(name):
            return path
        if path := self._packages.misplaced_mesh(name):
            self._misplaced.append(path.name)
        return path

    def hull(self, name: str) -> Floats | None:
        if name not in self.hulls:
            try:
                self.hulls[name] = np.round(self._read(name), 9)
            except (InputError, PastLimit) as error:
                self.hulls[name], self._faults[name] = None, str(error)
        return self.hulls[name]

    def fault(self, name: str) -> str:
        """Why it has no hull."""
        return self._faults[name]

    def remarks(self) -> list[str]:
        found = f"{listed(self._misplaced)}: not where the file says, but found nearby"
        return [found] if self._misplaced else []

    def doubts(self) -> list[str]:
        names: dict[str, list[str]] = {}
        for name, cause in self._faults.items():
            names.setdefault(cause, []).append(name)
        return [f"the mesh {listed(names[cause])} is left out, as {cause}" for cause in names]

    def _read(self, name: str) -> Floats:
        if not (path := self.path(name)):
            raise InputError("it is not there. Mend its path, or say where under `packages`")
        with time_limit(MOST_MESH_SECONDS):
            return hull_of_file(path)
