"""Infers a robot's legs, stance, masses and servos from its URDF, and keeps the reasons."""

import math
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.abilities import fitting_speed
from monet_ros.bodies.body import Body
from monet_ros.bodies.reading import servo_figures
from monet_ros.bodies.reading.building import build_body
from monet_ros.bodies.reading.chain import Chain
from monet_ros.bodies.reading.choices import Choices, by_joint, matches
from monet_ros.bodies.reading.layout import Layout, LegLayout
from monet_ros.bodies.reading.legs import find_legs
from monet_ros.bodies.reading.masses import find_mass_correction
from monet_ros.bodies.reading.model import Hulls, Model, millimetres_doubt
from monet_ros.bodies.reading.notes import Notes, listed, no_limits_doubt
from monet_ros.bodies.reading.tree import Tree
from monet_ros.bodies.reading.upright_pose import find_upright_pose
from monet_ros.errors import InputError

_SHORTEST_LEG, _LONGEST_LEG = 0.01, 5.0
_LEAST_STRETCH, _MOST_STRETCH = 0.35, 0.97


class InferredMorphology(NamedTuple):
    layout: Layout
    body: Body
    speed: float
    notes: Notes
    servo_sources: dict[str, dict[str, str]]
    """By joint and figure."""


def infer_morphology(urdf: str, hulls: Hulls, choices: Choices) -> InferredMorphology:
    tree, notes = Tree(urdf), Notes()
    limits = by_joint("limits", choices.limits, tree.movable)
    tree.limit(limits)
    model, chosen_angles = Model(tree, hulls), _given_angles(tree, choices)
    given = chosen_angles or _home_angles(tree)
    rest = {name: given.get(name, joint.rest) for name, joint in tree.movable.items()}

    # Chains are measured with their own hinges at zero, and with all other joints at rest.
    found = find_legs(model, tree.poses(rest), choices, notes)
    hinges = {name for leg in found for name in leg.names}
    poses = tree.poses({name: angle for name, angle in rest.items() if name not in hinges})
    legs = [Chain.of(model, leg.names, poses, leg.foot_link) or leg for leg in found]
    if given and not chosen_angles and not all(_can_step(leg, given) for leg in legs):
        notes.remarks.append("its keyframe has a leg folded or straight, so a pose is worked out")
        given = {name: angle for name, angle in given.items() if name not in hinges}
    trunk = model.solids(tree.carried(tree.root, hinges), poses, needed=True)
    up, forward, stand = find_upright_pose(legs, trunk, given, choices, notes)
    legs = _round_the_trunk(legs, up, forward)

    leg_length = float(np.mean([leg.span(leg.thigh(up)) for leg in legs]))
    if not _SHORTEST_LEG <= leg_length <= _LONGEST_LEG:
        raise InputError(
            f"its legs are {leg_length:.3g} m long. A URDF's lengths are in metres; for another "
            "unit, give `scale`"
        )
    filed = sum(tree.links[link].mass for link in tree.carried(tree.root, ()))
    weighing = find_mass_correction(filed, leg_length, choices.mass, notes)
    is_sprawled = legs[0].is_sprawled(up)
    build = servo_figures.RobotScale(
        weighing.total or weighing.scale * filed, leg_length, is_sprawled
    )
    driven = {
        name: joint
        for name, joint in tree.movable.items()
        if name in hinges or not (joint.mimic is not None or joint.is_passive)
    }
    chosen = matches("servo", choices.servo, driven)
    fitted = {
        name: servo_figures.find_motor(
            joint, chosen.get(name, []), build, choices.torque_share or 1.0
        )
        for name, joint in driven.items()
    }
    layout = Layout(
        legs=tuple(
            LegLayout(hinges=leg.names, thigh=leg.thigh(up), foot=leg.foot_link) for leg in legs
        ),
        up=up.tolist(),
        forward=forward.tolist(),
        stand=rest | stand,
        limits=limits,
        motors={name: motor for name, (motor, _) in fitted.items()},
        weighing=weighing,
    )
    model = Model(tree, hulls)  # anew, to remark only on shapes that the body uses
    body = build_body(model, layout, notes)
    speed, source = fitting_speed(body, choices.has_policy(body))
    notes.sources |= {
        "speed": "the config" if choices.speed else source,
        "feet": "; ".join(dict.fromkeys(leg.foot.source for leg in legs)),
        "trunk": "the config" if choices.trunk else "it carries the legs",
        "stand": _stand_source(hinges, set(given), is_sprawled, bool(chosen_angles)),
    }
    sources = {name: figures for name, (_, figures) in fitted.items()}
    _remark_on_oddities(model, body, notes)
    notes.doubts += servo_figures.placeholder_doubts(
        [tree.joints[hinge.name] for hinge in body.hinges], sources, build
    )
    return InferredMorphology(layout, body, choices.speed or speed, notes, sources)


