"""Plays sequences of key poses on flat ground, with every link able to touch it."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints, Singles
from monet_ros.bodies.body import MOST_LEGS
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.lanes.contacts import Contact, in_the_air
from monet_ros.physics.lanes.dynamics import ALL_CONTACTS, ALL_HINGES, HingeState, TrunkState, step
from monet_ros.physics.lanes.link_contacts import (
    ALL_SPHERES,
    SPHERES_A_LINK,
    SPHERES_OF_TRUNK,
    Sphere,
)
from monet_ros.physics.lanes.model import LinkModel, Models, Shin, Trunk
from monet_ros.physics.lanes.self_collision import overlaps
from monet_ros.physics.lanes.spatial import SpatialVector
from monet_ros.physics.lanes.stairs import StairProfile
from monet_ros.physics.lanes.target_queue import STEPS_A_TICK
from monet_ros.physics.lanes.terrain import Plane
from monet_ros.simd.compiling import in_groups, kernel
from monet_ros.simd.functions import clip
from monet_ros.simd.lanes import FLOAT32, Lanes, LaneTuple, maximum, splat
from monet_ros.simd.memory import gather, record_type, scatter, stack
from monet_ros.simd.vectors import Quaternion, Vector, dot, rotation, unit, zero_vector


class LyingModels(NamedTuple):
    """A row for each robot."""

    models: Models
    spheres: Singles
    friction: Singles


class Placement(LaneTuple):
    """Of a trunk that is at rest."""

    height: Lanes
    orientation: Quaternion


class MotionLog(LaneTuple):
    most_upright: Lanes
    """The highest cosine of the trunk's tilt."""
    load: Lanes
    """The mean square of the share of the servos' torque."""
    spin: Lanes
    """The mean square of the trunk's, in rad/s."""
    in_trunk: Lanes
    in_legs: Lanes
    """The most metres that the `overlaps` ever grew."""


class RestingStates(NamedTuple):
    """A row for each robot."""

    placements: Singles
    angles: Singles


def play_key_poses(
    firsts: Ints,
    robots: LyingModels,
    which: Ints,
    starts: RestingStates,
    poses: Floats,
    ticks: Ints,
    speeds: Floats,
) -> tuple[RestingStates, MotionLog]:
    """Row by row: robot number `which` eases from each of `poses` (rows, some, hinges) to the next,
    in so many `ticks` and no faster than its servos' `speeds`.
    """
    ends = RestingStates(*(np.array(field, np.float32) for field in starts))
    log = np.zeros((len(which), len(MotionLog._fields)), np.float32)
    groups, reach = in_groups(np.arange(len(which))), (TICK_SECONDS * speeds).astype(np.float32)
    _play(
        firsts, *robots.models, *robots[1:], which[groups], *ends,
        np.ascontiguousarray(poses, np.float32), ticks, reach, groups, log,
    )  # fmt: skip
    return ends, MotionLog(*log.T)


_TRUNK, _LINK_MODEL, _SHIN, _SPHERE, _JOINT, _CONTACT, _PLACEMENT = map(
    record_type, (Trunk, LinkModel, Shin, Sphere, HingeState, Contact, Placement)
)


@kernel("the simulator of getting up")
def _play(  # noqa: C901 (what is split off must be handed a dozen stacks)
    firsts: Ints,
    trunks: Floats,
    all_link_models: Floats,
    all_shins: Floats,
    all_spheres: Floats,
    frictions: Floats,
    robots: Ints,
    placements: Floats,
    angles: Floats,
    poses: Floats,
    ticks: Ints,
    reach: Floats,
    groups: Ints,
    log: Floats,
) -> None:
    legs, hinges = len(firsts) - 1, firsts[-1]
    link_models, shins = stack(_LINK_MODEL, ALL_HINGES), stack(_SHIN, MOST_LEGS)
    joints, contacts = stack(_JOINT, ALL_HINGES), stack(_CONTACT, ALL_CONTACTS)
    spheres, touches = stack(_SPHERE, ALL_SPHERES), stack(_CONTACT, ALL_SPHERES)
    targets, increments = stack(FLOAT32, ALL_HINGES), stack(FLOAT32, ALL_HINGES)
    before, after = stack(FLOAT32, ALL_HINGES), stack(FLOAT32, ALL_HINGES)
    zero, still = splat(0.0), zero_vector()
    untouched = in_the_air(Plane(unit(2), zero), still)
    no_stairs = StairProfile(zero, zero, zero + 1.0, zero, zero, unit(0), unit(2))

    for group in range(len(groups)):
        rows, own = groups[group], robots[group]
        trunk, friction = gather(_TRUNK, trunks, own, 0), gather(FLOAT32, frictions, own, 0)
        for leg in range(legs):
            shins[leg] = gather(_SHIN, all_shins, own, leg)
            contacts[2 * leg] = contacts[2 * leg + 1] = untouched
        for index in range(SPHERES_OF_TRUNK + SPHERES_A_LINK * hinges):
            spheres[index], touches[index] = gather(_SPHERE, all_spheres, own, index), untouched
        for hinge in range(hinges):
            link_models[hinge] = gather(_LINK_MODEL, all_link_models, own, hinge)
            joints[hinge] = HingeState(gather(FLOAT32, angles, rows, hinge), zero, zero)
            targets[hinge] = after[hinge] = gather(FLOAT32, poses, rows, hinge)
        height, orientation = gather(_PLACEMENT, placements, rows, 0)
        pose = TrunkState(Vector(zero, zero, height), orientation, SpatialVector(still, still))
        first_in_trunk, first_in_legs = overlaps(trunk, link_models, shins, firsts, joints)
        most_upright, load, spin, in_trunk, in_legs = zero - 1.0, zero, zero, zero, zero

        for key in range(len(ticks)):
            for hinge in range(hinges):
                before[hinge] = after[hinge]
                after[hinge] = gather(FLOAT32, poses, rows, (key + 1) * hinges + hinge)
            for tick in range(ticks[key]):
                done = (tick + 1) / ticks[key]
                eased = done * done * (3 - 2 * done)
                for hinge in range(hinges):
                    move = before[hinge] + (after[hinge] - before[hinge]) * eased - targets[hinge]
                    increments[hinge] = clip(move, -reach[hinge], reach[hinge]) / STEPS_A_TICK
                    load += joints[hinge].load * joints[hinge].load
                for _ in range(STEPS_A_TICK):
                    for hinge in range(hinges):
                        targets[hinge] = targets[hinge] + increments[hinge]
                    pose = step(
                        pose, trunk, link_models, shins, firsts, joints, contacts, targets,
                        friction, no_stairs, (spheres, touches),
                    )  # fmt: skip
                most_upright = maximum(most_upright, rotation(pose.orientation).z.z)
                spin += dot(pose.velocity.angular, pose.velocity.angular)
                if tick % 3 == 0:
                    of_trunk, of_legs = overlaps(trunk, link_models, shins, firsts, joints)
                    in_trunk = maximum(in_trunk, of_trunk - first_in_trunk)
                    in_legs = maximum(in_legs, of_legs - first_in_legs)

        count = ticks.sum()
        means = load / (count * hinges), spin / count
        scatter(MotionLog(most_upright, *means, in_trunk, in_legs), log, rows, 0)
        scatter(Placement(pose.position.z, pose.orientation), placements, rows, 0)
        for hinge in range(hinges):
            scatter(joints[hinge].angle, angles, rows, hinge)
