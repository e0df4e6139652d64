"""`Walker`: from an archive, a command and a robot's readings to its joint targets. No ROS."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from monet_ros.archive.archive import Archive, Match
from monet_ros.control.choice.selection import Origin, Selection
from monet_ros.control.motion import Motion
from monet_ros.control.playback.gate import PointGate
from monet_ros.control.playback.mounting import Mounting
from monet_ros.control.playback.opening import playback_of
from monet_ros.control.sensing.readings import Imu, finite_angles
from monet_ros.domains.legged.from_archive import is_legged
from monet_ros.errors import InputError

if TYPE_CHECKING:
    from monet_ros.control.recovery import Recovery

_MOST_THINKING = 100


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
    ) -> None:
        """`archive` may also be a path, or the name of one that ships with the package.

        With a `legged` archive, one that `adapt`s finds faults and searches gaits for them.
        `thinking` scales what a step may spend on simulating; at 0 it only diagnoses.
        `imu_frame` is the URDF's link that the IMU is on. `zero_offsets` are what servos read at
        the URDF's zero; targets, `stand` and `joints` are then as the servos have them.
        """
        if not 0 <= _finite("thinking", thinking) <= _MOST_THINKING:
            raise InputError(f"thinking is {thinking:g}; give 0 to {_MOST_THINKING}")
        archive = archive if isinstance(archive, Archive) else Archive.load(archive)
        self._playback = playback_of(archive)
        self._mounting = Mounting(self._playback, imu_frame, zero_offsets)
        self._gate: PointGate | None = None
        self._selection = Selection(archive)
        self._command = 0.0, 0.0, 0.0
        self._playing: Match | None = None
        self._selection.report(archive.space.full(archive.space.middle()))
        self._play()
        self._time = 0.0
        self._recovery: Recovery | None = None
        if adapt and is_legged(archive):
            from monet_ros.control import recovery  # which loads Numba

            self._recovery = recovery.Recovery.in_steps(self._selection, self._playback, thinking)

    @property
    def stand(self) -> dict[str, float]:
        """The pose in which the present body stands."""
        return self._playback.named(self._mounting.for_servos(self._playback.stand))

    @property
    def body(self) -> dict[str, float]:
        """The parameters in which it believes that the body is not nominal."""
        return self._selection.departures

    @property
    def can_walk(self) -> bool:
        """False while it knows no gait with which this body walks. It then stands, or lies down."""
        return self._recovery is None or self._recovery.can_walk

    @property
    def match(self) -> Match:
        """The gait in use. Its `out_of_range` flags a body that the archive was not made for."""
        assert self._selection.match is not None
        return self._selection.match

    def drive(self, forward: float, left: float = 0.0, turn: float = 0.0) -> None:
        """m/s forward, m/s to the left and rad/s to the left, capped at what the gaits can do.

        It holds until the next call. One that is refused leaves the robot standing.
        """
        self._command = 0.0, 0.0, 0.0
        self._command = _finite("forward", forward), _finite("left", left), _finite("turn", turn)

    def report(self, body: Mapping[str, float]) -> None:
        """The whole body, in place of what was believed. What is left out is nominal."""
        if not isinstance(body, Mapping):
            raise InputError(f"body is {body!r:.60}; give a mapping from parameters to values")
        row = self._selection.archive.space.row(body)
        self._playback.check(self._selection.archive.space.named(row))
        self._selection.report(row, insists=True)
        self._play()

    def play(self, match: Match) -> None:
        """Use this gait until the body changes, as when `nearest` offers several."""
        self._playback.play(match.solution, self._selection.task)
        self._selection.choose(match, Origin.REFINED)
        self._playing = match

    def restart(self) -> None:
        """The next step begins at the measured pose again, as after the servos were off."""
        self._gate = None

    def step(
        self,
        seconds: float,
        orientation: Sequence[float] | None = None,
        angular_velocity: Sequence[float] | None = None,
        joints: Mapping[str, float] | None = None,
    ) -> dict[str, float]:
        """The target of every joint, `seconds` after the last.

        Readings are of `imu_frame`, or else the URDF's root link: a quaternion x, y, z, w, and
        rad/s about its own axes. Any may be left out, and one that is NaN counts as left out.
        """
        if (seconds := _finite("seconds", seconds)) < 0:
            raise InputError(f"seconds is {seconds:g}; give the time since the last step")
        playback, mounting = self._playback, self._mounting
        imu = mounting.of_root(Imu.lenient(orientation, angular_velocity))
        angles = mounting.from_servos(finite_angles(joints))
        if self._gate is None:
            measured = playback.measured(angles)
            assumed = playback.rest if playback.targets is None else playback.targets
            playback.start(pose := np.where(np.isnan(measured), assumed, measured))
            self._gate = PointGate(playback.limits.clip(pose))
        self._time += seconds
        if self._recovery:
            self._recovery.sense(self._time, imu, angles)
            self._recovery.think(seconds)
            self._play()
        playback.drive(self._motion())
        playback.advance(seconds, imu)
        assert playback.targets is not None
        targets = self._gate.let(playback.targets, seconds, playback.limits)
        if self._recovery:
            self._recovery.send(self._time + seconds, targets)
        return playback.named(mounting.for_servos(targets))

    def _play(self) -> None:
        if self.match is not self._playing:
            self._playback.play(self.match.solution, self._selection.task)
            self._playing = self.match

    def _motion(self) -> Motion:
        speed = self._playback.full_speed or self._selection.trait("speed") or 0.0
        return Motion.of(*self._command, speed)


def _finite(name: str, value: float) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise InputError(f"{name} is {value!r:.40}; give a finite number")
