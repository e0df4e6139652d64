"""The guarantee of docs/safety.md, at the output of whatever follows the stream."""

import math
import os
from contextlib import suppress

import made_up_archives
import numpy as np
import pytest

from monet_ros import Archive, InputError, Walker
from monet_ros.control.command import Posture
from monet_ros.control.sensing.readings import Imu
from monet_ros.control.streaming.controller_core import ControllerCore, LoadedArchive
from monet_ros.control.streaming.trajectory_follower import TrajectoryFollower
from monet_ros.physics.robots import robot_from

SEEDS = int(os.environ.get("SAFETY_SEEDS", "2"))
UPDATE = 0.005
GENTLE = 1.6  # rad/s
UPRIGHT, TIPPED = Imu((0.0, 0.0, 0.0, 1.0)), Imu((1.0, 0.0, 0.0, 0.0))
HEXAPOD_BODIES = [{}, {"lost_2": 1}, {"tibia_0": 0.1}, {"lost_0": 1, "lost_3": 1}]
KINDS = {
    "hexapod_damage": (made_up_archives.walking_archive, HEXAPOD_BODIES),
    "robot": (made_up_archives.own_robot_archive, HEXAPOD_BODIES),
    "legged": (
        lambda seed=0: Archive.load("dog"),
        [{}, {"FL_calf_joint.locked": 1, "FL_calf_joint.angle": -2.3}, {"RL_hip_joint.lost": 1}],
    ),
}


def limits_of(archive):
    robot = robot_from(archive.robot)
    if "legged" in archive.robot:
        return np.array([(j.lower, j.upper, j.servo.speed) for j in robot.nominal.joints]).T
    return np.array([(j.lower, j.upper, j.velocity) for j in (*robot.joints, *robot.parked)]).T


