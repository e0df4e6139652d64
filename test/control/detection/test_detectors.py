"""Each detector alone, on made-up readings: what it finds, and what it must leave alone."""

import numpy as np
import pytest
from made_up_motion import (
    KINEMATICS,
    TIMES,
    balancing_forces,
    holding_targets,
    motion_of,
    standing_residual,
)
from scipy.spatial.transform import Rotation
from walking_dog import BODY, NAMES

from monet_ros.control.command import GaitCommand
from monet_ros.control.detection import locked_joint, short_leg, weak_joint
from monet_ros.control.detection.finding_rollback import RecentFindings
from monet_ros.control.detection.findings import Belief
from monet_ros.control.detection.joint_motion import JointMotion
from monet_ros.control.detection.limp_joint_check import LimpJointCheck
from monet_ros.control.detection.lost_leg import LostLegDetector, frozen_legs
from monet_ros.control.detection.payload import PayloadDetector
from monet_ros.control.detection.speed_monitor import SpeedMonitor
from monet_ros.control.detection.tracking import TrackingErrors, strays
from monet_ros.control.estimation.joint_history import JointHistory
from monet_ros.control.estimation.leg_length import LegLengthEstimator
from monet_ros.control.estimation.parameter_filter import ParameterFilter
from monet_ros.control.sensing.readings import Place

SOUND = Belief(BODY, {})
STRIDE = 0.4
HIP, THIGH, KNEE = NAMES[:3]


def found(findings):
    return {name: value for finding in findings for name, value in finding.changes.items()}


def test_a_joint_that_stays_still_with_a_torque_that_does_not_add_up_is_locked():
    stuck, large, small = motion_of({1: 0.9}), np.full(12, 9.0), np.ones(12)
    expected = {f"{THIGH}.locked": 1, f"{THIGH}.angle": 0.9, f"{THIGH}.strength": 1}
    assert found(locked_joint.locks(SOUND, stuck, STRIDE, large)) == pytest.approx(expected, 0.01)
    assert not found(locked_joint.locks(SOUND, stuck, 3 * STRIDE, small)), "held by its load"
    assert found(locked_joint.locks(SOUND, stuck, 3 * STRIDE, large))
    assert found(locked_joint.locks(SOUND, stuck, STRIDE, small)), "no load lasts three strides"
    assert not found(locked_joint.locks(SOUND, motion_of(), STRIDE, large))
    all_still = motion_of(dict(enumerate(BODY.stand)))
    assert not found(locked_joint.locks(SOUND, all_still, STRIDE, large)), "switched off"


@pytest.mark.parametrize(("sway", "is_motionless"), [(0, True), (0.0035, False)])
def test_a_sway_as_slight_as_the_noise_is_still_a_motion(sway, is_motionless):
    history, rng = JointHistory(), np.random.default_rng(0)
    for time in np.arange(0, 1, 0.02):
        angles = BODY.stand + sway * np.sin(2 * np.pi * time / STRIDE) + rng.normal(0, 0.003, 12)
        history.add(time, angles, BODY.stand)
    assert np.median(JointMotion(BODY, history).motionless(2 * STRIDE)) == is_motionless


def test_a_lock_is_released_once_the_joint_has_moved_since():
    locked = Belief(BODY, {f"{THIGH}.locked": 1})
    assert found(locked_joint.releases(locked, motion_of(), 1.0))[f"{THIGH}.locked"] == 0
    assert not found(locked_joint.releases(locked, motion_of(), 0.1))
    assert not found(locked_joint.releases(locked, motion_of({1: 0.9}), 1.0))


def test_a_joint_that_lies_on_its_stop_far_from_its_target_is_limp():
    stop = BODY.hinges[2].lower
    assert found(weak_joint.collapses(SOUND, motion_of({2: stop}), STRIDE)) == {
        f"{KNEE}.strength": 0
    }
    assert not found(weak_joint.collapses(SOUND, motion_of({2: stop + 0.3}), STRIDE))


