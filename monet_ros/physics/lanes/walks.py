"""Whole walks in one call: the gait, the policy, the delay and the physics all run in a kernel."""

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import MOST_LEGS
from monet_ros.gaits.feet.foot_trajectories import TICKS_TO_SETTLE, advanced, aim
from monet_ros.gaits.feet.parameters import JointParameters, Stride
from monet_ros.gaits.feet.policy.dense_layers import infer
from monet_ros.gaits.feet.policy.feedback import (
    MOST_ACTIONS,
    MOST_INPUTS,
    HingeReading,
    act,
    observe,
)
from monet_ros.gaits.feet.policy.inputs import ACTIONS_A_LEG
from monet_ros.gaits.feet.policy.residual_policy import KernelPolicy
from monet_ros.gaits.feet.state import FootResidual, GaitState, Tilt
from monet_ros.gaits.feet.trunk_sway import Sway, sway_of
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.lanes.collision_checks import (
    belly_clearance,
    crowding,
    depth_of_spheres,
    is_up,
    knees_down,
)
from monet_ros.physics.lanes.contacts import Contact, over
from monet_ros.physics.lanes.dynamics import ALL_CONTACTS, ALL_HINGES, HingeState, TrunkState, step
from monet_ros.physics.lanes.model import LinkModel, Shin, Trunk
from monet_ros.physics.lanes.privileged import foot_truth, no_truth, trunk_truth
from monet_ros.physics.lanes.recording import explore, record, record_all
from monet_ros.physics.lanes.sensors import read_imu, read_joints, turn_between
from monet_ros.physics.lanes.spatial import SpatialVector
from monet_ros.physics.lanes.switching import entered, note_locks, strike, take_gait
from monet_ros.physics.lanes.target_queue import (
    LONGEST_WAIT,
    STEPS_A_TICK,
    TargetQueue,
    fill,
    ramp,
    send,
)
from monet_ros.physics.lanes.terrain import ProceduralTerrain, plane_under
from monet_ros.physics.lanes.walk_records import SegmentInput, SegmentLog, Setting, Walks
from monet_ros.simd.compiling import in_groups, inlined, kernel
from monet_ros.simd.functions import clip
from monet_ros.simd.lanes import FLOAT32, LaneMask, Lanes, any_lane, maximum, select, splat
from monet_ros.simd.memory import Stack, gather, record_type, scatter, stack
from monet_ros.simd.vectors import Matrix, Vector, dot, rotation, zero_vector

_START_CLEARANCE = 0.005  # in units of leg length
_STUMBLE_TICKS = 70  # in which a robot that was struck in mid-stride may graze the ground

_NOTHING = np.empty((0, 0, 0), np.float32)


def walk(
    walks: Walks,
    ticks_a_segment: int,
    policy: KernelPolicy,
    noise: np.ndarray = _NOTHING,
    recording: np.ndarray = _NOTHING,
) -> tuple[SegmentLog, np.ndarray]:
    """Arrays (walks, segments), and each segment's mean `Sway` as (walks, segments, 9).

    The last two arguments are for learning, and are (walks, ticks, some). `noise` is added to the
    hinges' angles, the two rates of tilt, and the actions. `recording` gets the policy's inputs,
    the `TrunkTruth`, each `FootTruth` and the actions without noise, all as mirrored.
    """
    log = np.zeros((*walks.inputs.shape[:2], len(SegmentLog._fields)), np.float32)
    sways = np.zeros((*log.shape[:2], 3 * len(Sway._fields)), np.float32)
    groups, learning = in_groups(np.arange(len(log))), (noise, recording)
    _walk(
        *walks.plan, *walks.models, *walks[2:], policy, *learning, groups, ticks_a_segment, log,
        sways,
    )  # fmt: skip
    return SegmentLog(*np.moveaxis(log, -1, 0)), sways


_STRIDE, _PIVOT, _TRUNK, _LINK_MODEL, _SHIN = map(
    record_type, (Stride, JointParameters, Trunk, LinkModel, Shin)
)
_SETTING, _INPUT, _JOINT, _CONTACT, _QUEUE, _RESIDUAL, _READING = map(
    record_type,
    (Setting, SegmentInput, HingeState, Contact, TargetQueue, FootResidual, HingeReading),
)
_WAITING = LONGEST_WAIT * ALL_HINGES