def _given_angles(tree: Tree, choices: Choices) -> dict[str, float]:
    given = by_joint("stand", choices.stand, tree.movable)
    for name, angle in given.items():
        joint = tree.joints[name]
        if joint.lower < joint.upper and not joint.lower <= angle <= joint.upper:
            hint = ". Is it in degrees?" if abs(angle) > math.tau else ""
            raise InputError(
                f"stand: {name} is {angle:g}, outside {joint.lower:g} to {joint.upper:g} rad{hint}"
            )
    return given


def _home_angles(tree: Tree) -> dict[str, float]:
    joints = tree.movable.items()
    return {n: min(max(j.home, j.lower), j.upper) for n, j in joints if j.home is not None}


def _can_step(leg: Chain, angles: dict[str, float]) -> bool:
    thigh, knee, foot = leg.bent(np.array([[angles[name] for name in leg.names]]))[0, -3:]
    stretch = math.dist(thigh, foot) / (math.dist(thigh, knee) + math.dist(knee, foot))
    return _LEAST_STRETCH < stretch < _MOST_STRETCH


def _round_the_trunk(legs: list[Chain], up: Floats, forward: Floats) -> list[Chain]:
    center, left = np.mean([leg.hip for leg in legs], axis=0), np.cross(up, forward)

    def bearing(leg: Chain) -> float:
        offset = leg.hip - center
        return (math.atan2(offset @ left, offset @ forward) + 1e-6) % math.tau

    return sorted(legs, key=bearing)


def _stand_source(hinges: set[str], given: set[str], is_sprawled: bool, is_chosen: bool) -> str:
    if hinges <= given:
        return "the config" if is_chosen else "the file's keyframe"
    pose = "feet out to the sides" if is_sprawled else "feet under the thighs"
    return f"{pose}, knees bent" + (", but for the config's angles" if hinges & given else "")


def _remark_on_oddities(model: Model, body: Body, notes: Notes) -> None:
    if model.drawn:
        notes.remarks.append(f"{listed(model.drawn)}: no collision shape, so the visual is used")
    if model.in_millimetres:
        notes.doubts.append(millimetres_doubt(model.in_millimetres))
    if model.oversized:
        notes.oversized = model.oversized
        notes.doubts.append(
            f"{listed(model.oversized)}: a shape is far larger than the robot, and is left out. "
            "Mend its size or scale"
        )
    joints = [model.tree.joints[hinge.name] for hinge in body.hinges]
    if unlimited := [joint.name for joint in joints if joint.lacks_limits]:
        notes.doubts.append(no_limits_doubt(unlimited))
    if odd := [joint for joint in model.tree.movable.values() if joint.has_odd_limits]:
        notes.doubts.append(
            f"{listed(joint.name for joint in odd)}: a range of {odd[0].lower:g} to "
            f"{odd[0].upper:g} rad looks like degrees or a slip. Give the real one under `limits`"
        )
    driven = {joint.name for joint in body.joints}
    if passive := [n for n, j in model.tree.movable.items() if j.is_passive and n not in driven]:
        notes.doubts.append(
            f"{listed(passive)}: no actuator of its own, so it is taken to be rigid. If it has a "
            "servo, give it an actuator, or name it under `legs`"
        )
    if stuck := [joint.name for joint in body.held if joint.lower == joint.upper]:
        notes.remarks.append(f"{listed(stuck)}: the limits allow no motion")
