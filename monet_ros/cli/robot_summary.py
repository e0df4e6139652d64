"""Prints what was understood of a legged robot, and where each value came from."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from monet_ros.bodies.body import Body, Joint
from monet_ros.bodies.reading.notes import listed
from monet_ros.bodies.reading.servo_figures import ESTIMATE
from monet_ros.bodies.reading.upright_pose import axis_name
from monet_ros.bodies.servos import Servo
from monet_ros.cli.ability_summary import in_words
from monet_ros.cli.columns import aligned
from monet_ros.cli.motor_summary import describe_delay, describe_figure
from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.distributions import default_distributions
from monet_ros.domains.legged.reading import Reading
from monet_ros.domains.legged.standing import Standing

_UNITS = {
    "torque": "N·m",
    "speed": "rad/s",
    "stiffness": "N·m/rad",
    "damping": "N·m·s/rad",
    "drag": "N·m·s/rad",
    "armature": "kg·m²",
    "friction": "N·m",
    "backlash": "rad",
    "feedback": "",
    "rms_torque": "N·m",
}
_SOURCES = {ESTIMATE: "its weight and size", "file": "the file", "config": "the config"}


def describe(form: LeggedForm, reading: Reading) -> str:
    sections = [_findings(form, reading), _joints(reading), *_servos(reading), _variables(reading)]
    blocks = ["\n".join(aligned(rows)) for rows in sections if rows]
    notes = [*reading.notes.remarks, *_cost_of_silence(reading.design.nominal)]
    remarks = "\n".join(f"note: {note}" for note in notes)
    return "\n\n".join(filter(None, [*blocks, remarks])) + "\n"


def describe_standing(standing: Standing) -> str:
    return (
        f"It stands in MuJoCo: it sags {1000 * standing.sag:.0f} mm and tilts "
        f"{math.degrees(standing.tilt):.0f}°. {standing.hardest} works hardest, at "
        f"{standing.load:.0%} of its torque."
    )


def _findings(form: LeggedForm, reading: Reading) -> list[Sequence[str]]:
    design, body = reading.design, reading.design.nominal
    hinges = " or ".join(map(str, sorted({len(leg.hinges) for leg in body.legs})))
    radius = np.mean([leg.foot_radius for leg in body.legs])
    values = {
        "trunk": form.trunk or body.trunk.name,
        "legs": f"{len(body.legs)} of {hinges} hinges, {body.leg_length:.3f} m long",
        "feet": f"radius {radius:.3f} m",
        "up": axis_name(np.array(design.layout.up)),
        "forward": axis_name(np.array(design.layout.forward)),
        "stand": f"hips {body.height:.3f} m high",
        "mass": f"{body.mass:.3g} kg",
        "speed": f"{design.speed:g} m/s",
        "terrain": in_words(design.terrain.model_dump()) if design.terrain else "bumps",
        "residual_policy": str(design.residual_policy).lower(),
        "delay": describe_delay(default_distributions(body.delay)["delay"]),
        "faults": ", ".join(form.faults) or "none",
    }
    sources = reading.notes.sources | {
        "terrain": "the config" if form.terrain else "its legs and servos",
        "residual_policy": "its servos" if form.residual_policy is None else "the config",
        "delay": "the config" if form.delay else "the default",
        "faults": "the config" if "faults" in form.model_fields_set else "the default",
    }
    return [("key", "value", "from"), *((k, value, sources[k]) for k, value in values.items())]


def _joints(reading: Reading) -> list[Sequence[str]]:
    def row(part: str, joint: Joint) -> Sequence[str]:
        angles = (joint.stand, joint.lower, joint.upper)
        return (part, joint.name, *(f"{round(angle, 3) + 0.0: .3f}" for angle in angles))

    body = reading.design.nominal
    rows: list[Sequence[str]] = [("leg", "joint", " stand", " lower", " upper")]
    for leg in body.legs:
        x, y, _ = leg.hinges[0].position
        end = "middle" if abs(x) < 0.15 * body.leg_length else "front" if x > 0 else "hind"
        side = "" if abs(y) < 1e-6 else " left" if y > 0 else " right"
        rows += [row("" if n else end + side, hinge) for n, hinge in enumerate(leg.hinges)]
    return rows + [row("" if n else "held still", joint) for n, joint in enumerate(body.held)]


def _servos(reading: Reading) -> Iterator[list[Sequence[str]]]:
    joints = reading.design.nominal.joints
    alike: dict[tuple[Servo, tuple[str, ...]], list[str]] = {}
    for joint in joints:
        found = dict.fromkeys(_UNITS, "the default")
        found |= {k: _SOURCES.get(v, v) for k, v in reading.servo_sources[joint.name].items()}
        if (share := reading.design.layout.motors[joint.name].torque_share) < 1:
            found["torque"] += (
                f"; torque_share leaves {share:.0%} of {joint.servo.torque / share:.4g}"
            )
        alike.setdefault((joint.servo, tuple(map(found.__getitem__, _UNITS))), []).append(
            joint.name
        )
    for (servo, sources), names in alike.items():
        rows = [
            (f"  {figure}", f"{describe_figure(getattr(servo, figure), 4)} {unit}".rstrip(), source)
            for (figure, unit), source in zip(_UNITS.items(), sources, strict=True)
            if figure != "rms_torque" or servo.rms_torque
        ]
        yield [(f"servo of {'every joint' if len(alike) == 1 else ', '.join(names)}",), *rows]


def _cost_of_silence(body: Body) -> Iterator[str]:
    silent = [hinge.name for hinge in body.hinges if not hinge.servo.feedback]
    if len(silent) == len(body.hinges):
        yield (
            "its servos report no angles, so a fault is found only from the IMU, by trial and "
            "error, which is slower and less sure. If they do report, give `feedback: true`"
        )
    elif silent:
        yield (
            f"no angle is reported by {listed(silent)}, so a fault there may be missed or blamed "
            "on another joint, and no short leg or payload is found"
        )


def _variables(reading: Reading) -> list[Sequence[str]]:
    rows = [
        (name, f"{variable.nominal:g}", f"{variable.low:g} to {variable.high:g} {variable.unit}")
        for name, variable in reading.design.variables.items()
    ]
    return [("parameter", "nominal", "range"), *rows] if rows else []