@kernel("the legged simulator")
def _walk(  # noqa: C901 (what is split off must be handed a dozen stacks)
    firsts: Ints,
    rhythms: Floats,
    all_strides: Floats,
    all_pivots: Floats,
    trunks: Floats,
    all_link_models: Floats,
    all_shins: Floats,
    sound_link_models: Floats,
    settings: Floats,
    zeros: Floats,
    inputs: Floats,
    policy: KernelPolicy,
    noise: Floats,
    recording: Floats,
    groups: Ints,
    ticks_a_segment: int,
    log: Floats,
    sways: Floats,
) -> None:
    legs, hinges, feature_count = len(firsts) - 1, firsts[-1], policy[0].shape[1] - 1
    strides, shins = stack(_STRIDE, MOST_LEGS), stack(_SHIN, MOST_LEGS)
    pivots, link_models = stack(_PIVOT, ALL_HINGES), stack(_LINK_MODEL, ALL_HINGES)
    targets, sent = stack(FLOAT32, ALL_HINGES), stack(FLOAT32, ALL_HINGES)
    joints, queues = stack(_JOINT, ALL_HINGES), stack(_QUEUE, ALL_HINGES)
    waiting, contacts = stack(FLOAT32, _WAITING), stack(_CONTACT, ALL_CONTACTS)
    residuals, readings = stack(_RESIDUAL, MOST_LEGS), stack(_READING, ALL_HINGES)
    features, actions = stack(FLOAT32, MOST_INPUTS), stack(FLOAT32, MOST_ACTIONS)
    zero, still, is_learning = splat(0.0), zero_vector(), len(recording) > 0
    level, nothing = Tilt(zero, zero), _place(zero, zero, zero)

    for rows in groups:
        trunk, setting = gather(_TRUNK, trunks, rows, 0), gather(_SETTING, settings, rows, 0)
        terrain, stairs = setting.terrain, setting.stairs
        gaits, is_struck = (rhythms, all_strides, all_pivots), setting.strike_tick > 0.0
        has_policy = len(policy[0]) > 0 and any_lane(setting.uses_policy > 0.0)
        rhythm = take_gait(zero > 1.0, gaits, rows, firsts, strides, pivots)
        for leg in range(legs):
            shins[leg] = gather(_SHIN, all_shins, rows, leg)
            residuals[leg] = FootResidual(still, still)
        for hinge in range(hinges):
            pivot, link_model = pivots[hinge], gather(_LINK_MODEL, all_link_models, rows, hinge)
            if any_lane(is_struck):
                sound = gather(_LINK_MODEL, sound_link_models, rows, hinge)
                link_model = select(is_struck, sound, link_model)
            link_models[hinge] = link_model
            targets[hinge] = clip(pivot.stand, pivot.lower, pivot.upper)

        command = gather(_INPUT, inputs, rows, 0).command * setting.starts_in_stride
        state = GaitState(setting.first_phase, setting.starts_in_stride, command, zero, zero, level)
        for _ in range(TICKS_TO_SETTLE):
            aim(state, level, rhythm, strides, pivots, firsts, residuals, targets, 1.0)
        for hinge in range(hinges):
            target, miss = targets[hinge], gather(FLOAT32, zeros, rows, hinge)
            fill(waiting, queues, hinge, target, miss)
            own = gather(_PIVOT, all_pivots, rows, hinges + hinge)
            angle = select((own.lower < own.upper) | is_struck, target, own.lower)
            joints[hinge] = HingeState(angle + miss, zero, zero)
            readings[hinge] = HingeReading(angle, zero, zero)
        pose = TrunkState(still, setting.first_orientation, SpatialVector(still, still))
        height = depth_of_spheres(
            pose, link_models, shins, firsts, joints, contacts, terrain, stairs
        )
        start = Vector(zero, zero, height + _START_CLEARANCE * rhythm.leg_length)
        pose = TrunkState(
            start, pose.orientation, SpatialVector(still, Vector(command.ahead, command.left, zero))
        )
        axes, yaw, turned, up = rotation(pose.orientation), zero, zero, zero < 1.0
        noted, truth, clearance = nothing, no_truth(zero), zero

        for segment in range(inputs.shape[1]):
            given = gather(_INPUT, inputs, rows, segment)
            sums, swaying = nothing, Sway(still, still, still)
            pose = TrunkState(
                pose.position, pose.orientation, pose.velocity + SpatialVector(still, given.push)
            )
            for tick in range(segment * ticks_a_segment, (segment + 1) * ticks_a_segment):
                now = splat(tick)
                if any_lane(is_struck & _is_at(setting.strike_tick, now)):
                    has_fault = setting.strike_tick <= now
                    strike(has_fault, all_link_models, rows, hinges, link_models, joints)
                is_due = _is_at(setting.switch_tick, now)
                if any_lane(is_due):
                    is_second = setting.switch_tick <= now
                    rhythm = take_gait(is_second, gaits, rows, firsts, strides, pivots)
                    note_locks(is_struck, readings, hinges, pivots)
                    state = entered(state, is_due, setting.entry_phase)
                observation = read_imu(axes, pose.velocity.angular, turned, setting.senses_tilt)
                state = advanced(state, rhythm, given.command, observation, TICK_SECONDS)
                if has_policy:
                    noisy = read_joints(
                        observation, joints, queues, waiting, hinges, noise, rows, tick, readings
                    )
                    is_mirrored = observe(
                        policy, state, noisy, turned * (1 / TICK_SECONDS), rhythm, strides, pivots,
                        firsts, readings, residuals, features,
                    )  # fmt: skip
                    infer(policy, features, actions)
                    if is_learning:
                        length = rhythm.leg_length
                        truth = trunk_truth(
                            truth, pose, axes, state, setting, noted, clearance, length, up,
                            is_mirrored, now,
                        )  # fmt: skip
                        destination, at = (recording, rows, up), tick * recording.shape[2]
                        at = record_all(destination, at, features, feature_count)
                        at = record(destination, at, truth)
                        for leg in range(legs):
                            origin, other = pose.position, legs - 1 - leg
                            own = foot_truth(leg, contacts, shins, origin, stairs, length)
                            twin = foot_truth(other, contacts, shins, origin, stairs, length)
                            at = record(destination, at, select(is_mirrored, twin, own))
                        record_all(destination, at, actions, ACTIONS_A_LEG * legs)
                        explore(actions, ACTIONS_A_LEG * legs, noise, rows, tick)
                    gain = _policy_gain(setting, now)
                    act(actions, is_mirrored, gain, residuals, legs, TICK_SECONDS)
                aim(
                    state, observation.tilt, rhythm, strides, pivots, firsts, residuals, targets,
                    TICK_SECONDS,
                )  # fmt: skip
                swaying += sway_of(observation, state, rhythm, TICK_SECONDS)
                send(targets, waiting, queues, sent, hinges, setting.delay)
                _look_down(contacts, 2 * legs, terrain, pose.position)
                for _ in range(STEPS_A_TICK):
                    ramp(sent, queues, hinges)
                    pose = step(
                        pose, trunk, link_models, shins, firsts, joints, contacts, sent,
                        terrain.friction, stairs, None,
                    )  # fmt: skip
                before, axes = axes, rotation(pose.orientation)
                turned = turn_between(before, axes)
                yaw += turned
                since = now - setting.strike_tick
                may_graze = (setting.switch_tick > 0.0) & (since >= 0.0) & (since < _STUMBLE_TICKS)
                clearance = belly_clearance(pose.position, axes, trunk, terrain, stairs)
                up = up & is_up(axes, clearance, stairs, may_graze)
                crouch = maximum(trunk.fair_clearance - clearance, 0.0) / rhythm.leg_length
                noted = _noted(axes, joints, contacts, shins, residuals, crouch, legs, hinges)
                sums += noted
            place = _place(pose.position.x, pose.position.y, yaw)
            scatter(select(up, place + sums / ticks_a_segment, nothing), log, rows, segment)
            scatter(select(up, swaying / ticks_a_segment, 0.0), sways, rows, segment)
            if not any_lane(up):
                break


