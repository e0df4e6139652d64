"""What is believed of the figures before any log: like servos are alike, to a degree."""

from collections.abc import Mapping

import numpy as np
from scipy.linalg import block_diag

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import LONGEST_DELAY, Body
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.logs.calibration.experiment import Figures

SPREADS = 0.02, 0.08, 0.3
"""Between joints, relative to a figure's scale."""

_SHARED = {"torque": 0.5, "stiffness": 0.7, "armature": 2.0, "friction": 2.0}
_PLAY, _MOST_PLAY, _MASS_SIGMA = 0.02, 0.3, 0.02


class Prior:
    def __init__(self, body: Body, guess: Figures, is_told: Mapping[str, Mask]) -> None:
        """`is_told` marks the hinges whose stiffness or damping is known."""
        law, everywhere = guess.law, np.ones(len(body.hinges))
        viscous = np.maximum(law.damping + law.drag, 0.01 * law.stiffness) / 2
        armature = np.maximum(law.armature, 1e-4 * law.stiffness)
        friction = np.maximum(law.friction, 0.005 * law.torque)
        scales = law._replace(damping=2 * viscous, drag=viscous, armature=armature)
        self._scales = scales._replace(friction=friction, backlash=_PLAY * everywhere)
        self.guess, self.scale = guess.vector, Figures(self._scales, 0.02, 1).vector
        # Short of saturation, logs show only the sum of damping and drag, so one of them stays.
        fits_drag = is_told["damping"] | (law.damping == 0)
        free = ServoLaw(*[everywhere] * len(law))._replace(
            stiffness=np.where(is_told["stiffness"], 0.0, 1.0)
        )
        self.is_free = Figures(free._replace(damping=~fits_drag, drag=fits_drag), 1, 1).vector > 0
        least = ServoLaw(*[0 * everywhere] * len(law))
        least = least._replace(torque=law.torque / 20, stiffness=law.stiffness / 20)
        most = ServoLaw(*(50 * np.array(self._scales)))._replace(backlash=_MOST_PLAY * everywhere)
        self.lower = Figures(least, 0, 0.5).vector
        self.upper = Figures(most, LONGEST_DELAY, 2).vector
        levels = np.concatenate([np.arange(len(leg.hinges)) for leg in body.legs])
        figures = np.transpose([law.torque, law.armature, law.friction])
        self._is_alike = np.isclose(figures[:, None], figures, rtol=0.02).all(axis=2)
        self._is_level = self._is_alike & (levels[:, None] == levels)

    def covariance(self, spreads: Floats) -> Floats:
        """In units of `scale`. `spreads` is (figures, 2): along a leg, and between legs."""
        same = np.eye(len(self._is_alike))
        blocks = [
            _SHARED.get(name, 1.0) ** 2 * self._is_alike + along**2 * self._is_level + own**2 * same
            for name, (along, own) in zip(ServoLaw._fields, spreads, strict=True)
        ]
        return block_diag(*blocks, 3.0**2, _MASS_SIGMA**2)
