"""The figures of a joint's servo."""

from pydantic import NonNegativeFloat, PositiveFloat

from monet_ros.bodies.schema import Record


class Servo(Record):
    """The figures of one joint's `ServoLaw`, in SI units."""

    torque: PositiveFloat
    speed: PositiveFloat
    """Targets never move faster."""
    stiffness: PositiveFloat
    damping: NonNegativeFloat
    drag: NonNegativeFloat
    armature: NonNegativeFloat
    """Added to the joint's inertia."""
    friction: NonNegativeFloat
    backlash: NonNegativeFloat = 0.0
    """The joint's whole play."""
    feedback: bool = True
    """Whether it reports its angle."""
    rms_torque: NonNegativeFloat = 0.0
    """That which a search should keep its heat to. With 0 it only weighs the share of `torque`."""

    @property
    def top_speed(self) -> float:
        """Less than `speed` if the drag takes all of its torque before that."""
        return min(self.speed, self.torque / self.drag) if self.drag else self.speed
