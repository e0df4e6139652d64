"""Finds the ROS packages and the meshes that a robot's file names, with no workspace sourced."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree

_NEARBY = 3  # folders above the file in which to look
_MOST_FOLDERS = 500


@dataclass
class Packages:
    """Paths count from the working folder, so that the files can move to another machine."""

    file: str
    folders: dict[str, str] = field(default_factory=dict)
    """Those that the config gives, and those found so far."""

    def folder(self, package: str) -> Path | None:
        """A folder above or beside the file that is this package, or else an installed one."""
        if package not in self.folders:
            parents = Path(self.file).resolve().parents
            above = [parent for parent in parents if _is_package(parent, package)]
            near = [parent / package for parent in parents[:_NEARBY]]
            shares = [Path(prefix, "share", package) for prefix in _listed("AMENT_PREFIX_PATH")]
            sources = [Path(source, package) for source in _listed("ROS_PACKAGE_PATH")]
            if not (found := next(filter(os.path.isdir, [*above, *near, *shares, *sources]), None)):
                return None
            self.folders[package] = os.path.relpath(found)
        return Path(self.folders[package]).absolute()

    def mesh(self, name: str) -> Path | None:
        """Where its name says that it is."""
        home, name = Path(self.file).parent, name.replace("\\", "/")
        scheme, _, path = name.rpartition("://")
        places = [home / path]  # also where PyBullet looks for a package's
        if scheme in ("package", "model"):
            package, _, rest = path.partition("/")
            places += [folder / rest] if (folder := self.folder(package)) else []
        return next(filter(os.path.isfile, places), None)

    def misplaced_mesh(self, name: str) -> Path | None:
        """A file near the robot's whose path ends most as this one does, if only one does."""
        parts = name.replace("\\", "/").rpartition("://")[2].lower().split("/")

        def shared(path: Path) -> int:
            pairs = zip(reversed(parts), (part.lower() for part in path.parts[::-1]), strict=False)
            return next((n for n, (a, b) in enumerate(pairs) if a != b), len(parts))

        for parent in Path(self.file).resolve().parents[:2]:
            found = [
                Path(folder, file)
                for folder, _, files in islice(os.walk(parent), _MOST_FOLDERS)
                for file in files
                if file.lower() == parts[-1]
            ]
            if found:
                best = [path for path in found if shared(path) == max(map(shared, found))]
                return best[0] if len(best) == 1 else None
        return None


def _listed(variable: str) -> list[str]:
    return [entry for entry in os.environ.get(variable, "").split(os.pathsep) if entry]


def _is_package(folder: Path, name: str) -> bool:
    with suppress(OSError, ValueError, ElementTree.ParseError):
        return (
            folder.name == name
            or ElementTree.parse(folder / "package.xml").findtext("name") == name
        )
    return False
