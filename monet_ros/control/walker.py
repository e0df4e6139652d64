"""`Walker`: from an archive, a command and a robot's readings to its joint targets. No ROS."""

import math
import os
from collections.abc import Mapping, Sequence

from monet_ros.archive.archive import Archive, Match
from monet_ros.control.playback.base import STAND, Motion
from monet_ros.control.playback.opening import playback_of
from monet_ros.control.selection import Origin, Selection
from monet_ros.control.senses import Imu, finite_angles
from monet_ros.errors import InputError

_SLOWEST = 0.02  # m/s; keeps a gait that goes nowhere from dividing by zero


class Walker:
    """Walks a robot with an archive's gaits. It stands until driven, and its body is nominal
    until one is reported. It has no clock: the same calls give the same targets.
    """

    def __init__(self, archive: str | os.PathLike[str] | Archive, adapt: bool = True) -> None:
        """`archive` may also be a path, or the name of one that ships with the package."""
        archive = archive if isinstance(archive, Archive) else Archive.load(archive)
        self._playback = playback_of(archive)
        self._selection = Selection(archive)
        self._command = 0.0, 0.0, 0.0
        self._selection.report(archive.space.full(archive.space.middle()))
        self._play()

    @property
    def stand(self) -> dict[str, float]:
        """The pose in which the present body stands."""
        return self._playback.named(self._playback.stand)

    @property
    def body(self) -> dict[str, float]:
        """The parameters in which it believes that the body is not nominal."""
        return self._selection.departures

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
        before = self._selection.body, self.match
        if self._selection.report(row):
            try:
                self._play()
            except InputError:  # such as arguments with which the robot cannot be built
                self._selection.body, self._selection.match = before
                raise

    def play(self, match: Match) -> None:
        """Use this gait until the body changes, as when `nearest` offers several."""
        self._playback.play(match.solution, self._selection.task)
        self._selection.choose(match, Origin.REFINED)

    def step(
        self,
        seconds: float,
        orientation: Sequence[float] | None = None,
        angular_velocity: Sequence[float] | None = None,
        joints: Mapping[str, float] | None = None,
    ) -> dict[str, float]:
        """The target of every joint, `seconds` after the last.

        Readings are of the URDF's root link: a quaternion x, y, z, w, and rad/s about its own
        axes. Any may be left out, and one that is NaN counts as left out.
        """
        if (seconds := _finite("seconds", seconds)) < 0:
            raise InputError(f"seconds is {seconds:g}; give the time since the last step")
        imu, angles = Imu.lenient(orientation, angular_velocity), finite_angles(joints)
        playback = self._playback
        if playback.targets is None:
            playback.start(playback.measured(angles))
        playback.drive(self._motion())
        playback.advance(seconds, imu)
        assert playback.targets is not None
        return playback.named(playback.targets)

    def _play(self) -> None:
        self._playback.play(self.match.solution, self._selection.task)

    def _motion(self) -> Motion:
        forward, left, turn = self._command
        speed = self._playback.full_speed or max(self._selection.trait("speed") or 0, _SLOWEST)
        return Motion(forward / speed, turn, left / speed) if any(self._command) else STAND


def _finite(name: str, value: float) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise InputError(f"{name} is {value!r:.40}; give a finite number")
