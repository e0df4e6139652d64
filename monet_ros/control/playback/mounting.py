"""How a real robot differs from its URDF: where its servos' zeros are, and its IMU."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.tree import Tree
from monet_ros.control.playback.base import Playback
from monet_ros.control.sensing.readings import Imu
from monet_ros.errors import InputError, unknown_name


class Mounting:
    def __init__(
        self,
        playback: Playback,
        imu_frame: str = "",
        zero_offsets: Mapping[str, float] | None = None,
    ) -> None:
        """An offset is what a servo reads, and must be sent, at the URDF's zero."""
        self._zeros = _checked({} if zero_offsets is None else zero_offsets, playback.joint_names)
        self._offsets = np.array([self._zeros.get(name, 0.0) for name in playback.joint_names])
        self._frames, self._imu_frame = _frames(playback), imu_frame
        self.unknown_frame = ""
        """That of the last IMU reading, if the URDF lacks it. It is taken for the root link's."""
        if imu_frame and self._link(imu_frame) is None:
            raise InputError(f"imu_frame: {unknown_name('link', imu_frame, self._frames)}")
        self.of_root(Imu())

    def for_servos(self, targets: Floats) -> Floats:
        return targets + self._offsets

    def from_servos(self, angles: Mapping[str, float]) -> dict[str, float]:
        return {name: angle - self._zeros.get(name, 0.0) for name, angle in angles.items()}

    def of_root(self, imu: Imu, frame: str = "") -> Imu:
        """What an IMU on the root link would have read."""
        link = self._link(frame := self._imu_frame or frame)
        self.unknown_frame = "" if link else frame
        if link is None:
            return imu
        if (axes := self._frames[link]) is None:
            raise InputError(
                f"the IMU's link {link} moves with a leg; set imu_frame to a link on the trunk"
            )
        if np.array_equal(axes, np.eye(3)):
            return imu
        turn, (orientation, spin) = Rotation.from_matrix(axes), imu
        return Imu(
            orientation
            and tuple((Rotation.from_quat(orientation) * turn.inv()).as_quat().tolist()),
            spin and tuple((axes @ spin).tolist()),
        )

    def _link(self, frame: str) -> str | None:
        """A frame may have a prefix, as in left/imu_link."""
        names = (frame, str(frame).rpartition("/")[2])
        return next((name for name in names if name in self._frames), None)


def _checked(offsets: Mapping[str, float], joints: list[str]) -> dict[str, float]:
    if not isinstance(offsets, Mapping):
        raise InputError(f"zero_offsets is {offsets!r:.60}; give a mapping from joints to radians")
    for name, offset in offsets.items():
        if name not in joints:
            raise InputError(f"zero_offsets: {unknown_name('joint', name, joints)}")
        with suppress(TypeError):
            if abs(offset) <= math.tau:
                continue
        raise InputError(f"zero_offsets: {name} is {offset!r:.40}; give radians, within a turn")
    return {name: float(offset) for name, offset in offsets.items()}


def _frames(playback: Playback) -> dict[str, Floats | None]:
    """Each link's axes in the root link's frame; None for one that gaits move."""
    try:
        tree = Tree(playback.urdf())
    except InputError:  # PyBullet takes more than we do, and older archives rely on it
        return {}
    moved = set(playback.joint_names[: playback.moved_joints])
    return {
        link: None if moved.intersection(tree.path(link)) else pose[:3, :3]
        for link, pose in tree.poses(playback.named(playback.rest)).items()
    }
