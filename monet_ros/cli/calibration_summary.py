"""What a calibration found, as a config's keys and in words."""

import math
from typing import Any

import numpy as np

from monet_ros.bodies.reading.servo_figures import CONFIG
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.cli.columns import aligned
from monet_ros.domains.legged.reading import Reading
from monet_ros.logs.calibration.calibrate import Calibration

_FIGURES = ("torque", "speed", *ServoLaw._fields[1:])
_POOR_FIT = 0.03  # radians
_NO_BETTER = "\nthe fit is no better than the config that you gave, so keep to that one"


def fitted_keys(reading: Reading, found: Calibration) -> dict[str, Any]:
    """Torques are before `torque_share`, as a config has them."""
    design, servos = reading.design, {}
    for number, joint in enumerate(design.nominal.joints):
        motor = design.layout.motors[joint.name]
        figures = {name: getattr(motor.servo, name) for name in _FIGURES}
        if number < len(design.nominal.hinges):
            for name, values, marks in zip(
                ServoLaw._fields, found.after.law, found.is_determined.law, strict=True
            ):
                figures[name] = _rounded(values[number]) if marks[number] else figures[name]
        elif reading.has_estimated_servo(joint.name):
            continue
        servos[joint.name] = figures | motor.servo.model_dump(
            exclude={*_FIGURES}, exclude_defaults=True
        )
    return {"delay": round(found.after.delay, 4), "servo": servos}


def describe_calibration(reading: Reading, found: Calibration, is_held: bool) -> str:
    hinges = [hinge.name for hinge in reading.design.nominal.hinges]
    keys = fitted_keys(reading, found)
    shown = [name for name in ServoLaw._fields if getattr(found.is_determined.law, name).any()]
    rows = [(f"{h:.60}", *(f"{keys['servo'][h][name]:g}" for name in shown)) for h in hinges]
    lines = [*aligned([("joint", *shown), *rows])] if shown else []
    if found.is_determined.delay:
        lines.append(f"delay: {keys['delay']:g} s")
    lines.append(_describe_errors(found, is_held))
    undetermined = ", ".join(_undetermined(reading, found, hinges))
    return "\n".join(
        [*lines, f"the logs cannot determine, so these are as they were: {undetermined}"]
    )


def _describe_errors(found: Calibration, is_held: bool) -> str:
    before, after = map(found.test.rms_error, (found.before, found.after))
    if math.isnan(after):
        return "no foot leaves the ground in these logs, so they tell little. Let it walk"
    errors = (
        f"error{'' if is_held else ' of the legs in the air'}, on a quarter of the logs that was "
        f"not fitted: {before:.4f} rad rms before, and {after:.4f} after"
    )
    cause = "Was the trunk fixed and level" if is_held else "If the trunk was fixed, give --held"
    doubt = f"\nthat is a poor fit. {cause}; and are --directions and --zero-offsets right?"
    if after > _POOR_FIT:
        return errors + doubt
    return errors + _NO_BETTER * (after >= before)


def _undetermined(reading: Reading, found: Calibration, hinges: list[str]) -> list[str]:
    names = []
    for figure in _FIGURES:
        marks = getattr(found.is_determined.law, figure, np.zeros(len(hinges)))
        may_be_told = figure in ("stiffness", "damping")
        own = [
            hinge
            for hinge, is_determined in zip(hinges, marks, strict=True)
            if not (
                is_determined or (may_be_told and reading.servo_sources[hinge][figure] == CONFIG)
            )
        ]
        if own:
            names.append(figure if own == hinges else f"{figure} (of {', '.join(own)})")
    return names + ["delay"] * (not found.is_determined.delay)


def _rounded(value: float) -> float:
    return float(f"{round(value, 6):.3g}")
