"""PyBullet, without the lines that it prints and the files that it needs."""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from monet_ros.bodies.meshes import with_files
from monet_ros.errors import InputError, MonetError

STDOUT, STDERR = 1, 2


@contextmanager
def silenced(descriptor: int) -> Iterator[None]:
    """Discard what C code prints. This affects every thread, so keep it short."""
    flush_c_streams = ctypes.CDLL(None).fflush
    sys.stdout.flush()
    flush_c_streams(None)
    kept = os.dup(descriptor)
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), descriptor)
        yield
    finally:
        flush_c_streams(None)
        os.dup2(kept, descriptor)
        os.close(kept)


class _Absent:
    """Stands in for PyBullet where it is not installed, so that only what needs it fails."""

    error = type("error", (Exception,), {})

    def __getattr__(self, name: str) -> Any:
        if name.isupper():
            return 0
        raise MonetError(
            "this needs PyBullet, which is not installed. pip cannot build it on macOS, but "
            "conda-forge has it. A `legged` robot needs it only for --video, --gui and as --physics"
        )


try:
    with silenced(STDERR):  # importing prints a banner
        import pybullet
        import pybullet_data
    PLANE = str(Path(pybullet_data.getDataPath()) / "plane.urdf")
except ModuleNotFoundError:
    pybullet, PLANE = _Absent(), ""


class BodyIndices(NamedTuple):
    """PyBullet's numbers for a body, and for its joints and links by name."""

    id: int
    joints: dict[str, int]
    links: dict[str, int]


def load_urdf(client: int, urdf: str, meshes: Mapping[str, str], **options: Any) -> BodyIndices:
    """Load a URDF from text, through a file with no name, which not even a kill leaves behind."""
    pybullet.setPhysicsEngineParameter(enableFileCaching=0, physicsClientId=client)
    with tempfile.TemporaryFile() as file, with_files(urdf, meshes) as complete:
        # It breaks a long line every 8 kB, even within a name or a number.
        file.write(complete.replace("><", ">\n<").encode())
        file.flush()
        file.seek(0)
        try:
            with silenced(STDOUT):
                path = f"/dev/fd/{file.fileno()}"
                body = pybullet.loadURDF(path, physicsClientId=client, **options)
        except pybullet.error:
            raise InputError(
                "PyBullet cannot load the robot's URDF. Check it with check_urdf"
            ) from None
    count = pybullet.getNumJoints(body, client)
    infos = [pybullet.getJointInfo(body, index, client) for index in range(count)]
    return BodyIndices(
        id=body,
        joints={info[1].decode(): info[0] for info in infos},
        links={info[12].decode(): info[0] for info in infos},
    )