class Bench:
    """A controller, and joint_trajectory_controller as Jazzy and as Humble have it: starting from
    its last command, and from the state of servos that keep up. Each step checks the limits.
    """

    def __init__(self, kind, seed=0, by_points=False):
        self.make_archive, self.bodies = KINDS[kind]
        self.rng, archive = np.random.default_rng(seed), self.make_archive()
        self.lower, self.upper, self.speeds = limits_of(archive)
        self.controller = ControllerCore(
            LoadedArchive.of(archive), obeys=True, refines=False, adapts=False, by_points=by_points
        )
        self.stream, self.by_points = self.controller.stream, by_points
        self.names = self.stream.loop.playback.joint_names
        self.updates, self.clock_offset, self.is_active = 0, 100.0, True
        self.imu, self.twist, self.spoil = UPRIGHT, (0.0, 0.0, 0.0), lambda angles: angles
        self.on_the_way, self.path, self.states = [], [], set()
        self.switch_on()

    @property
    def now(self):
        return self.updates * UPDATE + self.clock_offset

    def switch_on(self):
        """The hardware comes up in any pose."""
        self.pose = self.rng.uniform(self.lower, self.upper)
        self.followers = [
            (TrajectoryFollower(self.names, self.pose, UPDATE, looks_ahead), from_state)
            for looks_ahead in (True, False)
            for from_state in (False, True)
        ]
        self.on_the_way, self.sent_at = [], self.updates
        self.is_known = np.zeros(len(self.names), dtype=bool)

    def run(self, seconds):
        for _ in range(round(seconds / UPDATE)):
            if self.updates % round(self.stream.period / UPDATE) == 0:
                self.tick()
            self.follow()

    def tick(self):
        self.stream.sense_imu(self.now, self.imu)
        with suppress(InputError):
            self.stream.sense_joints(self.now, self.names, read := self.spoil(self.pose.copy()))
            self.is_known |= len(read) > 0 and read == self.pose
        self.stream.command(self.now, *self.twist)
        self.send(self.controller.step(self.now, self.is_active))

    def send(self, trajectory):
        if trajectory is None:
            return
        assert ((self.lower <= trajectory.positions) & (trajectory.positions <= self.upper)).all()
        if self.by_points:
            (target,), seconds = trajectory.positions, (self.updates - self.sent_at) * UPDATE
            is_in_reach = np.abs(target - self.pose) <= self.speeds * seconds + 1e-9
            assert is_in_reach[self.is_known].all()  # a servo that was never read may be anywhere
            self.pose, self.sent_at, self.is_known[:] = target, self.updates, True
        else:
            self.on_the_way.append((self.updates + self.rng.integers(2), trajectory))

    def follow(self):
        while self.on_the_way and self.on_the_way[0][0] <= self.updates:
            times, positions = self.on_the_way.pop(0)[1]
            for follower, _ in self.followers:
                follower.accept(self.names, times.tolist(), positions)
        for follower, from_state in [] if self.by_points else self.followers:
            before = follower.command
            self.pose = follower.update(self.updates * UPDATE, before if from_state else None)
            assert (np.abs(self.pose - before) <= self.speeds * UPDATE).all()
        self.updates += 1
        self.path.append(self.pose)

    def report(self):
        selection = self.controller.selection
        selection.report(selection.archive.space.row(self.rng.choice(self.bodies)))
        self.tick()

    def drive(self):
        self.twist = tuple(self.rng.normal(size=3) * self.rng.choice([0, 0.3, 1e6]))

    def stop(self):
        self.stream.loop.stop()
        self.tick()

    def start(self):
        self.imu = UPRIGHT
        self.stream.sense_imu(self.now, UPRIGHT)
        self.stream.start(self.now)

    def fall(self):
        self.imu = TIPPED

    def sit(self):
        with suppress(InputError):
            self.stream.sit()

    def get_up(self):
        with suppress(InputError):
            self.stream.get_up()

    def fall_and_get_up(self):
        self.fall()
        self.run(0.1)
        self.get_up()
        self.run(self.rng.uniform(1, 4))
        self.states.add(self.stream.loop.state)

    def hold_a_posture(self):
        with suppress(InputError):
            self.stream.loop.set_posture(
                Posture(*self.rng.normal(size=3) * self.rng.choice([0, 9]))
            )

    def spare(self):
        with suppress(InputError):
            self.stream.loop.spare({self.rng.choice(self.names): self.rng.choice([0, 0.3, 1])})

    def reload(self):
        self.controller.reload(LoadedArchive.of(self.make_archive(self.rng.integers(3))))
        self.tick()

    def jump_the_clock(self):
        self.clock_offset += self.rng.choice([-50, -1, 1, 1e4])

    def stall(self):
        for _ in range(self.rng.integers(80)):
            self.follow()

    def spoil_readings(self):
        bad, value = self.rng.random(len(self.names)) < 0.3, self.rng.choice([math.nan, 1e300])
        choices = [lambda q: np.where(bad, value, q), lambda q: q[1:], lambda q: [], lambda q: q]
        self.spoil = choices[self.rng.integers(4)]

    def reactivate(self):
        self.send(self.stream.park(self.now))
        self.is_active = False
        self.run(0.6)
        self.switch_on()
        self.is_active = True


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("kind", KINDS)
def test_no_order_of_events_takes_a_command_past_a_limit(kind, seed):
    bench = Bench(kind, seed, by_points=seed % 3 == 1)
    usual = [bench.report, bench.drive, bench.start]
    rare = [bench.stop, bench.fall, bench.reload, bench.jump_the_clock, bench.stall]
    events = 4 * usual + rare + [bench.spoil_readings, bench.reactivate]
    events += [bench.sit, bench.get_up, bench.fall_and_get_up, bench.hold_a_posture, bench.spare]
    bench.twist = (9.0, 0.0, 0.0)
    for number in np.tile(bench.rng.permutation(len(events)), 2):
        bench.run(bench.rng.choice([0, 0.005, 0.05, 0.3, 0.9]))
        events[number]()
    assert ("getting_up" in bench.states) == (kind == "legged")
    bench.run(0.1)
    bench.stop()
    bench.start()
    bench.get_up()
    bench.twist, bench.spoil = (9.0, 0.0, 0.0), lambda angles: angles
    bench.run(6)
    assert np.ptp(bench.path[-100:], axis=0).max() > 0.2, "it should walk again"