@inlined
def _is_at(tick: Lanes, now: Lanes) -> LaneMask:
    return (tick <= now) & (tick >= now)


@inlined
def _policy_gain(setting: Setting, now: Lanes) -> Lanes:
    is_unaware = (setting.strike_tick <= now) & (setting.switch_tick > now)
    return select(is_unaware & (setting.is_handed_over > 0.0), 0.0, setting.uses_policy)


@inlined
def _look_down(contacts: Stack, count: int, terrain: ProceduralTerrain, origin: Vector) -> None:
    for index in range(count):
        contact = contacts[index]
        contacts[index] = over(contact, plane_under(terrain, contact.center + origin))


@inlined
def _place(x: Lanes, y: Lanes, yaw: Lanes) -> SegmentLog:
    zero = splat(0.0)
    return SegmentLog(x, y, yaw, zero, zero, zero, zero, zero, zero, zero)


@inlined
def _noted(
    axes: Matrix,
    joints: Stack,
    contacts: Stack,
    shins: Stack,
    residuals: Stack,
    crouch: Lanes,
    legs: int,
    hinges: int,
) -> SegmentLog:
    zero = load = moved = splat(0.0)
    for leg in range(legs):
        moved += dot(residuals[leg].mean, residuals[leg].mean)
    for hinge in range(hinges):
        load += joints[hinge].load * joints[hinge].load
    tilt, knees = 1.0 - axes.z.z * axes.z.z, knees_down(contacts, legs)
    meeting = crowding(contacts, shins, legs)
    return SegmentLog(
        zero, zero, zero, splat(1.0), tilt, load / hinges, knees, meeting, moved / legs, crouch
    )
