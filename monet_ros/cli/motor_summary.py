"""Prints what an archive's motors must be set to, and the most that its gaits ask of them."""

import numpy as np

from monet_ros.archive.contents import Contents
from monet_ros.archive.distribution import Distribution
from monet_ros.bodies.design import Design
from monet_ros.bodies.named_servos import NAMED_SERVOS, recognized
from monet_ros.bodies.servos import Servo
from monet_ros.cli.columns import aligned
from monet_ros.gaits.timing import TICK_SECONDS

_HEADINGS = {
    "stiffness": ("stiffness", "N·m/rad"),
    "damping": ("damping", "N·m·s/rad"),
    "torque_limit": ("torque limit", "N·m"),
    "speed_limit": ("speed limit", "rad/s"),
    "backlash": ("backlash", "rad"),
    "feedback": ("feedback", ""),
    "peak_torque": ("peak torque", "N·m"),
    "rms_torque": ("rms torque", "N·m"),
    "peak_speed": ("peak speed", "rad/s"),
}


def motor_figures(archive: Contents) -> dict[str, dict[str, float]]:
    """By joint. A need is the largest of any gait. Figures that are all default are left out."""
    if not archive.motors:
        return {}
    columns = archive.motors._asdict()
    joints = columns.pop("joints")
    if archive.has_legged_robot:
        servos = [joint.servo for joint in Design.from_description(archive.robot).nominal.joints]
        for name in ("backlash", "feedback"):
            column = [getattr(servo, name) for servo in servos]
            if set(column) != {Servo.model_fields[name].default}:
                columns[name] = np.array(column)
    if archive.needs:
        columns |= {name: np.fmax.reduce(need) for name, need in archive.needs._asdict().items()}
    return {
        joint: {name: column[number].item() for name, column in columns.items()}
        for number, joint in enumerate(joints)
    }


def describe_motors(figures: dict[str, dict[str, float]]) -> str:
    headings, units = zip(*(_HEADINGS[name] for name in next(iter(figures.values()))), strict=True)
    rows = [
        (f"{joint:.60}", *(describe_figure(value, 3) for value in row.values()))
        for joint, row in figures.items()
    ]
    table = aligned([("joint", *headings), ("", *units), *rows])
    return "\n".join(["Set the motors as below. Peaks and rms are the most of any gait.", *table])


def describe_registers(archive: Contents) -> list[str]:
    """How each kind of named servo is given its stiffness."""
    if not archive.has_legged_robot:
        return []
    motors = Design.from_description(archive.robot).layout.motors.values()
    return list(dict.fromkeys(filter(None, (_register_of(motor.servo) for motor in motors))))


def _register_of(servo: Servo) -> str:
    if (name := recognized(servo)) is None:
        return ""
    known, _, register = NAMED_SERVOS[name]
    if register is None:
        return f"{name} has no register for its stiffness; `monet calibrate` measures what it has."
    if not register.is_measured:
        return (
            f"{name}: leave the register {register.name} at {register.factory_value}. The "
            "stiffness is an estimate, which `monet calibrate` replaces with a measurement."
        )
    at_its_voltage = known.stiffness * servo.speed / known.speed
    value = round(register.factory_value * servo.stiffness / at_its_voltage)
    return f"{name}: for a stiffness of {servo.stiffness:.3g}, set {register.name} to {value}."


def describe_figure(value: float, digits: int) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "-" if np.isnan(value) else f"{value:.{digits}g}"


def describe_delay(ticks: Distribution) -> str:
    ends = dict.fromkeys(f"{TICK_SECONDS * end:g}" for end in (ticks.low, ticks.high))
    return f"{' to '.join(ends)} s"
