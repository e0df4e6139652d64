"""The fast simulator's physics with no gait: one kernel that steps it and keeps every state."""

from typing import NamedTuple

import numpy as np

from monet_ros.bodies.body import MOST_LEGS
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.physics.lanes.collision_checks import depth_of_spheres
from monet_ros.physics.lanes.contacts import Contact
from monet_ros.physics.lanes.dynamics import (
    ALL_CONTACTS,
    ALL_HINGES,
    ON_STAIRS,
    HingeState,
    TrunkState,
    step,
)
from monet_ros.physics.lanes.model import LinkModel, Shin, Trunk, models_of
from monet_ros.physics.lanes.stairs import StairProfile
from monet_ros.physics.lanes.terrain import ProceduralTerrain
from monet_ros.simd.compiling import in_groups, kernel
from monet_ros.simd.lanes import FLOAT32
from monet_ros.simd.memory import gather, packed, record_type, scatter, stack
from monet_ros.simd.vectors import Vector


class RobotState(NamedTuple):
    """The trunk's fields are of its origin, in the world's axes."""

    position: np.ndarray
    orientation: np.ndarray
    spin: np.ndarray
    velocity: np.ndarray
    angles: np.ndarray
    speeds: np.ndarray

    def at(self, index):
        return RobotState(*(field[index] for field in self))


def standing(body, height):
    still, level = np.zeros(3), np.array([0, 0, 0, 1.0])
    return RobotState(np.array([0, 0, height]), level, still, still, body.stand, 0 * body.stand)


def profile_of(staircase):
    if staircase is None:
        return StairProfile(0, 0, 1, 0, 0, Vector(1, 0, 0), Vector(0, 0, 1))
    along, _, up = staircase.turn.as_matrix().T
    sizes = staircase.steps, staircase.rise, staircase.tread, staircase.half_length
    return StairProfile(*sizes, along @ staircase.middle, Vector(*along), Vector(*up))


def simulate(body, faults, start, targets, friction=0.8, slope=0.0, staircase=None):
    """For targets (steps, hinges): the states from `start` on, and the ground's normal forces.

    Those are (steps, legs, 2): on the foot and on the knee, with those of the stairs.
    """
    skeleton, (steps, hinges) = Skeleton.of(body), np.shape(targets)
    trunks = np.zeros((1, steps + 1, 13), np.float32)
    joints = np.zeros((1, steps + 1, hinges, len(HingeState._fields)), np.float32)
    forces = np.zeros((1, steps, len(body.legs), 2), np.float32)
    trunks[0, 0], joints[0, 0, :, :2] = np.concatenate(start[:4]), np.transpose(start[4:])
    terrain = packed(ProceduralTerrain(np.array([friction]), 0, 1, slope, 0, 0))
    stairs = packed(profile_of(staircase)).reshape(1, -1)
    groups = in_groups(np.arange(1))
    models, targets = (
        models_of(skeleton, faults.rows(None)),
        np.array([targets], np.float32, order="C"),
    )
    _steps(skeleton.firsts, *models, terrain, stairs, targets, groups, trunks, joints, forces)
    of_trunk = np.split(trunks[0].astype(float), [3, 7, 10], axis=1)
    return RobotState(*of_trunk, *np.moveaxis(joints[0, ..., :2], -1, 0).astype(float)), forces[0]


_TRUNK, _LINK, _SHIN, _TERRAIN = map(record_type, (Trunk, LinkModel, Shin, ProceduralTerrain))
_STATE, _HINGE, _CONTACT = map(record_type, (TrunkState, HingeState, Contact))
_STAIRS = record_type(StairProfile)


@kernel("the tests' stepper")
def _steps(
    firsts,
    trunks,
    all_links,
    all_shins,
    terrains,
    profiles,
    all_targets,
    groups,
    states,
    all_joints,
    forces,
):
    legs, hinges, rows = len(firsts) - 1, firsts[-1], groups[0]
    links, shins = stack(_LINK, ALL_HINGES), stack(_SHIN, MOST_LEGS)
    joints, targets = stack(_HINGE, ALL_HINGES), stack(FLOAT32, ALL_HINGES)
    contacts = stack(_CONTACT, ALL_CONTACTS)
    trunk, terrain = gather(_TRUNK, trunks, rows, 0), gather(_TERRAIN, terrains, rows, 0)
    state, stairs = gather(_STATE, states, rows, 0), gather(_STAIRS, profiles, rows, 0)
    for leg in range(legs):
        shins[leg] = gather(_SHIN, all_shins, rows, leg)
    for hinge in range(hinges):
        links[hinge] = gather(_LINK, all_links, rows, hinge)
        joints[hinge] = gather(_HINGE, all_joints, rows, hinge)
    depth_of_spheres(state, links, shins, firsts, joints, contacts, terrain, stairs)
    for now in range(all_targets.shape[1]):
        for hinge in range(hinges):
            targets[hinge] = gather(FLOAT32, all_targets, rows, now * hinges + hinge)
        state = step(
            state, trunk, links, shins, firsts, joints, contacts, targets, terrain.friction, stairs,
            None,
        )  # fmt: skip
        scatter(state, states, rows, now + 1)
        for hinge in range(hinges):
            scatter(joints[hinge], all_joints, rows, (now + 1) * hinges + hinge)
        for sphere in range(2 * legs):
            even = ON_STAIRS + 2 * sphere
            force = contacts[sphere].force + contacts[even].force + contacts[even + 1].force
            scatter(force, forces, rows, now * 2 * legs + sphere)
