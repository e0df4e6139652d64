"""Pictures of a robot alone, by PyBullet's software renderer, which needs no display."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monet_ros.arrays import Floats
from monet_ros.gaits.tables.robot import Robot
from monet_ros.physics.bullet.client import load_urdf, pybullet
from monet_ros.physics.pose import Frame

_LIGHT = (0.5, -1.0, 1.6)


class View(NamedTuple):
    eye: Floats
    target: Floats
    degrees: float
    """The field of view, from top to bottom."""
    size: tuple[int, int]
    """Width and height in pixels."""
    up: tuple[float, float, float] = (0.0, 0.0, 1.0)


class Camera:
    """Poses a robot as it was recorded, with no physics."""

    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._client = pybullet.connect(pybullet.DIRECT)
        self._task: dict[str, float] | None = None

    def close(self) -> None:
        pybullet.disconnect(self._client)

    def picture(self, frame: Frame, view: View) -> NDArray[np.uint8]:
        """RGBA pixels (height, width, 4), transparent wherever the robot is not."""
        self._pose(frame)
        width, height = view.size
        distance = float(np.linalg.norm(view.eye - view.target))
        _, _, colors, _, bodies = pybullet.getCameraImage(
            width,
            height,
            pybullet.computeViewMatrix(view.eye, view.target, view.up),
            pybullet.computeProjectionMatrixFOV(
                view.degrees, width / height, distance / 10, distance * 10
            ),
            lightDirection=_LIGHT,
            lightAmbientCoeff=0.6,
            lightDiffuseCoeff=0.5,
            lightSpecularCoeff=0.0,
            renderer=pybullet.ER_TINY_RENDERER,
            physicsClientId=self._client,
        )
        pixels = np.array(colors, dtype=np.uint8).reshape(height, width, 4)
        pixels[..., 3] = (np.reshape(bodies, (height, width)) >= 0) * np.uint8(255)
        return pixels

    def _pose(self, frame: Frame) -> None:
        if self._task != frame.task:
            self._task = dict(frame.task)
            pybullet.resetSimulation(physicsClientId=self._client)
            self._body = load_urdf(self._client, self._robot.urdf(frame.task), self._robot.meshes)
        pybullet.resetBasePositionAndOrientation(
            self._body.id, frame.position, frame.orientation, self._client
        )
        for name, angle in zip(self._robot.joint_names, frame.joint_positions, strict=True):
            if name in self._body.joints:
                pybullet.resetJointState(
                    self._body.id, self._body.joints[name], angle, physicsClientId=self._client
                )
