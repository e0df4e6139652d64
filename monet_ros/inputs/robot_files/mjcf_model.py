"""Has MuJoCo compile a user's MJCF, within the limits and in the encodings that a URDF has."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, tostring

from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bodies.reading.notes import listed
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.packages import Packages
from monet_ros.inputs.robot_files.xacro_limits import time_limit
from monet_ros.inputs.robot_files.xacro_patches import read_text
from monet_ros.limits import (
    MOST_LINKS,
    MOST_MESH_BYTES,
    MOST_MESH_SECONDS,
    MOST_SHAPES,
    MOST_URDF_BYTES,
    MOST_URDF_DEPTH,
)

# These say nothing of a robot's body, and may ask for any amount of memory or for other files.
_LEFT_OUT = (
    "size",
    "visual",
    "statistic",
    "sensor",
    "custom",
    "texture",
    "layer",
    "skin",
    "hfield",
)
_UNREADABLE = ("composite", "flexcomp", "flex", "plugin", "attach", "model")
_SPECK = "0 0 0 1e-3 0 0 0 1e-3 0 0 0 1e-3"


class CompiledMjcf(NamedTuple):
    model: Any
    """A `mujoco.MjModel`."""
    mesh_files: dict[str, str]
    """By a mesh's name, the path of its file from the robot's, if its frame is the file's."""
    sources: set[str]
    doubts: list[str]


def compile_mjcf(root: Element, packages: Packages) -> CompiledMjcf:
    import mujoco

    sources: set[str] = set()
    _include(root, Path(packages.file), Path(packages.file).parent, sources, depth=0)
    _check_size(root)
    _leave_out_what_is_no_body(root)
    mesh_files, missing = _find_meshes(root, packages, sources)
    mujoco.set_mju_user_warning(lambda _: None)  # or it leaves a log in the working folder
    try:
        with time_limit(MOST_MESH_SECONDS):
            model = mujoco.MjModel.from_xml_string(tostring(root, encoding="unicode"))
    except (ValueError, mujoco.FatalError) as error:
        cause = " ".join(str(error).split(", line")[0].replace("\n", ". ").split())
        raise InputError(f"MuJoCo refuses it: {cause.removeprefix('Error: '):.400}") from None
    weighed_by_shapes = any(
        body.find("inertial") is None and body.find("geom") is not None
        for body in root.iter("body")
    )
    doubt = f"{listed(missing)} cannot be read, and a body's mass may be that of its shapes"
    return CompiledMjcf(
        model, mesh_files, sources, [doubt] if missing and weighed_by_shapes else []
    )


def _include(root: Element, path: Path, home: Path, sources: set[str], depth: int) -> None:
    if depth > MOST_URDF_DEPTH:
        raise InputError(f"its includes nest past the limit of {MOST_URDF_DEPTH}")

    def contents(tag: Element) -> Iterator[Element]:
        places = [folder / tag.get("file", "") for folder in (home, path.parent)]
        if not (file := next(filter(os.path.isfile, places), None)):
            raise InputError(f"it needs {tag.get('file', ''):.300}, which is not there")
        if (name := os.path.relpath(file)) in sources:
            raise InputError(f"it includes {file.name} twice, or without end")
        sources.add(name)
        if sum(Path(source).stat().st_size for source in sources) > MOST_URDF_BYTES:
            raise InputError(f"it expands past the limit of {MOST_URDF_BYTES / 1e6:g} MB")
        included = parse_xml(read_text(file), file.name)
        _include(included, file, home, sources, depth + 1)
        yield from included

    for parent in [tag for tag in root.iter() if tag.find("include") is not None]:
        parent[:] = [
            new for tag in parent for new in (contents(tag) if tag.tag == "include" else [tag])
        ]


def _check_size(root: Element) -> None:
    counts, waiting = {"body": 0.0, "geom": 0.0, "replicate": 0.0}, [(root, 1.0, 0)]
    while waiting:
        tag, copies, depth = waiting.pop()
        if depth > MOST_URDF_DEPTH:
            raise InputError(f"it nests its tags past the limit of {MOST_URDF_DEPTH}")
        if tag.tag in _UNREADABLE:
            raise InputError(f"its <{tag.tag}> cannot be read. Give one rigid robot, in one model")
        if tag.tag == "replicate":
            with suppress(ValueError):  # MuJoCo says what is wrong
                copies *= max(1, abs(float(tag.get("count", 1))))
        counts[tag.tag] = counts.get(tag.tag, 0) + copies
        waiting += [(child, copies, depth + 1) for child in tag]
    for name, most in (("body", MOST_LINKS), ("geom", MOST_SHAPES), ("replicate", MOST_SHAPES)):
        if counts[name] > most or math.isnan(counts[name]):
            raise InputError(f"its <{name}> tags pass the limit of {most:,}")


def _leave_out_what_is_no_body(root: Element) -> None:
    for tag in list(root.iter()):
        tag[:] = [
            child for child in tag if child.tag not in _LEFT_OUT and "hfield" not in child.attrib
        ]
        if tag.tag in ("material", "light"):
            tag.attrib.pop("texture", None)


def _find_meshes(
    root: Element, packages: Packages, sources: set[str]
) -> tuple[dict[str, str], list[str]]:
    """A speck stands in for one that is missing, as its shapes may be for show alone."""
    settings = {key: text for tag in root.findall("compiler") for key, text in tag.items()}
    folder, files, missing = settings.get("meshdir", settings.get("assetdir", "")), {}, []
    for compiler in root.findall("compiler"):
        compiler.attrib.pop("strippath", None)
    for mesh in root.findall("asset/mesh"):
        if mesh.get("builtin"):
            raise InputError("its built-in meshes cannot be read. Give a mesh's file, or a shape")
        if (file := mesh.attrib.pop("file", None)) is None:
            continue
        file = Path(file).name if settings.get("strippath") == "true" else file
        name, relative = mesh.attrib.setdefault("name", Path(file).stem), str(Path(folder, file))
        if not {"refpos", "refquat"} & mesh.attrib.keys() and not file.lower().endswith(".msh"):
            files[name] = relative
        path = packages.mesh(relative) or packages.misplaced_mesh(relative)
        if path and path.stat().st_size <= MOST_MESH_BYTES:
            mesh.set("file", str(path.absolute()))
            sources.add(os.path.relpath(path))
        else:
            mesh.attrib = {"name": name, "vertex": _SPECK, "scale": mesh.get("scale", "1 1 1")}
            missing.append(file)
    return files, missing
