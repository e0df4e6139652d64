"""Estimates leg lengths: step after step, a short leg's foot seems to be under the ground."""

import math

import numpy as np

from monet_ros.arrays import Floats, Mask, clipped
from monet_ros.control.estimation.kinematics import LinkPoses
from monet_ros.control.estimation.small_matrices import add_to_diagonal, solve_definite

_WINDOW_LEGS = 6.0
"""Leg lengths of travel. It takes many footholds for the bumps to even out."""
_SLOPE_SIGMA = 0.04
_FOOTHOLD_SIGMA = 0.012  # in units of leg length, over that travel
_LEAST_VARIANCE = 0.003
_ROUGHEST = 0.045  # leg lengths, rms. Bumps leave 0.02 to 0.04, and stairs 0.07 and more
_RAMP = 0.22  # a rise for each metre
_SUNK, _OFTEN = 0.04, 0.2  # leg lengths; and a share of the way
_IDLE = 0.15  # of the usual leg's use


class LegLengthEstimator:
    def __init__(self, leg_length: float, shares: Floats) -> None:
        """`shares` are the believed lengths of the last links."""
        self._length, self._shares = leg_length, shares
        self._of_shins = np.diag(-1 / shares)
        self._travel, (self._use, self._sunk) = 0.0, np.zeros((2, len(shares)))
        # Means of the products of the slope's two columns, each leg's, and the feet's heights.
        self._products = np.zeros((len(shares) + 3, len(shares) + 3))

    def add(self, poses: LinkPoses, loads: Floats, metres: float) -> None:
        """A leg whose load is 0 is left out."""
        weights = clipped(loads * len(loads) - 0.5, 0, 1)
        if not (metres and weights.any()):
            return
        yaw = math.atan2(poses.trunk[1, 0], poses.trunk[0, 0])
        cosine, sine = math.cos(yaw), math.sin(yaw)
        places = poses.feet[:, :2] @ np.array([[cosine, -sine], [sine, cosine]])
        rises = self._of_shins * poses.shins[:, 2]
        columns = np.concatenate([places, rises, poses.feet[:, 2:]], axis=1) / self._length
        columns -= weights @ columns / weights.sum()
        travel = metres / self._length
        rate = travel / (travel + _WINDOW_LEGS)
        self._products += rate * ((weights * columns.T) @ columns - self._products)
        self._use += rate * (weights - self._use)
        self._sunk += rate * ((columns[:, -1] < -_SUNK) * (weights == 0) - self._sunk)
        self._travel += travel

    def is_on_steps(self) -> bool:
        """Whether no plane fits the last footholds, whichever leg is taken to be short."""
        rest = self._apart_from_slope(1e3)
        explained = rest[-1, :-1] ** 2 / (rest.diagonal()[:-1] + 1e-9)
        filled = -math.expm1(-self._travel / _WINDOW_LEGS)
        return bool(rest[-1, -1] - explained.max() > filled * _ROUGHEST**2)

    def idle(self) -> Mask:
        """The legs that have hardly borne any weight, though their feet seemed to be under the
        ground. On a ramp, that is no sign of anything.
        """
        is_telling = self._travel > _WINDOW_LEGS and math.hypot(*self._slopes(1e3)[:, -1]) < _RAMP
        return (self._use < _IDLE * np.median(self._use)) & (self._sunk > _OFTEN) & is_telling

    def changes(self) -> tuple[Floats, Floats]:
        """For each leg, were it alone at fault: the change in its share, and how well that fits.

        The change holds whatever the slope. The fit prefers level ground, which tells a leg from
        the one across from it.
        """
        legs = len(self._shares)
        if self._travel < 0.9 * _WINDOW_LEGS:
            return np.zeros(legs), np.zeros(legs)
        (correlations, variances), (level_correlations, level_variances) = (
            (rest[-1, :-1], rest.diagonal()[:-1])
            for rest in map(self._apart_from_slope, (1e3, _SLOPE_SIGMA))
        )
        return np.where(
            variances > _LEAST_VARIANCE, correlations / (variances + 1e-9), 0
        ), level_correlations**2 / (level_variances + 1e-9)

    def _apart_from_slope(self, slope_sigma: float) -> Floats:
        """The products of the legs' columns and of the heights."""
        return self._products[2:, 2:] - self._products[2:, :2] @ self._slopes(slope_sigma)

    def _slopes(self, sigma: float) -> Floats:
        """(2, legs + 1): those that best fit each leg's column, and last the heights."""
        of_slope = add_to_diagonal(self._products[:2, :2].copy(), (_FOOTHOLD_SIGMA / sigma) ** 2)
        return solve_definite(of_slope, self._products[:2, 2:])
