"""The frame of a URDF's root link. PyBullet's "base" is that link's inertial frame instead."""

from monet_ros.physics.bullet.client import pybullet
from monet_ros.physics.pose import Quaternion, Vector

_BASE = -1
_SAME_FRAME = ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0))


class RootLink:
    def __init__(self, client: int, body: int) -> None:
        self._client, self._body = client, body
        inertial = pybullet.getDynamicsInfo(body, _BASE, client)[3:5]
        self.center: Vector = inertial[0]
        """Of its mass, in its own frame."""
        # PyBullet multiplies frames in single precision, which would move the published scores.
        self._inertial = None if inertial == _SAME_FRAME else inertial

    def pose(self) -> tuple[Vector, Quaternion]:
        position, orientation = pybullet.getBasePositionAndOrientation(self._body, self._client)
        if not self._inertial:
            return position, orientation
        back = pybullet.invertTransform(*self._inertial)
        offset, turned = pybullet.multiplyTransforms(_SAME_FRAME[0], orientation, *back)
        x, y, z = (a + b for a, b in zip(position, offset, strict=True))
        return (x, y, z), orientation if self._inertial[1] == _SAME_FRAME[1] else turned

    def place(self, position: Vector, orientation: Quaternion) -> None:
        if self._inertial:
            position, orientation = pybullet.multiplyTransforms(
                position, orientation, *self._inertial
            )
        pybullet.resetBasePositionAndOrientation(self._body, position, orientation, self._client)
