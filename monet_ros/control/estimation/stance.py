"""How the trunk moves over the feet that bear it, for several samples at once."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.kinematics import UP, ForwardKinematics, cross

_LOWEST = 0.048  # in units of leg length: the band over the lowest foot in which others may be down
_SLIP, _ROUNDS = 0.04, 3  # in √(g · leg length)
_HALF_TRUST = 0.6  # the weight of the feet at which they count as much as the last velocity


class StanceMotion:
    def __init__(self, body: Body, faults: Faults) -> None:
        skeleton = Skeleton.of(body).damaged(faults.rows(None))
        self._kinematics, self._faults = ForwardKinematics(skeleton), faults
        self._law, self._radii = skeleton.servo_law(0), skeleton.foot_radius[0]
        self._firsts, self._length = body.firsts[:-1], body.leg_length
        self._even_share = GRAVITY * body.mass / len(body.legs)
        self._speed = np.sqrt(GRAVITY * body.leg_length)
        self._is_driven = ~(faults.locked | faults.lost)
        is_unfit = np.logical_or.reduceat(~self._is_driven | (faults.strength < 0.3), self._firsts)
        self._is_unfit, self._is_gone = is_unfit, faults.lost[body.lasts - 1]

    def moves(
        self, gaps: Floats, ups: Floats, turns: Floats, angles: Floats, targets: Floats
    ) -> tuple[Floats, Floats]:
        """Between each two samples: metres ahead and to the left, and the legs' own idea of the
        turn; and from 0 to 1, how surely some foot was down. `turns` are the IMU's, or NaN.
        """
        is_read = np.isfinite(angles)
        angles = np.where(
            is_read, angles, np.where(self._faults.locked, self._faults.angle, targets)
        )
        feet, origins, axes = self._kinematics.feet(_levelling(ups), angles)
        columns = cross(axes, feet[:, self._kinematics.leg_of] - origins)
        feet_now, speeds = (feet[1:] + feet[:-1]) / 2, np.diff(angles, axis=0) / gaps[:, None]
        errors = (targets - angles)[1:] / 2 + (targets - angles)[:-1] / 2
        torques = self._law.joint_torque(errors, speeds, self._faults.strength) * self._is_driven
        loads = self._loads((columns[1:] + columns[:-1]) / 2, torques)

        # A round foot rolls, so its centre moves even while it grips.
        of_hinges = (axes[1:] + axes[:-1]) / 2 * np.diff(angles, axis=0)[..., None]
        rolls = (
            np.add.reduceat(of_hinges, self._firsts, axis=1) + np.cross(ups[1:], ups[:-1])[:, None]
        )
        shifts = cross(rolls, UP) * self._radii[:, None] - np.diff(feet, axis=0)

        heights = feet_now[..., 2] - self._radii + 1e3 * self._is_gone
        above = (heights - heights.min(axis=1, keepdims=True)) / (_LOWEST * self._length)
        has_loads = np.logical_and.reduceat(is_read[1:], self._firsts, axis=1) & ~self._is_unfit
        # Bounded, as a few milliseconds of unknown delay make a swinging foot seem heavily loaded.
        bearing = 2 * (loads - 1).clip(0, 1) * has_loads / (1 + above**2)
        weights = np.exp(-(above**2)) + bearing
        moves, slips = self._fit(shifts, feet_now, weights, turns)
        by_legs = moves[:, 2]  # before the feet that disagree with the IMU are set aside
        for _ in range(_ROUNDS):
            slips = np.linalg.norm(slips, axis=-1) / (_SLIP * self._speed * gaps[:, None])
            moves, slips = self._fit(shifts, feet_now, weights / (1 + slips**2), turns)
        moves[:, 2] = np.where(np.isnan(turns), moves[:, 2], by_legs)
        return moves, (total := weights.sum(axis=1)) / (total + _HALF_TRUST)

    def _loads(self, columns: Floats, torques: Floats) -> Floats:
        """Each foot's, as a multiple of an even share of the weight, by statics alone."""
        normal = np.add.reduceat(columns[..., None] * columns[..., None, :], self._firsts, axis=1)
        pushes = np.add.reduceat(columns * torques[..., None], self._firsts, axis=1)
        damping = (0.1 * self._length) ** 2 * np.eye(3)
        return -np.linalg.solve(normal + damping, pushes[..., None])[..., 2, 0] / self._even_share

    def _fit(
        self, shifts: Floats, feet: Floats, weights: Floats, turns: Floats
    ) -> tuple[Floats, Floats]:
        """The trunk's move that best explains the feet's `shifts`, and what is left of those."""
        weights = (weights / (weights.sum(axis=1, keepdims=True) + 1e-12))[..., None]
        swept = cross(feet, UP)  # the shift that a radian to the left would take away
        mean_shift, mean_swept = (
            (weights * each).sum(axis=1, keepdims=True) for each in (shifts, swept)
        )
        apart, levers = shifts - mean_shift, swept - mean_swept
        spread = (weights * levers * levers).sum(axis=(1, 2)) + (0.1 * self._length) ** 2
        by_legs = -(weights * levers * apart).sum(axis=(1, 2)) / spread
        turned = np.where(np.isnan(turns), by_legs, turns)[:, None, None]
        move = (mean_shift + turned * mean_swept)[:, 0]
        return np.column_stack([move[:, :2], by_legs]), apart + turned * levers


def _levelling(ups: Floats) -> Floats:
    """(samples, 3, 3): the trunk's axes as columns, in a level frame that faces as it does."""
    ahead = np.array([1.0, 0, 0]) - ups[:, :1] * ups
    ahead /= np.linalg.norm(ahead, axis=1, keepdims=True) + 1e-9
    return np.stack([ahead, cross(ups, ahead), ups], axis=1)
