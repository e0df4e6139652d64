"""Stands a robot up in MuJoCo, and says why if it will not stay up."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.reading.notes import Notes
from monet_ros.bodies.reading.statics import center_of_mass, standing_torques
from monet_ros.errors import InputError
from monet_ros.physics.engines import open_world

_SECONDS, _STEP = 3.0, 0.1
_MOST_TILT, _DOUBTFUL_TILT = math.radians(20), math.radians(7)
_MOST_SAG, _DOUBTFUL_SAG = 0.35, 0.2  # of its height
_DOUBTFUL_LOAD = 0.6  # on half of its legs it needs about twice as much
_CRUSHING_LOAD = 0.7
_STILL = 0.5  # leg lengths a second


class Standing(NamedTuple):
    sag: float
    """In metres."""
    tilt: float
    hardest: str
    """The joint that is nearest to its torque."""
    load: float
    """The share of that torque that it needs."""


def stand_up(body: Body, notes: Notes) -> Standing:
    if body.belly[0][2] <= -body.height:
        raise InputError(
            f"its trunk is lower than its feet. {_mend_pose(notes)}, or give the right `up`"
        )
    with open_world("mujoco", body, Faults.of(body, {})) as world:
        speeds = []
        for _ in range(round(_SECONDS / _STEP)):
            world.step(body.stand, _STEP)
            speeds.append(np.linalg.norm(world.state().velocity))
        state, touches = world.state(), world.trunk_touches()
    x, y, _, _ = state.orientation
    tilt = math.acos(np.clip(1 - 2 * (x * x + y * y), -1, 1))
    sag = body.height - float(state.position[2])
    loads = standing_torques(body) / [hinge.servo.torque for hinge in body.hinges]
    standing = Standing(sag, tilt, body.hinges[loads.argmax()].name, float(loads.max()))
    if touches or not (tilt < _MOST_TILT and abs(sag) < _MOST_SAG * body.height):
        raise InputError(_cause(body, standing, notes))
    if not np.mean(speeds[-5:]) < _STILL * body.leg_length:
        raise InputError(
            "it shakes. Under `servo`, give more damping or armature, or less stiffness"
        )
    if standing.load > _DOUBTFUL_LOAD:
        notes.doubts.append(
            f"{standing.hardest} needs {standing.load:.0%} of its torque just to stand, so the "
            "robot will hardly walk. Check the torque under `servo`, `torque_share` and `mass`"
        )
    elif sag > _DOUBTFUL_SAG * body.height:
        notes.doubts.append(
            f"it sags by {sag / body.height:.0%} of its height. Check the stiffness under `servo`"
        )
    if tilt > _DOUBTFUL_TILT:
        notes.doubts.append(
            f"it stands tilted by {math.degrees(tilt):.0f}°, so its centre of mass is far from the "
            "middle of its feet. Check the file's <inertial> tags, the stiffness under `servo`, "
            "and `stand`"
        )
    return standing


def _mend_pose(notes: Notes) -> str:
    if "the config" in notes.sources.get("stand", ""):
        return "Check the angles under `stand` or leave them out"
    return "Give a pose under `stand`"


def _cause(body: Body, standing: Standing, notes: Notes) -> str:
    torques = standing_torques(body)
    if not _is_over_its_feet(body):
        return (
            f"its centre of mass is not over its feet. {_mend_pose(notes)}, or give the right `up`"
        )
    if standing.load > _CRUSHING_LOAD:
        (servo,) = (hinge.servo for hinge in body.hinges if hinge.name == standing.hardest)
        return (
            f"to carry {body.mass:.3g} kg, {standing.hardest} needs about "
            f"{standing.load * servo.torque:.2g} N·m, more as it sags, and has {servo.torque:g}. "
            "Give a stronger `servo`, or the right `mass`, or raise `torque_share` if you set it"
        )
    bends = torques / [hinge.servo.stiffness for hinge in body.hinges]
    if bends.max() > 0.15:
        hinge = body.hinges[bends.argmax()]
        return (
            f"{hinge.name} gives way, with a stiffness of {hinge.servo.stiffness:g} N·m/rad. Give "
            f"about {10 * torques.max():.2g} under `servo`"
        )
    return (
        f"it sinks by {standing.sag:.2g} m and tilts by {math.degrees(standing.tilt):.0f}°. "
        f"{_mend_pose(notes)}, or give more stiffness under `servo`"
    )


def _is_over_its_feet(body: Body) -> bool:
    try:
        edges = ConvexHull([leg.tip[:2] for leg in body.legs]).equations
    except QhullError:  # the feet are in a row
        return False
    return bool((edges[:, :2] @ center_of_mass(body)[:2] + edges[:, 2] < 0).all())
