"""The torque at a hinge: its servo, its friction and its limits."""

from monet_ros.bodies.servo_law import MOST_HEAT_LOAD
from monet_ros.physics.lanes.model import STEP, Motor
from monet_ros.simd.compiling import inlined
from monet_ros.simd.functions import clip
from monet_ros.simd.lanes import Lanes, maximum, select

_STICKING = 0.05  # rad/s, under which dry friction acts as a damper
_LIMIT_LAG = 2 * STEP


@inlined
def driven(motor: Motor, target: Lanes, angle: Lanes, speed: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The torque, the inertia that stands for how it falls with speed, and the servo's load.

    The load is the share of the torque that the servo has, up to 1; or else its heat.
    """
    error, half = target - angle, 0.5 * motor.backlash
    wanted = motor.stiffness * (error - clip(error, -half, half)) - motor.damping * speed
    inverse = 1.0 / maximum(maximum(abs(wanted), motor.torque), 1e-9)
    unsaturated = motor.torque * inverse
    drag = motor.drag + motor.friction / maximum(abs(speed), _STICKING)
    soon = angle + _LIMIT_LAG * speed
    beyond = soon - clip(soon, motor.lower, motor.upper)
    stop = select(abs(beyond) > 0.0, motor.limit_stiffness, 0.0)
    torque = unsaturated * wanted - drag * speed - stop * beyond
    damping = unsaturated * motor.damping + drag + _LIMIT_LAG * stop
    heat = motor.heat_scale * (unsaturated * wanted - motor.drag * speed)
    load = select(
        motor.heat_scale > 0.0, clip(heat, -MOST_HEAT_LOAD, MOST_HEAT_LOAD), wanted * inverse
    )
    return torque, motor.armature + STEP * damping, load