def test_a_knee_that_stays_straight_while_it_is_pulled_away_is_limp():
    def knee_on_its_stop(pull):
        history, angles = JointHistory(), BODY.stand
        angles[2] = BODY.hinges[2].upper
        for time in np.arange(0, 1, 0.02):
            history.add(time, angles, angles - pull * (time % STRIDE < 0.08))
        return found(weak_joint.collapses(SOUND, JointMotion(BODY, history), STRIDE))

    assert knee_on_its_stop(0.6) == {f"{KNEE}.strength": 0}
    assert not knee_on_its_stop(0.2)


@pytest.mark.parametrize("hinge", [2, 8])
@pytest.mark.parametrize(
    ("strength", "extra_weight", "is_found"),
    [(0.4, 0, True), (0.85, 0, False), (1, 0.3, False), (1, 0, False)],
)
def test_the_likelihood_ratio_names_a_weak_joint_and_no_payload(
    hinge, strength, extra_weight, is_found
):
    parameters, motion, first = ParameterFilter(12, 4), motion_of(), {}
    for time in TIMES[:60]:
        angles = BODY.stand + 0.25 * np.sin(9 * time + np.arange(12))
        is_late = time > 0.6
        strengths = np.where((np.arange(12) == hinge) & is_late, strength, 1)
        forces = balancing_forces(angles, extra_weight * is_late)
        residual = standing_residual(angles, holding_targets(angles, forces, strengths))
        parameters.update(residual, 0.02, is_striding=True)
        first = first or found(weak_joint.changes_of_strength(SOUND, motion, parameters, 1))
    assert list(first) == [f"{NAMES[hinge]}.strength"] * is_found
    assert all(0.2 < share < 0.7 for share in first.values())


@pytest.mark.parametrize(("gain", "is_sound"), [(0.8, True), (0.3, False), (0, False)])
def test_a_limp_joint_that_follows_a_probe_is_sound_however_the_gait_shakes_it(gain, is_sound):
    check, history, probe = LimpJointCheck(np.arange(12) == 2), JointHistory(), None
    for time in np.arange(0, 3, 0.02):
        if new := check.update(0.02, STRIDE, history):
            probe, began = new, time
        shaking = sum(0.3 * np.sin(harmonic * 2 * np.pi * time / STRIDE) for harmonic in (1, 2))
        offsets = probe.offsets(time - began) if probe else 0
        history.add(time, BODY.stand + shaking + gain * offsets, BODY.stand + offsets)
    recoveries = found(check.recoveries(Belief(BODY, {f"{KNEE}.strength": 0})))
    assert recoveries == ({f"{KNEE}.strength": 1} if is_sound else {})


@pytest.mark.parametrize(
    ("silent", "pitch", "load", "seconds", "expected"),
    [
        ([1, 2], 0.3, 0.25, 0.2, {f"{THIGH}.lost": 1, f"{KNEE}.lost": 1}),
        ([2], 0, 0, 1.2, {f"{KNEE}.lost": 1}),
        ([0], 0.3, 0.25, 0.2, {f"{HIP}.strength": 0}),
        ([2], 0, 0.25, 3, {}),
        ([2], -0.3, 0.25, 0.2, {}),
        ([], 0.3, 0, 3, {}),
    ],
)
def test_a_silent_leg_is_lost_if_its_corner_drops_or_bears_nothing(
    silent, pitch, load, seconds, expected
):
    detector, is_read = LostLegDetector(BODY), ~np.isin(np.arange(12), silent)
    trunk, loads = Rotation.from_euler("y", pitch).as_matrix(), np.array([load, *[0.25] * 3])
    for _ in range(round(seconds / 0.02)):
        detector.add(is_read, trunk, loads, 0.02)
    assert found(detector.losses(SOUND, STRIDE)) == expected
    for _ in range(20):
        detector.add(np.ones(12, dtype=bool), np.eye(3), None, 0.02)
    back = found(detector.returns(Belief(BODY, expected)))
    assert {name for name in back if name.endswith("lost")} == {n for n in expected if "lost" in n}


def test_a_leg_whose_angles_all_freeze_is_lost_unless_its_locks_were_reported():
    frozen = Belief(BODY, {f"{THIGH}.locked": 1, f"{KNEE}.locked": 1})
    assert found(frozen_legs(frozen, SOUND.faults.locked)) == {f"{THIGH}.lost": 1}
    assert not found(frozen_legs(frozen, frozen.faults.locked))


