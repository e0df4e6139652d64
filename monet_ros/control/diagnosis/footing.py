"""Finds a short leg: step after step, its foot seems to stand below the ground of the others."""

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.control.diagnosis.limbs import Posture

_MEMORY_LEGS = 6.0
"""Of travel. It takes many footholds for the bumps to even out."""
_USUAL_SLOPE, _FOOTHOLD = 0.04, 0.012  # standard deviations; the second in legs, over that travel
_LEAST_LEVERAGE = 0.003
_IDLE = 0.15  # of the usual leg's use


class Footing:
    def __init__(self, leg_length: float, shares: Floats) -> None:
        """`shares` are the believed lengths of the last links."""
        self._length, self._shares = leg_length, shares
        self._travel, self._use = 0.0, np.zeros(len(shares))
        # Means of the products of the slope's two columns, each leg's, and the feet's heights.
        self._products = np.zeros((len(shares) + 3, len(shares) + 3))

    def add(self, posture: Posture, loads: Floats, metres: float) -> None:
        """A leg whose load is 0 is left out."""
        weights = (loads * len(loads) - 0.5).clip(0, 1)
        if not (metres and weights.any()):
            return
        nose = posture.trunk[:2, 0] / np.hypot(*posture.trunk[:2, 0])
        places = posture.feet[:, :2] @ np.array([nose, [-nose[1], nose[0]]]).T
        rises = np.diag(-posture.shins[:, 2] / self._shares)
        columns = np.column_stack([places, rises, posture.feet[:, 2]]) / self._length
        columns -= weights @ columns / weights.sum()
        travel = metres / self._length
        rate = travel / (travel + _MEMORY_LEGS)
        self._products += rate * ((weights * columns.T) @ columns - self._products)
        self._use += rate * (weights - self._use)
        self._travel += travel

    def idle(self) -> Mask:
        """The legs that have hardly borne any weight."""
        return (self._use < _IDLE * np.median(self._use)) & (self._travel > _MEMORY_LEGS)

    def changes(self) -> tuple[Floats, Floats]:
        """For each leg, were it alone at fault: the change in its share, and how well that fits.

        The change holds whatever the slope. The fit prefers level ground, which tells a leg from
        the one across from it.
        """
        legs = len(self._shares)
        if self._travel < 0.9 * _MEMORY_LEGS:
            return np.zeros(legs), np.zeros(legs)
        (pulls, sizes), (level_pulls, level_sizes) = map(
            self._apart_from_slope, (1e3, _USUAL_SLOPE)
        )
        return np.where(sizes > _LEAST_LEVERAGE, pulls / (sizes + 1e-9), 0), level_pulls**2 / (
            level_sizes + 1e-9
        )

    def _apart_from_slope(self, slope_doubt: float) -> tuple[Floats, Floats]:
        products = self._products
        of_slope = products[:2, :2] + (_FOOTHOLD / slope_doubt) ** 2 * np.eye(2)
        rest = products[2:, 2:] - products[2:, :2] @ np.linalg.solve(of_slope, products[:2, 2:])
        return rest[-1, :-1], rest.diagonal()[:-1]
