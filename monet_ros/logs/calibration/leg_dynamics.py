"""The legs' equations of motion along a recorded path, for all of its samples at once."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.kinematics import UP, ForwardKinematics, times
from monet_ros.physics.assembled import STEP


def rate(values: Floats) -> Floats:
    """Along the steps of (segments, steps, ...)."""
    return np.gradient(values, STEP, axis=1)


class LegDynamics:
    """Of the links alone, without servos. Arrays are (segments, steps, ...)."""

    def __init__(self, body: Body, trunks: Floats, angles: Floats) -> None:
        skeleton, shape = Skeleton.of(body), angles.shape[:2]
        kinematics = ForwardKinematics(skeleton)
        frames, origins = (
            np.moveaxis(each[:-1], 0, 1).reshape(*shape, len(each) - 1, *each.shape[2:])
            for each in kinematics.frames(trunks.reshape(-1, 3, 3), np.concatenate(angles).T)
        )
        self.legs = [slice(*ends) for ends in zip(body.firsts, body.firsts[1:], strict=False)]
        self._masses, self._origins = skeleton.mass[0, :-1], origins
        self._axes = times(frames, skeleton.axis[0])
        self._centers = origins + times(frames, skeleton.center[0, :-1])
        self._inertias = frames @ skeleton.inertia[0, :-1] @ frames.swapaxes(-1, -2)
        turning = rate(trunks) @ trunks.swapaxes(-1, -2)
        self._trunk_spin, self._speeds = turning[..., (2, 0, 1), (1, 2, 0)], rate(angles)
        self.feet = origins[:, :, body.lasts] + times(frames[:, :, body.lasts], skeleton.foot[0])
        """Their centres, about the trunk's origin and in the world's axes."""
        moment = (
            self._masses @ self._centers + skeleton.mass[0, -1] * trunks @ skeleton.center[0, -1]
        )
        self.swaying = rate(rate(moment))
        """The force that accelerates the links about that origin."""

    def torques(self) -> Floats:
        """That the motion takes with the feet in the air, and the trunk's origin at rest."""
        forces = self._masses[:, None] * (rate(rate(self._centers)) + GRAVITY * UP)
        found = []
        for leg in self.legs:
            sliding, turning = self._link_jacobians(leg)
            spins = self._trunk_spin[:, :, None] + times(turning, self._speeds[:, :, None, leg])
            moments = rate(times(self._inertias[:, :, leg], spins))
            found.append(
                np.einsum("stlxh,stlx->sth", sliding, forces[:, :, leg])
                + np.einsum("stlxh,stlx->sth", turning, moments)
            )
        return np.concatenate(found, axis=-1)

    def of_trunk_acceleration(self) -> Floats:
        """(..., hinges, 3): what more each m/s² of the trunk's origin takes."""
        levers = (
            np.einsum("stlxh,l->sthx", self._link_jacobians(leg)[0], self._masses[leg])
            for leg in self.legs
        )
        return np.concatenate(list(levers), axis=2)

    def mass_matrix(self, leg: slice) -> Floats:
        sliding, turning = self._link_jacobians(leg)
        moving = self._masses[leg, None, None] * sliding.swapaxes(-1, -2) @ sliding
        return (moving + turning.swapaxes(-1, -2) @ self._inertias[:, :, leg] @ turning).sum(axis=2)

    def foot_jacobian(self, number: int, radius: float) -> Floats:
        """(..., 3, hinges of that leg), of the foot's lowest point."""
        leg, sole = self.legs[number], self.feet[:, :, number, None] - radius * UP
        return np.cross(self._axes[:, :, leg], sole - self._origins[:, :, leg]).swapaxes(-1, -2)

    def _link_jacobians(self, leg: slice) -> tuple[Floats, Floats]:
        """(..., links, 3, hinges): how each hinge moves each link's centre, and turns it."""
        is_beyond = np.tri(leg.stop - leg.start)[..., None]
        axes = self._axes[:, :, None, leg] * is_beyond
        arms = self._centers[:, :, leg, None] - self._origins[:, :, None, leg]
        return np.cross(axes, arms).swapaxes(-1, -2), axes.swapaxes(-1, -2)
