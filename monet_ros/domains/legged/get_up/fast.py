"""Scores motions in our own simulator, from the states in which dropped robots come to rest."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.bounding_spheres import bounding_spheres
from monet_ros.bodies.faults import Faults
from monet_ros.domains.legged.get_up.tasks import GetUpTasks
from monet_ros.domains.legged.randomization import Conditions
from monet_ros.domains.legged.walk_setup import varied_bodies
from monet_ros.gaits.get_up.motions import (
    KEY_POSES,
    STANDING_TILT,
    Lying,
    lying_of,
    roll_of,
    seconds_a_pose,
)
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.lanes.key_poses import LyingModels, RestingStates, play_key_poses
from monet_ros.physics.lanes.link_contacts import SPHERES_A_LINK, SPHERES_OF_TRUNK
from monet_ros.physics.lanes.model import models_of
from monet_ros.physics.pose import vertical_in

VARIANTS = 48
"""Of each body: as many draws of the conditions, and as many drops."""

_SPHERE_ERROR, _MOST_OVERLAP = 0.02, 0.02  # in units of leg length
_LOCK_ERROR, _ROLL_ERROR = 0.15, 0.4  # radians
_POSE_NOISE = 0.1  # radians, so that a motion that only just works is not good enough
_SETTLING_POSES = 3
_ROLLED_OVER = math.radians(40)
_RISEN = 0.3  # of the belly's clearance when the whole robot stands


class MotionScores(NamedTuple):
    fitness: Floats
    has_succeeded: Mask


class GetUpTrials:
    def __init__(self, tasks: GetUpTasks, seed: int) -> None:
        self._tasks, self._body = tasks, tasks.robots.design.nominal
        self._ticks = round(seconds_a_pose(self._body) / TICK_SECONDS)
        self._speeds = np.array([hinge.servo.speed for hinge in self._body.hinges])
        self._trunk = bounding_spheres(self._body.trunk, SPHERES_OF_TRUNK)
        rng = np.random.default_rng([seed, 3])
        owners = np.arange(len(tasks.bodies)).repeat(VARIANTS)
        self._robots, faults = self._varied_robots(tasks.bodies[owners], rng)
        self._starts = self._dropped(owners, faults, rng)
        self._noise = rng.normal(0, _POSE_NOISE, (257, KEY_POSES, len(self._body.hinges)))
        task_of = len(Lying) * owners + lying_of(_up(self._starts.placements))
        self._by_task = np.argsort(task_of, kind="stable")
        self.counts: Ints = np.bincount(task_of, minlength=len(tasks))
        """How many drops ended as each task has it. Some robots never rest on their side."""
        self._first_of_task = np.cumsum(self.counts) - self.counts

    def score(self, tasks: Ints, key_poses: Floats, seeds: Ints) -> MotionScores:
        """Row by row. Rows of one task and one seed meet the same conditions."""
        bodies, rises = tasks // len(Lying), tasks % len(Lying) == Lying.BELLY
        drops = self._by_task[self._first_of_task[tasks] + seeds // VARIANTS % self.counts[tasks]]
        starts = RestingStates(self._starts.placements[drops], self._starts.angles[drops])
        tuck, stand, _ = (poses[bodies, None] for poses in self._tasks.rest)
        end = np.where(rises[:, None, None], stand, tuck)
        noisy = (key_poses + self._noise[seeds % len(self._noise)]).clip(*self._tasks.ranges)
        poses = np.hstack([tuck, noisy, end, end])
        ticks = np.append(np.full(KEY_POSES + 1, self._ticks), round(0.8 * self._ticks))
        which = VARIANTS * bodies + seeds % VARIANTS
        firsts, length = self._body.firsts, self._body.leg_length
        ends, log = play_key_poses(firsts, self._robots, which, starts, poses, ticks, self._speeds)

        up = _up(ends.placements)
        tilt, least_tilt = np.arccos(np.clip([up[:, 2], log.most_upright], -1, 1))
        lowest = (self._trunk[:, :3] @ up.T - self._trunk[:, 3:]).min(axis=0)
        risen = (ends.placements[:, 0] + lowest) / (self._body.height + self._body.belly[0][2])
        is_done = np.where(
            rises, (tilt < 0.85 * STANDING_TILT) & (risen > _RISEN), tilt < _ROLLED_OVER
        )
        overlap = (log.in_trunk + log.in_legs / 2) / length
        has_succeeded = is_done & (overlap < _MOST_OVERLAP)
        progress = np.where(
            rises, 0.4 * risen.clip(0, 1) - tilt / 2, -(0.6 * tilt + 0.4 * least_tilt) / math.pi
        )
        travel = np.abs(np.diff(poses, axis=1)).mean(axis=(1, 2))
        roughness = 0.3 * log.load + 0.1 * log.spin * length / GRAVITY + 0.03 * travel
        fitness = 0.5 * has_succeeded + progress - 3 * overlap - roughness
        return MotionScores(np.nan_to_num(fitness, nan=-9), has_succeeded)

    def _varied_robots(
        self, bodies: Floats, rng: np.random.Generator
    ) -> tuple[LyingModels, Faults]:
        robots, body = self._tasks.robots, self._body
        skeletons, faults = robots.batch(bodies)
        drawn = Conditions.drawn(rng, len(bodies), len(body.hinges), robots.distributions)
        weakened = faults._replace(strength=faults.strength * drawn.strength[:, None])
        models = models_of(varied_bodies(skeletons, drawn), weakened)
        of_links = [bounding_spheres(hinge.link, SPHERES_A_LINK) for hinge in body.hinges]
        spheres = np.tile(np.vstack([self._trunk, *of_links]), (len(bodies), 1, 1))
        spheres += _SPHERE_ERROR * body.leg_length * rng.uniform(-0.5, 0.5, spheres.shape)
        is_absent = faults.lost | [not hinge.link.shapes for hinge in body.hinges]
        spheres[:, SPHERES_OF_TRUNK:, 3][
            is_absent.repeat(SPHERES_A_LINK, axis=1)
        ] = -body.leg_length
        friction = drawn.friction[:, None].astype(np.float32)
        return LyingModels(models, spheres.astype(np.float32), friction), faults

    def _dropped(self, owners: Ints, faults: Faults, rng: np.random.Generator) -> RestingStates:
        """With their legs tucked in, but for a limp joint, which may be anywhere."""
        body, tuck, count = self._body, self._tasks.rest.tuck[owners], len(owners)
        angles = tuck + faults.locked * rng.uniform(-_LOCK_ERROR, _LOCK_ERROR, tuck.shape)
        angles = np.where(faults.strength < 0.1, self._tasks.random_poses(rng, count), angles)
        rolls = roll_of(np.arange(count)) + rng.uniform(-_ROLL_ERROR, _ROLL_ERROR, count)
        turns = Rotation.from_rotvec(np.outer(rolls, [1, 0, 0])).as_quat()
        starts = RestingStates(np.column_stack([_drop_heights(body, rolls), turns]), angles)
        poses, ticks = np.stack([tuck, tuck], axis=1), np.array([_SETTLING_POSES * self._ticks])
        robots = self._robots, np.arange(count)
        ends, _ = play_key_poses(body.firsts, *robots, starts, poses, ticks, self._speeds)
        is_sound = np.isfinite(ends.placements).all(axis=1, keepdims=True)
        ends.placements[:, 0] += _SPHERE_ERROR * body.leg_length  # another draw's may be larger
        return RestingStates(
            *(np.where(is_sound, *pair) for pair in zip(ends, starts, strict=True))
        )


def _drop_heights(body: Body, rolls: Floats) -> Floats:
    """Clear of the ground, even for a leg that is locked as it stood."""
    half_width = max(abs(leg.tip[1]) for leg in body.legs) + 0.2 * body.leg_length
    return np.hypot(half_width * np.sin(rolls), 0.85 * body.leg_length * np.cos(rolls))


def _up(placements: Floats) -> Floats:
    return vertical_in(np.nan_to_num(placements[:, 1:]))
