"""The servos that are known by name."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from monet_ros.bodies.servos import Servo
from monet_ros.errors import unknown_name

_SATURATING_ERROR = 0.2  # rad
_FRICTION_SHARE = 0.03
CONTINUOUS_SHARE = 0.2  # of the stall torque, as ROBOTIS advises


class GainRegister(NamedTuple):
    name: str
    factory_value: int
    is_measured: bool = False
    """Whether the stiffness at that value was."""


class NamedServo(NamedTuple):
    servo: Servo
    volts: float
    register: GainRegister | None = None

    @property
    def continuous_torque(self) -> float:
        return CONTINUOUS_SHARE * self.servo.torque

    def figures(self, given: Mapping[str, float]) -> dict[str, float]:
        """At the `voltage` that is given, or at the higher one which a higher `torque` implies.

        A motor's torque and speed, and so its stiffness, go with the voltage. Its drag does not.
        """
        servo = self.servo
        implied = max(given.get("torque", 0) / servo.torque, 1)
        ratio = given["voltage"] / self.volts if "voltage" in given else implied
        names = "torque", "speed", "stiffness"
        scaled = {name: round(ratio * getattr(servo, name), 12) for name in names}
        return servo.model_dump(exclude_unset=True) | scaled


def _geared(stall: float, no_load_speed: float, armature: float, **measured: float) -> Servo:
    """A DC motor under a proportional controller: its torque falls in a line with its speed."""
    guessed = {
        "stiffness": stall / _SATURATING_ERROR,
        "drag": stall / no_load_speed,
        "friction": _FRICTION_SHARE * stall,
        "feedback": True,
    }
    given = {"torque": stall, "speed": no_load_speed, "damping": 0, "armature": armature}
    return Servo.model_validate(guessed | given | measured)


_SLOPE = GainRegister("CW and CCW Compliance Slope (28 and 29)", 32)
_P_GAIN = "Position P Gain (84)"

# Stall torques and speeds are the makers'. The XL330's and the STS3215's other figures follow from
# the Coulomb-viscous fits of Rhoban's BAM project, at factory gains. Other armatures are estimates.
# The last two are driven by PWM, and have no wire to report on.
NAMED_SERVOS = {
    "ax-12a": NamedServo(_geared(1.5, 6.2, 0.004), 12, _SLOPE),
    "ax-18a": NamedServo(_geared(1.8, 10.2, 0.003), 12, _SLOPE),
    "mx-28": NamedServo(_geared(2.5, 5.8, 0.005), 12, GainRegister("P Gain (28)", 32)),
    "xl430-w250": NamedServo(_geared(1.5, 6.4, 0.005), 12, GainRegister(_P_GAIN, 640)),
    "xm430-w350": NamedServo(_geared(4.1, 4.8, 0.01), 12, GainRegister(_P_GAIN, 800)),
    "xl330-m288": NamedServo(
        _geared(0.52, 10.8, 0.0018, stiffness=0.55, drag=0.041, friction=0.013),
        5,
        GainRegister(_P_GAIN, 400, is_measured=True),
    ),
    "sts3215": NamedServo(
        _geared(1.9, 5.5, 0.028, stiffness=17.8, drag=0.61, friction=0.052),
        7.4,
        GainRegister("P Coefficient (21)", 32, is_measured=True),
    ),
    "lx-16a": NamedServo(_geared(1.67, 6.5, 0.004), 7.4),
    "mg996r": NamedServo(_geared(1.08, 7.5, 0.003, feedback=False), 6),
    "ds3218": NamedServo(_geared(2.1, 7.5, 0.005, feedback=False), 6.8),
}


def servo_name(text: str) -> str:
    """Its key in `NAMED_SERVOS`, whatever the case and the hyphens."""

    def bare(name: str) -> str:
        return "".join(filter(str.isalnum, name.lower()))

    for name in NAMED_SERVOS:
        if bare(name) == bare(text):
            return name
    raise unknown_name("servo", text, NAMED_SERVOS)


def recognized(servo: Servo) -> str | None:
    """An archive holds figures alone. The gears' stay, whatever the gain and the voltage."""
    for name, (known, *_) in NAMED_SERVOS.items():
        if math.isclose(servo.drag, known.drag) and math.isclose(servo.armature, known.armature):
            return name
    return None
