"""The torque that a servo gives: the one definition, against which each simulator is tested.

    τ = s · clip(kp · e − kd · q̇, ±torque) − drag · q̇ − friction · sign(q̇)

Here s is the joint's strength, kp is `stiffness` and kd is `damping`. The error e is target − q
after a dead zone of half the `backlash` each way.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, within
from monet_ros.bodies.servos import Servo

MOST_HEAT_LOAD = 2.5
_LOAD_AT_RATING = 0.8  # at which a search gives up speed rather than heat a servo further


class ServoLaw(NamedTuple):
    """Each field is (..., joints). An `error` is the target less the angle."""

    torque: Floats
    stiffness: Floats
    damping: Floats
    drag: Floats
    armature: Floats
    """Added to the joint's inertia, so it is in none of the torques below."""
    friction: Floats
    backlash: Floats

    @classmethod
    def of(cls, servos: Sequence[Servo]) -> "ServoLaw":
        return cls._make(
            np.array([getattr(servo, name) for servo in servos], dtype=float)
            for name in cls._fields
        )

    def weakened(self, strength: Floats | float) -> "ServoLaw":
        """With the strength multiplied in, as simulators take it. The gears resist as before."""
        return self._replace(
            torque=strength * self.torque,
            stiffness=strength * self.stiffness,
            damping=strength * self.damping,
        )

    def beyond_backlash(self, error: Floats) -> Floats:
        """What is left of an error once the play is taken up."""
        return error - within(error, self.backlash / 2)

    def motor_torque(self, error: Floats, speed: Floats) -> Floats:
        """A saturating PD controller's, at full strength."""
        wanted = self.stiffness * self.beyond_backlash(error) - self.damping * speed
        return within(wanted, self.torque)

    def resistance(self, speed: Floats, sliding_speed: float = 0.0) -> Floats:
        """Viscous and Coulomb friction. Within ±`sliding_speed`, the latter is a ramp."""
        sign = within(speed / sliding_speed, 1) if sliding_speed else np.sign(speed)
        return self.drag * speed + self.friction * sign

    def heating_torque(self, motor_torque: Floats, speed: Floats) -> Floats:
        """That of the current in its windings. The drag is mostly back-EMF, which lessens it."""
        return motor_torque - self.drag * speed

    def joint_torque(self, error: Floats, speed: Floats, strength: Floats | float) -> Floats:
        return strength * self.motor_torque(error, speed) - self.resistance(speed)


def heat_scales(rms_torques: Floats) -> Floats:
    """What turns a heating torque into a load. 0 for a servo that is held to none."""
    return _LOAD_AT_RATING / np.where(rms_torques > 0, rms_torques, np.inf)
