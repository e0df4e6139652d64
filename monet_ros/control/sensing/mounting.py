"""How a real robot differs from its URDF: its servos' zeros and directions, and its IMU."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.control.sensing.readings import Imu
from monet_ros.errors import InputError, unknown_name

_SAME = np.eye(3)
_FIGURES: dict[str, tuple[Callable[[float], bool], str, str]] = {
    "zero_offsets": (lambda offset: abs(offset) <= math.tau, "radians", ", within a turn"),
    "directions": (lambda sign: abs(sign) == 1, "1 or -1", ""),
}


class Mounting:
    def __init__(
        self,
        joint_names: Sequence[str],
        link_axes: Mapping[str, Floats | None],
        imu_frame: str = "",
        zero_offsets: Mapping[str, float] | None = None,
        directions: Mapping[str, float] | None = None,
    ) -> None:
        """`link_axes` are in the root link's frame, with None for a link that gaits move.

        An offset is what a servo reads, and must be sent, at the URDF's zero. A direction of -1
        is a servo that turns against its joint's axis.
        """
        zeros = _checked("zero_offsets", zero_offsets, joint_names)
        signs = _checked("directions", directions, joint_names)
        self._offsets = np.array([zeros.get(name, 0.0) for name in joint_names])
        self._signs = np.array([signs.get(name, 1.0) for name in joint_names])
        self._joint_names, self._link_axes, self._imu_frame = joint_names, link_axes, imu_frame
        if self.unknown_frame():
            raise InputError(f"imu_frame: {unknown_name('link', imu_frame, link_axes)}")
        self.imu_axes()

    def default_to(self, imu_frame: str) -> None:
        """As a message's own frame does, unless one was given."""
        self._imu_frame = self._imu_frame or self._link(imu_frame) or ""

    def for_servos(self, targets: Floats) -> Floats:
        return self._signs * targets + self._offsets

    def from_servos(self, angles: Mapping[str, float]) -> Floats:
        """NaN for a joint that is left out."""
        return self.to_urdf(np.array([angles.get(name, math.nan) for name in self._joint_names]))

    def to_urdf(self, angles: Floats) -> Floats:
        return self._signs * (angles - self._offsets)

    def of_root(self, imu: Imu, frame: str = "") -> Imu:
        """What an IMU on the root link would have read."""
        if imu == Imu() or np.array_equal(axes := self.imu_axes(frame), _SAME):
            return imu
        turn, (orientation, spin, push) = Rotation.from_matrix(axes), imu
        return Imu(
            orientation
            and tuple((Rotation.from_quat(orientation) * turn.inv()).as_quat().tolist()),
            spin and tuple((axes @ spin).tolist()),
            push and tuple((axes @ push).tolist()),
        )

    def imu_axes(self, frame: str = "") -> Floats:
        """In the root link's frame, which also stands in for one that the URDF lacks."""
        link = self._link(self._imu_frame or frame)
        axes = _SAME if link is None else self._link_axes[link]
        if axes is None:
            raise InputError(
                f"the IMU's link {link} moves with a leg; set imu_frame to a link on the trunk"
            )
        return axes

    def unknown_frame(self, frame: str = "") -> str:
        """The IMU's, if the URDF lacks it."""
        frame = self._imu_frame or frame
        return "" if self._link(frame) else frame

    def _link(self, frame: str) -> str | None:
        """A frame may have a prefix, as in left/imu_link."""
        names = (frame, str(frame).rpartition("/")[2])
        return next((name for name in names if name in self._link_axes), None)


def _checked(
    key: str, figures: Mapping[str, float] | None, joints: Sequence[str]
) -> dict[str, float]:
    is_valid, unit, bounds = _FIGURES[key]
    if not isinstance(figures := {} if figures is None else figures, Mapping):
        raise InputError(f"{key} is {figures!r:.60}; give a mapping from joints to {unit}")
    for name, figure in figures.items():
        if name not in joints:
            raise InputError(f"{key}: {unknown_name('joint', name, joints)}")
        with suppress(TypeError):
            if is_valid(figure):
                continue
        raise InputError(f"{key}: {name} is {figure!r:.40}; give {unit}{bounds}")
    return {name: float(figure) for name, figure in figures.items()}
