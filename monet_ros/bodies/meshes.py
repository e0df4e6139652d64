"""The meshes that a robot collides with, in a form that an archive can carry."""

import base64
import tempfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from monet_ros.errors import InputError
from monet_ros.limits import MOST_MESH_BYTES


def pack(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()


@contextmanager
def with_files(urdf: str, meshes: Mapping[str, str]) -> Iterator[str]:
    """The URDF, with its meshes in files that last as long as the context.

    It names no other file. A link that is drawn with a mesh that is not here shows its collision
    shape.
    """
    if "mesh" not in urdf:
        yield urdf
        return
    try:
        robot = ElementTree.fromstring(urdf)
    except ElementTree.ParseError as error:
        raise InputError(f"the robot's URDF is not XML: {error}") from None
    for link in robot.iter("link"):
        for shape in list(link):
            if any(mesh.get("filename") not in meshes for mesh in shape.iter("mesh")):
                link.remove(shape)
    with tempfile.TemporaryDirectory() as folder:
        room = MOST_MESH_BYTES
        for number, (name, packed) in enumerate(meshes.items()):
            path = Path(folder, f"{number}{Path(name).suffix[:5]}")
            room -= path.write_bytes(_unpack(packed, room))
            for mesh in robot.iter("mesh"):
                if mesh.get("filename") == name:
                    mesh.set("filename", str(path))
        yield ElementTree.tostring(robot, encoding="unicode")


def _unpack(packed: str, most_bytes: int) -> bytes:
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(packed), most_bytes + 1)
    except (zlib.error, ValueError):
        raise InputError("a mesh of the archive's robot is damaged. Copy it again") from None
    if len(content) > most_bytes:
        raise InputError(f"the robot's meshes pass the limit of {MOST_MESH_BYTES / 1e6:g} MB")
    return content
