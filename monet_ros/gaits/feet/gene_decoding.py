"""Turns genes into a gait for a given body, with its faults."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.gaits.feet import genes
from monet_ros.gaits.feet.parameters import GaitParameters, JointParameters, Reflex, Stride
from monet_ros.gaits.feet.state import PlanarTwist, Tilt
from monet_ros.simd.lanes import LaneType
from monet_ros.simd.memory import packed
from monet_ros.simd.vectors import Vector, as_vector

_CYCLES_A_BEAT = 0.6
_RADIANS_A_CYCLE = 4.5  # what a servo needs at full speed, which slows the gait on slow ones
_DUTIES = 0.2, 0.78  # a shorter swing would be a kick, which only a perfect model gets right
_SHIFT_OVER_FEET = 0.6  # of the way to the middle of the feet that are left
_WIDEST_SWING = 1.6  # radians from standing, which also bounds joints that have no limits
_SITTING_HEIGHT_WEIGHT = 4.0
_LEAST_BEND = 0.25  # a knee that straightens further may snap through to the other side

_Values = dict[str, Floats]


class Plan(NamedTuple):
    """A batch of gaits, as kernels read them."""

    firsts: Ints
    rhythms: np.ndarray
    strides: np.ndarray
    pivots: np.ndarray


def plan_gaits(
    whole: Skeleton, faults: Faults, solutions: Floats, speed: float, lanes: LaneType
) -> Plan:
    """Row by row. `speed` is the fastest that the robot will be asked to go."""
    own, shared = genes.values(solutions, len(whole.lasts))
    damaged = whole.damaged(faults)
    return Plan(
        whole.firsts,
        packed(_rhythm(shared, whole, speed), lanes),
        packed(_strides(own, shared, whole, damaged, faults), lanes),
        packed(_pivots(damaged, faults), lanes),
    )


def sitting_plan(whole: Skeleton, faults: Faults, sole_height: float, lanes: LaneType) -> Plan:
    """Of gaits that stand with their soles so high, even if they must spread their legs for it."""
    middle = np.full((len(whole.mass), genes.gene_count(len(whole.lasts))), 0.5)
    own, shared = genes.values(middle, len(whole.lasts))
    damaged = whole.damaged(faults)
    feet = _neutral_feet(whole, damaged, faults)
    feet[..., 2] = sole_height + damaged.foot_radius
    strides = _strides(own, shared, whole, damaged, faults)
    strides = strides._replace(standing=as_vector(feet), height_weight=_SITTING_HEIGHT_WEIGHT)
    parts = _rhythm(shared, whole, 1.0), strides, _pivots(damaged, faults)
    return Plan(whole.firsts, *(packed(part, lanes) for part in parts))


def entry_phases(is_hurt: Mask, firsts: Ints) -> Floats:
    """Where in its cycle a gait is taken up, when these hinges (..., hinges) have just failed.

    Always the same place, so that the search can make the steps after it catch the robot.
    """
    return np.logical_or.reduceat(is_hurt, firsts[:-1], axis=-1).argmax(axis=-1) % 2 / 2


def _rhythm(gene: _Values, whole: Skeleton, speed: float) -> GaitParameters:
    length, slowest = whole.leg_length[:, None], whole.servo("speed").min(axis=1, keepdims=True)
    beat = np.sqrt(length / GRAVITY)

    def sway(wave: str) -> Vector:
        return Vector(length * gene[f"sway_ahead_{wave}"], length * gene[f"sway_left_{wave}"], 0)

    def reflex(name: str, unit: Floats | float) -> Reflex:
        return Reflex(
            Tilt(unit * gene[f"{name}_pitch"], unit * gene[f"{name}_roll"]),
            Tilt(unit * beat * gene[f"{name}_pitch_rate"], unit * beat * gene[f"{name}_roll_rate"]),
        )

    return GaitParameters(
        frequency=np.minimum(_CYCLES_A_BEAT / beat, slowest / _RADIANS_A_CYCLE)
        * 2 ** gene["frequency"],
        leg_length=length,
        gains=PlanarTwist(gene["forward"], gene["sideways"], gene["turning"]),
        backward_gain=gene["backward"],
        drift=PlanarTwist(speed * gene["drift_ahead"], speed * gene["drift_left"], 0),
        veer=PlanarTwist(0, gene["left_with_speed"], gene["turn_with_speed"] / speed),
        heading_gain=gene["heading_gain"],
        trim_gain=gene["trim_gain"],
        lean=gene["lean"] * length / speed,
        sway_sine=sway("sine"),
        sway_cosine=sway("cosine"),
        level=reflex("level", 1.0),
        placement=reflex("placement", length),
    )


def _strides(
    own: _Values, shared: _Values, whole: Skeleton, damaged: Skeleton, faults: Faults
) -> Stride:
    neutral = _neutral_feet(whole, damaged, faults)
    outwards = np.where(whole.tips[..., 1] < 0, -1.0, 1.0)

    def in_metres(*xyz: Floats | float) -> Floats:
        return np.stack(np.broadcast_arrays(*xyz), axis=-1) * whole.leg_length[:, None, None]

    home = neutral + in_metres(
        shared["home_ahead"] + own["home_ahead"],
        shared["home_left"] + outwards * (shared["home_out"] + own["home_out"]),
        shared["home_up"] + own["home_up"],
    )
    lift = in_metres(
        own["lift_ahead"], outwards * own["lift_out"], shared["lift_up"] + own["lift_up"]
    )
    # A sound robot stands as it was read. A hurt one must find its own balance.
    is_hurt = faults.is_hurt.any(axis=1)
    balanced = home + in_metres(shared["stand_ahead"], shared["stand_left"], 0.0)
    return Stride(
        phase=own["phase"] + np.arange(len(whole.lasts)) % 2 / 2,
        duty=np.clip(shared["duty"] + own["duty"], *_DUTIES),
        gain_ahead=own["stride_ahead"],
        gain_left=own["stride_aside"],
        standing=as_vector(np.where(np.reshape(is_hurt, (-1, 1, 1)), balanced, neutral)),
        home=as_vector(home),
        lift=as_vector(lift),
        push=whole.leg_length[:, None] * (shared["push"] + own["push"]),
        height_weight=2 ** own["height_weight"],
        foot=as_vector(damaged.foot),
        shortening=1 - faults.length[:, whole.lasts],
    )


def _neutral_feet(whole: Skeleton, damaged: Skeleton, faults: Faults) -> Floats:
    """On one plane, and under the weight. A stump stays where it hangs."""
    has_foot = ~faults.lost[:, whole.lasts]
    shares = has_foot / np.maximum(has_foot.sum(axis=1, keepdims=True), 1)
    feet, ends = whole.tips, damaged.tips
    off_centre = (shares[..., None] * feet).sum(axis=1) - feet.mean(axis=1)
    feet -= _SHIFT_OVER_FEET * off_centre[:, None]
    soles = ends[..., 2] - damaged.foot_radius
    feet[..., 2] = (shares * soles).sum(axis=1, keepdims=True) + damaged.foot_radius
    return np.where(has_foot[..., None], feet, ends)


def _pivots(body: Skeleton, faults: Faults) -> JointParameters:
    back, forth = np.full((2, *body.stand.shape), _WIDEST_SWING)
    back[:, body.lasts], forth[:, body.lasts] = _room_of_knees(body)
    is_fixed = faults.locked | faults.lost
    return JointParameters(
        position=as_vector(body.position),
        axis=as_vector(body.axis),
        stand=body.stand,
        lower=np.where(is_fixed, faults.angle, np.maximum(body.lower, body.stand - back)),
        upper=np.where(is_fixed, faults.angle, np.minimum(body.upper, body.stand + forth)),
        speed=body.servo("speed"),
        weakness=np.where(faults.lost, 1, (1 - faults.strength).clip(0, 1) * ~faults.locked),
    )


def _room_of_knees(body: Skeleton) -> tuple[Floats, Floats]:
    """How far each may turn back and forth, and be neither straight nor folded flat."""
    axis, before = body.axis[:, body.lasts], body.axis[:, body.lasts - 1]
    thigh, shin = body.position[:, body.lasts], body.foot

    def dot(a: Floats, b: Floats) -> Floats:
        return (a * b).sum(axis=-1)

    across = dot(thigh, shin) - dot(thigh, axis) * dot(shin, axis)
    to_straight = np.arctan2(dot(np.cross(shin, thigh), axis), across) % np.pi
    room = np.clip(np.array([np.pi - to_straight, to_straight]) - _LEAST_BEND, 0, _WIDEST_SWING)
    is_knee = np.abs(dot(axis, before)) > 0.7  # it bends the leg in the plane of the hinge before
    back, forth = np.where(is_knee, room, _WIDEST_SWING)
    return back, forth
