"""`Walker`: from an archive, a command and a robot's readings to its joint targets. No ROS."""

import logging
import math
import os
from collections.abc import Mapping, Sequence

import numpy as np

from monet_ros.archive.archive import Archive, Match
from monet_ros.control.adaptation.selection import Origin, Selection
from monet_ros.control.command import Posture, TopSpeeds, VelocityCommand
from monet_ros.control.controller_kinds import kind_of
from monet_ros.control.estimation.odometry import Odometry
from monet_ros.control.loop import ControlLoop
from monet_ros.control.recovery.base import Recovery, RecoverySettings
from monet_ros.control.safety.gates import PointGate
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.control.sensing.reading_parts import ReadingParts
from monet_ros.control.sensing.readings import (
    MOST_ANGLE_NOISE,
    USUAL_ANGLE_NOISE,
    Imu,
    finite_angles,
)
from monet_ros.control.state_machine import ControlState
from monet_ros.errors import InputError, unknown_name
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import Trajectory

log = logging.getLogger(__name__)

_MOST_THINKING = 100
_STARTING_STEPS = 2  # in which a joint that reports late still counts for the pose to start from


class Walker:
    """Walks a robot with an archive's gaits. It stands until driven, and its body is nominal
    until one is reported. It has no clock: the same calls give the same targets.
    """

    def __init__(
        self,
        archive: str | os.PathLike[str] | Archive,
        adapt: bool = True,
        thinking: float = 1.0,
        *,
        imu_frame: str = "",
        zero_offsets: Mapping[str, float] | None = None,
        directions: Mapping[str, float] | None = None,
        angle_noise: float = USUAL_ANGLE_NOISE,
    ) -> None:
        """`archive` may also be a path, or the name of one that ships with the package.

        With a `legged` archive, one that `adapt`s finds faults and searches gaits for them.
        `thinking` scales what a step may spend on simulating; at 0 it only diagnoses.
        `imu_frame` is the URDF's link that the IMU is on. `zero_offsets` are what servos read at
        the URDF's zero, and `directions` has -1 for those that turn against its axes; targets,
        `stand` and `joints` are then as the servos have them. `angle_noise` is the standard
        deviation of their readings, in radians.
        """
        if not 0 <= _finite("thinking", thinking) <= _MOST_THINKING:
            raise InputError(f"thinking is {thinking:g}; give 0 to {_MOST_THINKING}")
        if not 0 <= _finite("angle_noise", angle_noise) <= MOST_ANGLE_NOISE:
            raise InputError(f"angle_noise is {angle_noise:g}; give 0 to {MOST_ANGLE_NOISE} rad")
        archive = archive if isinstance(archive, Archive) else Archive.load(archive)
        kind = kind_of(archive)
        self._selection = selection = Selection(archive)
        self._playback = playback = kind.playback(archive)
        names, self._parts = playback.joint_names, ReadingParts()
        mounting = Mounting(names, playback.link_axes(), imu_frame, zero_offsets, directions)
        selection.report(archive.space.full(archive.space.middle()))
        settings = RecoverySettings(
            detects=True, searches=True, effort=thinking, angle_noise=angle_noise
        )
        recovery = kind.recovery(selection, playback, settings) if adapt else Recovery(selection)
        self._loop = ControlLoop(
            selection, playback, mounting, recovery, PointGate(), goes_on_after_a_fall=True
        )
        self._loop.follow_selection()
        self._targets: dict[str, float] = {}
        self._watched: dict[str, float] = {}
        self._steps_from_start = 0

    @property
    def state(self) -> ControlState:
        """Equal to its name: rising, standing, walking, sitting, fallen, getting_up or watching."""
        return self._loop.state

    @property
    def warnings(self) -> list[str]:
        """What is wrong now, in sentences that name the likely cause."""
        return self._loop.warnings

    @property
    def stand(self) -> dict[str, float]:
        """The pose in which the present body stands."""
        return self._playback.named(self._loop.mounting.for_servos(self._playback.stand))

    @property
    def body(self) -> dict[str, float]:
        """The parameters in which it believes that the body is not nominal."""
        return self._selection.departures

    @property
    def can_walk(self) -> bool:
        """False while it knows no gait with which this body walks. It then stands, or sits."""
        return self._loop.recovery.can_walk

    @property
    def odometry(self) -> Odometry:
        """`x`, `y` and `yaw` since the start; `forward`, `left` and `turn` in the trunk's frame."""
        return self._loop.odometer.odometry

    @property
    def top_speeds(self) -> TopSpeeds:
        """(forward, backward, left, turn) that the present body can do, in m/s and rad/s."""
        return self._loop.top_speeds

    @property
    def match(self) -> Match:
        """The gait in use. Its `out_of_range` flags a body that the archive was not made for."""
        assert self._selection.match is not None
        return self._selection.match

    def drive(self, forward: float, left: float = 0.0, turn: float = 0.0) -> None:
        """m/s forward, m/s to the left and rad/s to the left, capped at what the gaits can do.

        It holds until the next call. One that is refused leaves the robot standing.
        """
        self._loop.command = VelocityCommand()
        self._loop.command = VelocityCommand(
            _finite("forward", forward), _finite("left", left), _finite("turn", turn)
        )

    def posture(self, height: float = 0.0, pitch: float = 0.0, roll: float = 0.0) -> None:
        """Metres above its usual height, and radians as in ROS: nose down, and left side up.

        They are capped at what the legs allow, and hold until the next call, also as it walks.
        """
        self._loop.set_posture(
            Posture(_finite("height", height), _finite("pitch", pitch), _finite("roll", roll))
        )

    def sit(self) -> None:
        """Stop, and lower the trunk to the ground, so that the power can go off. Until `get_up`."""
        self._loop.sit()

    def get_up(self) -> None:
        """From sitting, or from any way of lying, once it lies still. It then obeys `drive` again.

        If it gives up, it stays fallen and `warnings` says so.
        """
        self._loop.get_up()

    def spare(self, joint: str, share: float) -> None:
        """Keep a motor under that share of its torque, until a call with 1. It is no fault."""
        self._loop.spare({**self._selection.spared, str(joint): _finite("share", share)})

    def report(self, body: Mapping[str, float]) -> None:
        """The whole body, in place of what was believed. What is left out is nominal."""
        if not isinstance(body, Mapping):
            raise InputError(f"body is {body!r:.60}; give a mapping from parameters to values")
        row = self._selection.archive.space.row(body)
        self._playback.check_body(self._selection.archive.space.named(row))
        self._selection.report(row, insists=True)
        self._loop.follow_selection()

    def play(self, match: Match) -> None:
        """Use this gait until the body changes, as when `nearest` offers several."""
        self._playback.check_gait(match.solution, self._selection.played_task)
        self._selection.choose(match, Origin.REFINED)
        self._loop.follow_selection()

    def restart(self) -> None:
        """The next step begins at the measured pose again, as after the servos were off."""
        self._loop.restart()
        self._parts.allow_a_jump()
        self._targets, self._steps_from_start = {}, 0

    def step(
        self,
        seconds: float,
        orientation: Sequence[float] | None = None,
        angular_velocity: Sequence[float] | None = None,
        joints: Mapping[str, float] | None = None,
        linear_acceleration: Sequence[float] | None = None,
    ) -> dict[str, float]:
        """The target of every joint, `seconds` after the last.

        Readings are of `imu_frame`, or else the URDF's root link: a quaternion x, y, z, w, and
        rad/s and m/s² in its own axes. Any may be left out, and one that is NaN counts as that.
        They may come in parts: a call of 0 seconds adds to the one before.
        """
        seconds, had_fallen = _duration(seconds), self.state.is_down
        imu, angles = (
            Imu.lenient(orientation, angular_velocity, linear_acceleration),
            finite_angles(joints),
        )
        if seconds or not self._targets:
            readings = self._parts.take(seconds, imu, angles)
        elif self._parts.add(imu, angles) and self._steps_from_start < _STARTING_STEPS:
            readings = self._parts.so_far()
            self._loop.start_pose.forget()
        else:
            return dict(self._targets)
        self._steps_from_start += bool(seconds)
        trajectory = self._loop.step(seconds, readings)
        if self.state is ControlState.FALLEN and not had_fallen:
            doubt = "" if self._loop.estimator.has_been_up else ". If it is, check imu_frame"
            log.warning("the robot has fallen, and holds still until it is upright%s", doubt)
        assert trajectory is not None
        self._targets = self._playback.named(trajectory.positions[0])
        return dict(self._targets)

    def watch(
        self,
        seconds: float,
        targets: Mapping[str, float],
        orientation: Sequence[float] | None = None,
        angular_velocity: Sequence[float] | None = None,
        joints: Mapping[str, float] | None = None,
        linear_acceleration: Sequence[float] | None = None,
    ) -> None:
        """In place of `step`, while another controller drives: it has just sent these `targets`.

        `body`, `odometry` and `warnings` follow the robot, and the next `step` takes over in
        mid-stride. The archive must be for the stiffness and damping that the other one uses.
        """
        seconds, names = _duration(seconds), self._playback.joint_names
        imu, angles = (
            Imu.lenient(orientation, angular_velocity, linear_acceleration),
            finite_angles(joints),
        )
        if (sent := finite_angles(targets, "targets")) and sent.keys().isdisjoint(names):
            raise InputError(f"targets: {unknown_name('joint', next(iter(sent)), names)}")
        self._watched |= sent
        if not seconds and self.state is ControlState.WATCHING:
            self._parts.add(imu, angles)
            return
        row = [self._watched.get(name, math.nan) for name in names]
        commands = Trajectory(np.array([min(seconds, TICK_SECONDS)]), np.array([row]))
        self._loop.watch(seconds, commands, self._parts.take(seconds, imu, angles))
        self._targets, self._steps_from_start = {}, _STARTING_STEPS


def _duration(seconds: float) -> float:
    if (seconds := _finite("seconds", seconds)) < 0:
        raise InputError(f"seconds is {seconds:g}; give the time since the last step")
    return seconds


def _finite(name: str, value: float) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise InputError(f"{name} is {value!r:.40}; give a finite number")
