"""Drops a robot in MuJoCo, with its joints anywhere, and lets it get up as it would by itself."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.domains.legged.get_up.tasks import GetUpTasks
from monet_ros.gaits.get_up.motions import Lying, roll_of, seconds_a_pose
from monet_ros.gaits.get_up.sequence import GetUpSequence, RestPoses, choices_from
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.engines import open_world
from monet_ros.physics.mujoco.overlap import TrunkOverlap
from monet_ros.physics.mujoco.world import MujocoWorld
from monet_ros.physics.pose import vertical_in

DROPS = Lying.LEFT_SIDE, Lying.BACK, Lying.RIGHT_SIDE

_TICKS_A_STEP = 2
_LANDING_SECONDS = 0.6
_STILL = 0.3  # rad/s
_MOST_OVERLAP = 0.02  # in units of leg length


class Verdict(NamedTuple):
    key_poses: Floats
    """The body's own, but for those that failed where a neighbour's worked, and those in which a
    leg went into the trunk.
    """
    seconds: Floats
    """For each of `DROPS`. Infinite where it gave up."""


def verify(tasks: GetUpTasks, key_poses: Floats, number: int) -> Verdict:
    """Body `number`, which falls back on the `key_poses` of its neighbours."""
    (body, faults), rng = tasks.robots.one(tasks.bodies[number]), np.random.default_rng(number)
    rest = RestPoses(*(poses[number] for poses in tasks.rest))
    choices, step = choices_from(key_poses[tasks.neighbors[number]]), _TICKS_A_STEP * TICK_SECONDS
    reach = step * np.array([hinge.servo.speed for hinge in body.hinges])
    verdict = Verdict(key_poses[number].copy(), np.full(len(DROPS), math.inf))
    colliding: set[tuple[Lying, int]] = set()
    with open_world("mujoco", body, faults, pose=rest.tuck) as world:
        assert isinstance(world, MujocoWorld)
        overlap = TrunkOverlap(world, _MOST_OVERLAP * body.leg_length)
        for drop, lying in enumerate(DROPS):
            targets, seconds = tasks.random_poses(rng, 1)[0], 0.0
            world.put_down(Rotation.from_rotvec([float(roll_of(lying)), 0, 0]), targets)
            world.step(targets, _LANDING_SECONDS)
            sequence = GetUpSequence(targets, rest, choices, seconds_a_pose(body))
            last_tried: dict[Lying, int] = {}
            while not sequence.is_over:
                targets = sequence.targets(step).clip(targets - reach, targets + reach)
                world.step(targets, step)
                state, seconds = world.state(), seconds + step
                up = vertical_in(state.orientation)
                if motion := sequence.motion:
                    last_tried[motion[0]] = motion[1]
                    colliding |= {motion} if overlap.is_found() else set()
                sequence.advance(step, up, bool(np.linalg.norm(state.angular_velocity) < _STILL))
            if sequence.is_up and not world.trunk_touches():
                verdict.seconds[drop] = round(seconds, 2)
                for way, choice in last_tried.items():
                    verdict.key_poses[way] = choices[way][choice]
    for way, choice in colliding:
        if np.array_equal(verdict.key_poses[way], choices[way][choice]):
            verdict.key_poses[way] = np.nan
    return verdict
