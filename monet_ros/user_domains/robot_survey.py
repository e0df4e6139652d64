"""Reads a user's robot from its file into a description that needs neither file nor xacro."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from monet_ros.bodies import meshes
from monet_ros.bodies.reading.notes import listed
from monet_ros.bodies.templated import Joint, Servo
from monet_ros.domains.space import Parameter, TaskSpace
from monet_ros.errors import InputError, unknown_name
from monet_ros.gaits.tables.robot import Robot, Smooth
from monet_ros.gaits.tables.sines import SinePattern
from monet_ros.inputs.forms import RobotForm
from monet_ros.inputs.numbers import parse_real
from monet_ros.limits import MOST_MESH_BYTES
from monet_ros.user_domains.robot_file import ADDED_PARAMETERS, robot_urdf
from monet_ros.user_domains.sampling import CLOSE_ENOUGH, possible_values, sample_urdfs
from monet_ros.user_domains.xacro_file import XacroFile

_MOVABLE = ("revolute", "continuous", "prismatic")
_DEFAULT_EFFORT, _DEFAULT_VELOCITY = 10.0, 7.0
_PLAYBACK = Smooth(
    blend_seconds=0.4, turn_rate=1.0, heading_gain=1.2, trim_gain=0.8, heading_filter_seconds=0.25
)


class Survey(NamedTuple):
    robot: Robot
    file: XacroFile
    space: TaskSpace
    """With nominal values, switches, and bounds past which the body would be nonsense."""
    warnings: list[str]


def survey(form: RobotForm, file: XacroFile, space: TaskSpace) -> Survey:
    file.read_arguments(space.named(space.middle()), ADDED_PARAMETERS)
    nominal = _nominal(space, file)
    space = TaskSpace(tuple(_physical(p, file, nominal) for p in space.parameters))
    nominal = {p.name: p.nominal or 0.0 for p in space.parameters}
    switches = [parameter.name for parameter in space.parameters if parameter.switch]
    ranges = {parameter.name: (parameter.low, parameter.high) for parameter in space.parameters}
    samples = sample_urdfs(partial(robot_urdf, file), ranges, nominal, switches)
    bodies = [ElementTree.fromstring(urdf) for urdf in samples.urdfs]
    movable = _movable_joints(form, bodies)
    stuck = [name for name, joint in movable.items() if joint.lower == joint.upper]
    if not (driven := [movable[name] for name in form.joints or movable if name not in stuck]):
        raise InputError(f"{listed(stuck)} cannot move: the lower limit is not under the upper")
    robot = Robot(
        joints=tuple(driven),
        parked=tuple(joint for joint in movable.values() if joint not in driven),
        feet=_feet(max(bodies, key=len), {joint.name for joint in driven}),
        nominal=nominal,
        pattern=SinePattern(
            rests=tuple(joint.rest for joint in driven),
            swings=tuple(_swing(form, joint, bodies) for joint in driven),
            frequencies=form.frequency,
        ),
        playback=_PLAYBACK,
        servo=Servo(),
        fall_angle=math.pi / 4,
        settling_effort=None,
        urdf_template=samples.template,
        meshes=_collision_meshes(bodies, file),
    )
    if not robot.feet:
        raise InputError(
            "its limbs have no <collision> shape, so they would fall through the ground"
        )
    warnings = []
    if samples.error > CLOSE_ENOUGH:
        warnings.append(
            "it does not change smoothly with its arguments, so the archive's copy, which "
            "`monet walk` and the simulator use, only comes close. Scores are exact"
        )
    if stuck:
        warnings.append(f"the limits of {listed(stuck)} allow no motion, so they are held")
    if file.robot(nominal).find("link/collision") is None:
        warnings.append("it has no collision shapes, so its visual shapes are used")
    return Survey(robot, file, space, warnings)


def _physical(parameter: Parameter, file: XacroFile, nominal: Mapping[str, float]) -> Parameter:
    name, usual = parameter.name, nominal[parameter.name]

    def parts(value: float) -> list[str]:
        return [tag.tag for tag in file.robot({**nominal, name: value}).iter()]

    if (parameter.low, parameter.high) == (0, 1) and parts(0.0) != parts(0.5) == parts(1.0):
        return replace(parameter, nominal=float(usual == 1), switch=True)
    possible = possible_values(parameter.low, parameter.high, usual)
    return replace(parameter, nominal=usual, possible=possible)


def _swing(form: RobotForm, joint: Joint, bodies: list[Element]) -> float:
    """A prismatic joint has no use for radians, so it takes π/4 for its whole reach."""
    half = (joint.upper - joint.lower) / 2
    slides = any(
        tag.get("name") == joint.name and tag.get("type") == "prismatic"
        for body in bodies
        for tag in body.findall("joint")
    )
    return min(form.swing / (math.pi / 4) * half if slides else form.swing, half)


def _movable_joints(form: RobotForm, bodies: list[Element]) -> dict[str, Joint]:
    tags: dict[str, list[Element]] = {}
    for tag in (tag for body in bodies for tag in body.findall("joint")):
        if tag.get("type") in _MOVABLE:
            tags.setdefault(tag.get("name", ""), []).append(tag)
    if not tags:
        raise InputError(f"{form.robot} has no joint that can move")
    _check_joint_names(form, list(tags))
    if coupled := [name for name in form.joints or tags if tags[name][0].find("mimic") is not None]:
        raise InputError(
            f"{listed(coupled)}: a joint with <mimic> cannot be driven. Remove the tag, or leave "
            "the joint out of `joints` to hold it still"
        )
    return {name: _joint(form, name, versions) for name, versions in tags.items()}


def _check_joint_names(form: RobotForm, movable: list[str]) -> None:
    driven, steering = form.joints or movable, form.left + form.right
    for name in [name for name in [*driven, *form.stand] if name not in movable]:
        raise unknown_name("movable joint", name, movable)
    for name in [name for name in steering if name not in driven]:
        raise unknown_name("joint of the gait", name, driven)
    for name in [name for names in (driven, steering) for name in names if names.count(name) > 1]:
        raise InputError(f"the joint {name} is named twice; keep one")
    if bool(form.left) != bool(form.right):
        raise InputError("steering needs joints under both left and right")


def _joint(form: RobotForm, name: str, versions: list[Element]) -> Joint:
    """With the limits that hold on every body."""

    def limits(key: str) -> list[float]:
        return [float(limit.get(key, 0)) for tag in versions for limit in tag.findall("limit")]

    lower, upper = max(limits("lower"), default=0), min(limits("upper"), default=0)
    has_none = (
        versions[0].find("limit[@upper]") is None and versions[0].find("limit[@lower]") is None
    )
    if versions[0].get("type") == "continuous" or has_none or lower > upper:  # as Bullet reads it
        lower, upper = -math.pi, math.pi
    rest = form.stand.get(name, 0.0 if lower <= 0 <= upper else (lower + upper) / 2)
    if not lower <= rest <= upper:
        raise InputError(f"stand: {name} is {rest:g}, outside {lower:g} to {upper:g} rad")
    return Joint(
        name=name,
        lower=lower,
        upper=upper,
        rest=rest,
        velocity=min(limits("velocity"), default=0) or _DEFAULT_VELOCITY,
        effort=min(limits("effort"), default=0) or _DEFAULT_EFFORT,
        side=1 if name in form.left else -1 if name in form.right else 0,
    )


def _feet(body: Element, driven: set[str]) -> tuple[str, ...]:
    """The last links that can touch something, on the limbs that the gait moves."""
    above = {
        child.get("link", ""): (parent.get("link", ""), joint.get("name"))
        for joint in body.findall("joint")
        for child, parent in zip(joint.findall("child"), joint.findall("parent"), strict=False)
    }
    feet, inner = [], set()
    for link in body.findall("link[collision]"):
        name = foot = link.get("name", "")
        joints = set()
        while name in above and above[name][1] not in joints:
            name, joint = above[name]
            joints.add(joint)
            inner.add(name)
        feet += [foot] if joints & driven else []
    return tuple(foot for foot in feet if foot not in inner)


def _nominal(space: TaskSpace, file: XacroFile) -> dict[str, float]:
    """What the config states, or else the file, or else the middle of the range."""
    nominal = space.named(space.middle())
    defaults = {"payload": "0"} | file.arguments
    for parameter in [parameter for parameter in space.parameters if parameter.nominal is None]:
        with suppress(ValueError):
            nominal[parameter.name] = parse_real(defaults.get(parameter.name, ""))
    return nominal


def _collision_meshes(bodies: list[Element], file: XacroFile) -> dict[str, str]:
    names = {m.get("filename", "") for b in bodies for m in b.findall("link/collision//mesh")}
    paths = {}
    for name in sorted(names):
        if not (path := file.packages.mesh(name) or file.packages.misplaced_mesh(name)):
            raise InputError(
                f"the collision mesh {name} is not at that path. Mend it, or say where under "
                "`packages`"
            )
        paths[name] = path
    if (size := sum(path.stat().st_size for path in paths.values())) > MOST_MESH_BYTES:
        raise InputError(
            f"its collision meshes take {size / 1e6:.0f} MB; the limit is "
            f"{MOST_MESH_BYTES / 1e6:.0f}. Use simpler shapes"
        )
    return {name: meshes.pack(path.read_bytes()) for name, path in paths.items()}
