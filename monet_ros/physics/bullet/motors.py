"""The servo law, in terms of PyBullet's motors, which hold a speed with a limited torque."""

from collections.abc import Sequence

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import Part


class Motors:
    """Each is given the law's torque, and aimed at the speed at which that torque would vanish.

    So no step overshoots, however light the link.
    """

    def __init__(self, parts: Sequence[Part]) -> None:
        strength = np.array([part.strength for part in parts])

        def column(field: str) -> Floats:
            return np.array([getattr(part.hinge.servo, field) for part in parts])

        self._stiffness, self._damping, self._torque = (
            strength * column(field) for field in ("stiffness", "damping", "torque")
        )
        self._drag, self._friction = column("drag"), column("friction")
        self._no_load_speed = (self._torque - self._friction) / self._drag.clip(min=1e-9)

    def torques(self, errors: Floats, speeds: Floats) -> Floats:
        """Before drag and friction."""
        wanted = self._stiffness * errors - self._damping * speeds
        return np.minimum(np.maximum(wanted, -self._torque), self._torque)

    def aims(self, errors: Floats, speeds: Floats, step: float) -> tuple[Floats, Floats]:
        """The speed and the most torque of each motor for one step."""
        # With no damping that speed is endless, so it is at most what closes the error in a step.
        resistance = np.maximum(self._damping + self._drag, self._stiffness * step + 1e-12)
        pull = self._stiffness * np.abs(errors) - self._friction
        aims = np.sign(errors) * np.minimum(pull / resistance, self._no_load_speed).clip(min=0)
        net = self.torques(errors, speeds) - self._drag * speeds - self._friction * np.sign(speeds)
        return aims, np.maximum(np.abs(net), (aims == 0) * self._friction)
