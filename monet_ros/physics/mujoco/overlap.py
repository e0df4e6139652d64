"""Notices a leg inside the trunk. The model lets them pass, as the shapes of many files overlap."""

import itertools

import mujoco
import numpy as np

from monet_ros.physics.mujoco.world import MujocoWorld

_TRUNK_BODY = 2  # after the world and the ground


class TrunkOverlap:
    def __init__(self, world: MujocoWorld, tolerance: float) -> None:
        """Shapes that overlap in the present pose are left out, and so are the hips, and legs
        with a joint that is not driven: those would come to rest on a real trunk.
        """
        self._model, self._data, self._tolerance = world.model, world.data, tolerance
        parts, owners = world.assembly.parts, world.model.geom_bodyid
        limp = {part.leg for part in parts if part.strength < 0.5}
        links = [
            _TRUNK_BODY + 1 + place
            for place, part in enumerate(parts)
            if part.parent is not None and part.leg not in limp
        ]
        geoms = np.flatnonzero(owners == _TRUNK_BODY), np.flatnonzero(np.isin(owners, links))
        mujoco.mj_kinematics(self._model, self._data)
        pairs = [
            pair
            for pair in itertools.product(*(each.tolist() for each in geoms))
            if self._depth(*pair) <= 0
        ]
        self._pairs = np.array(pairs, dtype=int).reshape(-1, 2)
        self._reach = self._model.geom_rbound[self._pairs].sum(axis=1)

    def is_found(self) -> bool:
        centers = self._data.geom_xpos[self._pairs]
        near = self._pairs[np.linalg.norm(centers[:, 0] - centers[:, 1], axis=1) < self._reach]
        return any(self._depth(*pair) > self._tolerance for pair in near.tolist())

    def _depth(self, geom: int, other: int) -> float:
        return -float(mujoco.mj_geomDistance(self._model, self._data, geom, other, 0.0, None))