def first_start(bench):
    bench.report()


def with_a_servo_unread(bench):
    bench.spoil = lambda angles: np.append(math.nan, angles[1:])
    bench.stream.step(bench.now - 1)


def after_reactivation(bench):
    bench.run(0.3)
    bench.reactivate()


def after_a_fall(bench):
    bench.run(0.3)
    bench.fall()
    bench.run(0.1)
    bench.switch_on()
    bench.start()


def when_the_hardware_comes_up_late(bench):
    bench.spoil, bench.followers, bench.sent_at = lambda angles: [], [], -math.inf
    bench.run(1.1)
    bench.switch_on()
    bench.spoil = lambda angles: angles


def when_a_follower_subscribes_late(bench):
    bench.followers = []
    bench.run(1.1)
    bench.switch_on()
    bench.stream.loop.start_pose.check()


@pytest.mark.parametrize(
    "prepare",
    [
        first_start,
        with_a_servo_unread,
        after_reactivation,
        after_a_fall,
        when_the_hardware_comes_up_late,
        when_a_follower_subscribes_late,
    ],
)
@pytest.mark.parametrize("kind", KINDS)
def test_each_start_begins_at_the_measured_pose_and_rises_gently(kind, prepare):
    bench = Bench(kind)
    bench.bodies, bench.twist = [{}], (9.0, 0.0, 0.0)
    prepare(bench)
    bench.path, read = [bench.pose], slice(prepare is with_a_servo_unread, None)
    playback = bench.stream.loop.playback
    while np.abs(bench.pose - playback.stand).max() > 0.3:
        bench.run(UPDATE)
        assert bench.updates < 2000, "it should get up"
    path = np.array(bench.path)[::8, read]
    assert len(path) > 5
    assert np.abs(np.diff(path, axis=0)).max() <= 1.25 * GENTLE * 8 * UPDATE


@pytest.mark.parametrize("kind", KINDS)
def test_a_walker_begins_and_restarts_at_the_measured_pose_and_rises_gently(kind):
    archive, rng = KINDS[kind][0](), np.random.default_rng(0)
    walker, (lower, upper, _) = Walker(archive, adapt=False), limits_of(archive)
    walker.drive(9.0)
    for _ in range(2):
        path = [rng.uniform(lower, upper)]
        joints, stand = dict(zip(walker.stand, path[0], strict=True)), [*walker.stand.values()]
        while np.abs(path[-1] - stand).max() > 0.2:
            path.append(np.array([*walker.step(0.02, joints=joints).values()]))
            assert np.abs(path[-1] - path[-2]).max() <= GENTLE * 0.02
            assert len(path) < 500
        assert np.ptp([[*walker.step(0.02).values()] for _ in range(80)][40:], axis=0).max() > 0.2
        walker.restart()


@pytest.mark.parametrize("kind", KINDS)
def test_single_targets_too_rise_gently_from_the_first_step(kind):
    bench = Bench(kind, by_points=True)
    bench.pose = bench.stream.loop.playback.stand - 0.3
    bench.run(1)
    assert 0 < np.abs(np.diff(bench.path[::4], axis=0)).max() <= GENTLE * 4 * UPDATE


def test_the_papers_gaits_too_wait_until_the_robot_has_risen():
    walker = Walker(made_up_archives.paper_archive())
    walker.drive(1.0)
    folded = dict.fromkeys(walker.stand, 0.7)
    path = [[*folded.values()], *([*walker.step(0.02, joints=folded).values()] for _ in range(20))]
    assert 0 < np.abs(np.diff(path, axis=0)).max() <= GENTLE * 0.02