@pytest.mark.parametrize("slope", [0, 0.08])
@pytest.mark.parametrize("share", [0.7, 1])
def test_a_foot_that_seems_to_be_under_the_ground_has_a_short_shin(share, slope):
    lengths, rng = LegLengthEstimator(BODY.leg_length, np.ones(4)), np.random.default_rng(0)
    for _ in range(600):
        poses = KINEMATICS.poses(0, np.eye(3), BODY.stand + rng.uniform(-0.3, 0.3, 12))
        poses.feet[:, 2] = -0.3 + slope * poses.feet[:, 0] + rng.uniform(-0.02, 0.02, 4)
        poses.feet[1, 2] += (1 - share) * poses.shins[1, 2]
        lengths.add(poses, np.full(4, 0.25), metres=0.01)
    expected = {f"{NAMES[5]}.length": share} if share < 1 else {}
    assert found(short_leg.changes_of_length(SOUND, lengths)) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("believed", "weights", "shares"),
    [
        (0, (1, 1.15), [0.15]),
        (0, (1.4, 1.68), [0.2]),
        (0, (1, 1.3, 1), [0.3, 0]),
        (0.3, (1, 1), [0]),
        (0, (1.3, 1.3), []),
        (0, (2.2, 2.7), []),
        (0, (1, 1.08), []),
        (0, (1, 0.7), []),
    ],
)
def test_a_payload_is_believed_only_as_it_comes_or_goes(believed, weights, shares):
    detector, payloads = PayloadDetector(BODY, believed * BODY.mass), []
    for apparent_weight in np.repeat(weights, 400):
        detector.add(apparent_weight, 0.02)
        payloads += found(detector.changes()).values()
    assert payloads == pytest.approx(np.multiply(shares, BODY.mass), rel=0.05)


@pytest.mark.parametrize(
    ("held", "expected"), [({}, set()), ({1: 1.3}, {f"{THIGH}.locked"}), ({1: 1.3, 4: 1.3}, set())]
)
def test_under_a_rigid_law_one_joint_alone_that_stays_off_its_target_is_broken(held, expected):
    errors = TrackingErrors(12)
    for time in TIMES:
        targets, angles = (BODY.stand + 0.2 * np.sin(9 * (time - lag)) for lag in (0, 0.05))
        angles[list(held)] = list(held.values())
        errors.add(angles, targets, np.ones(12, dtype=bool), 0.02)
    names = found(strays(SOUND, motion_of(held), errors))
    assert {name for name in names if name.endswith("locked")} == expected
    assert bool(names) == bool(expected)


@pytest.mark.parametrize(
    ("speed", "is_stuck", "complains"), [(0.5, False, True), (0.7, False, False), (0.7, True, True)]
)
def test_the_speed_monitor_needs_less_of_a_loss_with_a_stuck_joint(speed, is_stuck, complains):
    monitor = SpeedMonitor()
    for time in np.arange(0, 7.5, 0.02):
        joints = {"knee": (0.2 * np.sin(9 * time), 0.2 * np.sin(9 * time - 0.5) * (not is_stuck))}
        monitor.update(time, Place(speed * time, 0, 0), GaitCommand(pace=1), joints, 1.0)
    assert monitor.speed == pytest.approx(speed)
    assert (bool(monitor.complaint), bool(monitor.faulty_joints)) == (complains, is_stuck)


def test_only_what_was_first_found_just_before_a_fall_is_rolled_back():
    recent, sound = RecentFindings(), {"a.strength": 1, "b.strength": 1, "c.lost": 0}
    recent.add(1.0, sound, {"a.strength": 0})
    recent.add(5.0, sound, {"b.strength": 0.5, "c.lost": 1})
    recent.add(5.2, {"b.strength": 0.5}, {"b.strength": 0})
    assert recent.roll_back(fell_at=5.5) == {"b.strength": 1}
    recent.add(9.0, sound, {"b.strength": 0})
    assert recent.roll_back(fell_at=9.5) == {}
