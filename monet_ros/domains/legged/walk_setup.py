"""From bodies, gaits and conditions to what the fast simulator reads."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.domains.legged.randomization import Conditions
from monet_ros.gaits.feet.gene_decoding import Plan, entry_phases, plan_gaits
from monet_ros.gaits.feet.state import PlanarTwist
from monet_ros.physics.lanes.model import models_of
from monet_ros.physics.lanes.stairs import StairProfile
from monet_ros.physics.lanes.terrain import ProceduralTerrain
from monet_ros.physics.lanes.walk_records import SegmentInput, Setting, Walks
from monet_ros.physics.staircase import half_length_of
from monet_ros.physics.terrain import GRID_LEGS
from monet_ros.simd.lanes import FLOAT32
from monet_ros.simd.memory import packed
from monet_ros.simd.vectors import Quaternion, Vector, as_vector


def walks_of(
    bodies: Skeleton,
    faults: Faults,
    solutions: Floats,
    conditions: Conditions,
    speed: float,
    believed: Faults | None = None,
    whole_gait: Floats | float = 0.5,
) -> Walks:
    """The gait knows the faults, or is fitted to those `believed`. It knows no conditions.

    A robot that has yet to learn of its fault walks with `whole_gait`, or its own row of that.
    """
    own = opening = plan_gaits(bodies, believed or faults, solutions, speed, FLOAT32)
    if len(rows := np.flatnonzero(conditions.reaction_ticks > 0)):
        opening = Plan._make(field.copy() for field in own)
        sound, gaits = Faults.none(bodies.stand[rows]), (0 * solutions + whole_gait)[rows]
        unaware = plan_gaits(bodies.rows(rows), sound, gaits, speed, FLOAT32)
        opening.rhythms[rows], opening.strides[rows], opening.pivots[rows] = unaware[1:]

    varied, gain = varied_bodies(bodies, conditions), conditions.strength[:, None]
    models = before = models_of(varied, faults._replace(strength=faults.strength * gain))
    if conditions.strike_ticks.any():
        before = models_of(varied, faults._replace(locked=faults.lost, strength=gain))
    commands = PlanarTwist(*as_vector(conditions.twists(speed)))
    return Walks(
        Plan(own.firsts, *map(np.hstack, zip(opening[1:], own[1:], strict=True))),
        models,
        before.link_models,
        packed(_setting(bodies, faults, conditions)),
        np.ascontiguousarray(conditions.zeros, np.float32),
        packed(SegmentInput(commands, as_vector(conditions.push_velocities(bodies.leg_length)))),
    )


def _setting(bodies: Skeleton, faults: Faults, conditions: Conditions) -> Setting:
    length, reaction = bodies.leg_length, conditions.reaction_ticks
    # A lost leg is noticed sooner, and could not be made up for so late.
    reaction = np.where(faults.lost.any(axis=1), reaction // 2, reaction)
    half_pitch = np.arctan(conditions.incline) / 2
    return Setting(
        terrain=ProceduralTerrain(
            conditions.friction,
            conditions.bumps * length,
            1 / (GRID_LEGS * length),
            conditions.slope[:, 0] + conditions.incline,
            conditions.slope[:, 1],
            conditions.terrain_seed,
        ),
        stairs=_stairs(conditions, length),
        delay=conditions.delay,
        senses_tilt=conditions.senses_tilt,
        uses_policy=conditions.uses_policy,
        first_orientation=Quaternion(Vector(0, -np.sin(half_pitch), 0), np.cos(half_pitch)),
        first_phase=conditions.first_phase,
        starts_in_stride=conditions.starts_in_stride,
        strike_tick=conditions.strike_ticks,
        switch_tick=conditions.strike_ticks + reaction,
        # Another controller's stride may be taken over at any phase.
        entry_phase=np.where(
            conditions.is_handed_over,
            conditions.first_phase,
            entry_phases(faults.is_hurt, bodies.firsts),
        ),
        is_handed_over=conditions.is_handed_over,
    )


def _stairs(conditions: Conditions, length: Floats) -> StairProfile:
    steps, tread = conditions.stair_steps, conditions.stair_tread * length
    half_length, yaw = half_length_of(steps, tread, length), conditions.stair_yaw
    return StairProfile(
        steps=steps * (conditions.stair_rise > 0),
        rise=conditions.stair_rise * length,
        tread=tread,
        half_length=half_length,
        middle=np.nan_to_num(half_length + conditions.stair_approach * length),
        along=Vector(np.cos(yaw), np.sin(yaw), 0),
        up=Vector(0, 0, 1),
    )


def varied_bodies(bodies: Skeleton, conditions: Conditions) -> Skeleton:
    varied = bodies.rows(np.arange(len(bodies.mass)))  # a copy
    mass, armature = varied.mass, varied.servo("armature")
    mass[:, -1] += np.maximum(conditions.extra_mass * mass.sum(axis=1), -mass[:, -1] / 2)
    varied.center[:, -1] += conditions.mass_shift * bodies.leg_length[:, None]
    moved = armature * conditions.armature_in_link[:, None]
    armature -= moved
    varied.inertia[:, :-1] += np.einsum("bh,bhi,bhj->bhij", moved, bodies.axis, bodies.axis)
    varied.servo("damping")[:] *= conditions.damping[:, None]
    varied.servo("stiffness")[:] *= conditions.stiffness[:, None]
    varied.servo("backlash")[:] += conditions.extra_backlash[:, None]
    return varied
