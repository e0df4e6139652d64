"""What should not touch: the trunk or a knee the ground, and one shin another."""

import math

from monet_ros.arrays import Ints
from monet_ros.physics.lanes.contacts import in_the_air
from monet_ros.physics.lanes.dynamics import ON_STAIRS, TrunkState, frame_of, next_frame
from monet_ros.physics.lanes.model import Trunk
from monet_ros.physics.lanes.stairs import StairProfile, depth_in_stairs, has_stairs
from monet_ros.physics.lanes.terrain import ProceduralTerrain, plane_under
from monet_ros.physics.pose import FALL_ANGLE
from monet_ros.simd.compiling import inlined
from monet_ros.simd.functions import clip
from monet_ros.simd.lanes import LaneMask, Lanes, maximum, minimum, select, splat
from monet_ros.simd.memory import Stack
from monet_ros.simd.vectors import Matrix, Vector, dot, norm, times

_UPRIGHT = math.cos(FALL_ANGLE)
_GRAZING = 0.2  # of a rise: the box's corners are not the trunk's, which would slide over an edge
_ROOM_BETWEEN_SHINS = 1.5  # times their thickness


@inlined
def depth_of_spheres(
    pose: TrunkState,
    link_models: Stack,
    shins: Stack,
    firsts: Ints,
    joints: Stack,
    contacts: Stack,
    terrain: ProceduralTerrain,
    stairs: StairProfile,
) -> Lanes:
    """How far the lowest foot or knee is in the ground. It also sets up `contacts`."""
    deepest = splat(-1e9)
    for leg in range(len(firsts) - 1):
        frame, shin = frame_of(pose), shins[leg]
        for hinge in range(firsts[leg], firsts[leg + 1]):
            frame, _ = next_frame(frame, link_models[hinge], joints[hinge])
        for index in range(2 * leg, 2 * leg + 2):
            center, radius = frame.origin, shin.knee_radius
            if index == 2 * leg:
                center, radius = center + times(frame.axes, shin.foot), shin.foot_radius
            plane = plane_under(terrain, center + pose.position)
            contacts[index] = untouched = in_the_air(plane, center)
            contacts[ON_STAIRS + 2 * index] = contacts[ON_STAIRS + 2 * index + 1] = untouched
            depth = plane.offset + radius - dot(center + pose.position, plane.normal)
            deepest = maximum(deepest, depth / plane.normal.z)
            deepest = maximum(deepest, depth_in_stairs(stairs, center + pose.position) + radius)
    return deepest


@inlined
def belly_clearance(
    position: Vector, axes: Matrix, trunk: Trunk, terrain: ProceduralTerrain, stairs: StairProfile
) -> Lanes:
    """Of the lowest corner of the box around the trunk."""
    low, high, least = trunk.belly_low, trunk.belly_high, splat(1e9)
    for x in (low.x, high.x):
        for y in (low.y, high.y):
            corner = position + times(axes, Vector(x, y, low.z))
            plane = plane_under(terrain, corner)
            least = minimum(least, dot(corner, plane.normal) - plane.offset)
            if has_stairs(stairs):
                least = minimum(least, -depth_in_stairs(stairs, corner))
    return least


@inlined
def is_up(axes: Matrix, clearance: Lanes, stairs: StairProfile, may_graze: LaneMask) -> LaneMask:
    """Neither toppled nor on its belly, nor blown up."""
    return (axes.z.z > _UPRIGHT) & (may_graze | (clearance > -_GRAZING * stairs.rise))


@inlined
def knees_down(contacts: Stack, legs: int) -> Lanes:
    count = splat(0.0)
    for leg in range(legs):
        knee = 2 * leg + 1
        on_stairs = contacts[ON_STAIRS + 2 * knee].force + contacts[ON_STAIRS + 2 * knee + 1].force
        count += select(contacts[knee].force + on_stairs > 0.0, splat(1.0), 0.0)
    return count


@inlined
def crowding(contacts: Stack, shins: Stack, legs: int) -> Lanes:
    """Up to 1 for each pair of neighbouring shins that meet. Legs do not collide here."""
    total, other = splat(0.0), legs - 1
    for leg in range(legs):
        gap = gap_between(
            contacts[2 * leg].center,
            contacts[2 * leg + 1].center,
            contacts[2 * other].center,
            contacts[2 * other + 1].center,
        )
        room = _ROOM_BETWEEN_SHINS * (shins[leg].foot_radius + shins[other].foot_radius)
        total += maximum(1.0 - gap / room, 0.0)
        other = leg
    return total


@inlined
def gap_between(start: Vector, end: Vector, other_start: Vector, other_end: Vector) -> Lanes:
    """Between two line segments."""
    own, other, apart = end - start, other_end - other_start, start - other_start
    own_own, other_other = dot(own, own) + 1e-9, dot(other, other) + 1e-9
    across, own_apart, other_apart = dot(own, other), dot(own, apart), dot(other, apart)
    skew = maximum(own_own * other_other - across * across, 1e-12)
    share = clip((across * other_apart - own_apart * other_other) / skew, 0.0, 1.0)
    other_share = clip((across * share + other_apart) / other_other, 0.0, 1.0)
    share = clip((across * other_share - own_apart) / own_own, 0.0, 1.0)
    return norm(apart + own * share - other * other_share)
