"""How far legs are inside the trunk and each other. The simulator lets them pass."""

from monet_ros.arrays import Ints
from monet_ros.bodies.body import MOST_LEGS
from monet_ros.physics.lanes.collision_checks import gap_between
from monet_ros.physics.lanes.dynamics import TrunkState, frame_of, next_frame
from monet_ros.physics.lanes.model import Trunk
from monet_ros.physics.lanes.spatial import SpatialVector
from monet_ros.simd.compiling import inlined
from monet_ros.simd.lanes import Lanes, LaneTuple, maximum, minimum, splat
from monet_ros.simd.memory import Stack, record_type, stack
from monet_ros.simd.vectors import Quaternion, Vector, times, zero_vector


class _Leg(LaneTuple):
    """Its last two links, in the trunk's frame."""

    hip: Vector
    knee: Vector
    foot: Vector
    radius: Lanes


_LEG = record_type(_Leg)


@inlined
def overlaps(
    trunk: Trunk, link_models: Stack, shins: Stack, firsts: Ints, joints: Stack
) -> tuple[Lanes, Lanes]:
    """Metres, summed: of the legs in the box round the trunk, and of neighbouring legs."""
    still, count, legs = zero_vector(), len(firsts) - 1, stack(_LEG, MOST_LEGS)
    base = frame_of(TrunkState(still, Quaternion(still, splat(1.0)), SpatialVector(still, still)))
    in_trunk = in_legs = splat(0.0)
    for leg in range(count):
        frame, hip, shin = base, still, shins[leg]
        for hinge in range(firsts[leg], firsts[leg + 1]):
            hip = frame.origin
            frame, _ = next_frame(frame, link_models[hinge], joints[hinge])
        knee, foot = frame.origin, frame.origin + times(frame.axes, shin.foot)
        legs[leg] = _Leg(hip, knee, foot, shin.foot_radius)
        for point in ((hip + knee) * 0.5, knee, (knee + foot) * 0.5, foot):
            in_trunk += maximum(_depth_in(trunk, point) + shin.foot_radius, 0.0)
    for leg in range(count):
        own, other = legs[leg], legs[(leg + 1) % count]
        room = own.radius + other.radius
        for start, end in ((own.hip, own.knee), (own.knee, own.foot)):
            for other_start, other_end in ((other.hip, other.knee), (other.knee, other.foot)):
                in_legs += maximum(room - gap_between(start, end, other_start, other_end), 0.0)
    return in_trunk, in_legs


@inlined
def _depth_in(trunk: Trunk, point: Vector) -> Lanes:
    inside = minimum(point - trunk.belly_low, trunk.belly_high - point)
    return minimum(minimum(inside.x, inside.y), inside.z)
