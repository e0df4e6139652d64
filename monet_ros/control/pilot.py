"""Plays gaits by the clock, as windows of joint targets, and holds still when it must."""

import logging
import math
from collections.abc import Mapping
from enum import Enum

from monet_ros.arrays import Floats
from monet_ros.control.health import Health
from monet_ros.control.playback.base import STAND, Motion, Playback
from monet_ros.control.senses import Imu, Senses
from monet_ros.errors import InputError
from monet_ros.gaits.tables.player import WINDOW_SECONDS, Window

log = logging.getLogger(__name__)


class Hold(Enum):
    """Why the pose is frozen. It stays so until `release`."""

    STOPPED = "stopped; call ~/start to go on"
    FALLEN = "the robot has fallen; set it upright, then call ~/start"


class Pilot:
    def __init__(self, playback: Playback, senses: Senses) -> None:
        self.playback = playback
        self.hold: Hold | None = None
        self.motion = STAND
        """What it was last asked for, or `STAND` during a hold."""
        self._senses = senses
        self._next_gait: tuple[Floats, Mapping[str, float]] | None = None
        self._time = 0.0

    def play(self, solution: Floats, task: Mapping[str, float]) -> None:
        """Switch gaits at the next step. One that is playing already goes on unbroken."""
        self._next_gait = solution, task

    def refit(self, playback: Playback) -> None:
        """Go on from the present pose with another description of the same joints."""
        if self.playback.targets is not None:
            playback.start(self.playback.targets)
        self.playback = playback

    def stop(self) -> None:
        self.hold = self.hold or Hold.STOPPED

    def release(self, now: float) -> None:
        if self._is_tipped(now):
            raise InputError("the robot is tipped over; set it upright first")
        self.hold = None

    def step(self, now: float, motion: Motion) -> Window:
        """The targets from `now` on."""
        self._catch_up(now)
        if self._is_tipped(now) and self.hold is not Hold.FALLEN:
            self.hold = Hold.FALLEN
            log.error(self.hold.value)
        if gait := self._next_gait:
            self._next_gait = None
            self.playback.play(*gait)
        self.motion = STAND if self.hold else motion
        if self.hold:
            self.playback.hold()
        else:
            self.playback.drive(motion)
        return self._checked(self.playback.window())

    def park(self, now: float) -> Window | None:
        """A last window that holds the pose, if there has been a first."""
        if self.playback.targets is None:
            return None
        self._catch_up(now)
        self.playback.hold()
        self.motion = STAND
        return self._checked(self.playback.window())

    @property
    def targets(self) -> dict[str, float]:
        """Where the joints should be now, by name."""
        return {} if self.playback.targets is None else self.playback.named(self.playback.targets)

    def describe(self, health: Health, now: float) -> None:
        if self.hold is Hold.FALLEN:
            health.errors.append(self.hold.value)
        elif self.hold:
            health.warnings.append(self.hold.value)
        if self._senses.imu.get(now) is None:
            health.warnings.append("no imu: walking open loop, and a fall goes unnoticed")
        if self.playback.targets is not None:
            moving = "walking" if self.playback.is_walking else "standing"
            health.activity = "holding the pose" if self.hold else moving

    def _catch_up(self, now: float) -> None:
        if self.playback.targets is None:
            self.playback.start(self.playback.measured(self._senses.joints.get(now) or {}))
            self._time = now
        # However long the gap was, the robot got no further than the end of the last window.
        seconds = min(max(now - self._time, 0.0), WINDOW_SECONDS)
        self.playback.advance(seconds, self._senses.imu.get(now) or Imu())
        self._time = now

    def _is_tipped(self, now: float) -> bool:
        tilt = self.playback.tilt(self._senses.imu.get(now) or Imu())
        return tilt is not None and tilt > self.playback.fall_angle

    @staticmethod
    def _checked(window: Window) -> Window:
        """Players keep to the limits, but NaN passes any clipping and no one after us checks."""
        if not math.isfinite(window.positions.sum()):
            raise FloatingPointError("the player gave a target that is not finite")
        return window
