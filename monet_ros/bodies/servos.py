"""How a joint's motor answers a target."""

from pydantic import NonNegativeFloat, PositiveFloat

from monet_ros.bodies.schema import Record


class Servo(Record):
    """At angle q and strength s, a servo gives

    s · clip(stiffness · (target − q) − damping · q̇, ±torque) − drag · q̇ − friction · sign(q̇)
    """

    torque: PositiveFloat
    speed: PositiveFloat
    """Targets never move faster."""
    stiffness: PositiveFloat
    damping: NonNegativeFloat
    drag: NonNegativeFloat
    armature: NonNegativeFloat
    """Added to the joint's inertia."""
    friction: NonNegativeFloat
