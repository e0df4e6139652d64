"""What the simulator knows of a robot, and how a batch of bodies is turned into that."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.servo_law import heat_scales
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.physics.lanes.spatial import Symmetric
from monet_ros.simd.lanes import Lanes, LaneTuple
from monet_ros.simd.memory import packed
from monet_ros.simd.vectors import Vector, as_vector

STEP = 0.005

_SINKING = 0.004  # in units of leg length: the penetration of one foot under all the weight
_FAIR_SHARE = 0.5  # of where it stands
_PAST_LIMIT = 0.005  # radians by which a servo's whole torque pushes a hinge past its limit


class Mass(LaneTuple):
    kilograms: Lanes
    center: Vector
    inertia: Symmetric


class Trunk(LaneTuple):
    mass: Mass
    belly_low: Vector
    belly_high: Vector
    ground_stiffness: Lanes
    fair_clearance: Lanes
    """Of the belly. Any less is a crouch."""


class Motor(LaneTuple):
    """The fields of a weakened `ServoLaw`, and the hinge's limits."""

    torque: Lanes
    stiffness: Lanes
    damping: Lanes
    drag: Lanes
    armature: Lanes
    friction: Lanes
    backlash: Lanes
    lower: Lanes
    upper: Lanes
    limit_stiffness: Lanes
    heat_scale: Lanes
    """Turns its heating torque into its load. With 0, that is the share of its torque."""


class LinkModel(LaneTuple):
    """A hinge and the link that it moves."""

    position: Vector
    axis: Vector
    stand: Lanes
    is_free: Lanes
    """1, or 0 for a hinge that is locked or lost."""
    motor: Motor
    mass: Mass


class Shin(LaneTuple):
    """A leg's last link touches the ground with a sphere at each end."""

    foot: Vector
    foot_radius: Lanes
    knee_radius: Lanes


class Models(NamedTuple):
    """A row for each robot."""

    trunks: np.ndarray
    link_models: np.ndarray
    shins: np.ndarray


def models_of(whole: Skeleton, faults: Faults) -> Models:
    body = whole.damaged(faults)
    weight = GRAVITY * whole.mass.sum(axis=1)
    trunk = Trunk(
        _mass(body.mass[:, -1], body.center[:, -1], body.inertia[:, -1]),
        as_vector(body.belly[:, 0]),
        as_vector(body.belly[:, 1]),
        weight / (_SINKING * body.leg_length),
        _FAIR_SHARE * (whole.belly[:, 0, 2] + (whole.foot_radius - whole.tips[..., 2]).max(axis=1)),
    )
    motor = Motor(
        *body.servo_law().weakened(faults.strength),
        body.lower,
        body.upper,
        body.servo("torque") / _PAST_LIMIT,
        heat_scales(body.servo("rms_torque")) * (faults.strength > 0),
    )
    link_model = LinkModel(
        as_vector(body.position),
        as_vector(body.axis),
        body.stand,
        ~(faults.locked | faults.lost),
        motor,
        _mass(body.mass[:, :-1], body.center[:, :-1], body.inertia[:, :-1]),
    )
    # On a stump the two spheres are in one place, and the foot alone is to touch.
    knee_radius = np.where(faults.lost[:, body.lasts], 0.0, body.knee_radius)
    shin = Shin(as_vector(body.foot), body.foot_radius, knee_radius)
    return Models(packed(trunk), packed(link_model), packed(shin))


def _mass(kilograms: Floats, center: Floats, inertia: Floats) -> Mass:
    places = (0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)
    return Mass(kilograms, as_vector(center), Symmetric(*(inertia[..., i, j] for i, j in places)))
