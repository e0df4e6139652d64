"""Turns a gait, commands and sensors into joint targets, and holds still when it must."""

import logging
import math
from enum import Enum
from typing import NamedTuple

import numpy as np

from monet_ros.control.health import Health
from monet_ros.control.senses import Senses
from monet_ros.errors import InputError
from monet_ros.gaits.tables.gait import Gait
from monet_ros.gaits.tables.player import WINDOW_SECONDS, Player, Window, make_player
from monet_ros.gaits.tables.robot import Robot

log = logging.getLogger(__name__)


class Motion(NamedTuple):
    pace: float = 0.0
    """The share of the gait's full speed, from -1 to 1."""
    turn_rate: float = 0.0


STAND = Motion()
FULL_AHEAD = Motion(pace=1.0)


class Hold(Enum):
    """Why the pose is frozen. It stays so until `release`."""

    STOPPED = "stopped; call ~/start to go on"
    FALLEN = "the robot has fallen; set it upright, then call ~/start"


class Pilot:
    def __init__(self, robot: Robot, senses: Senses) -> None:
        self.robot = robot
        self.hold: Hold | None = None
        self.motion = STAND
        """What it was last asked for, or `STAND` during a hold."""
        self._senses = senses
        self._player: Player | None = None
        self._gait: Gait | None = None
        self._played: Gait | None = None
        self._time = 0.0

    def play(self, gait: Gait) -> None:
        """Switch gaits at the next step. One that is playing already goes on unbroken."""
        if self._gait is None or not _same(gait, self._gait):
            self._gait = gait

    def refit(self, robot: Robot) -> None:
        """Go on from the present pose with another description of the same joints."""
        if robot != self.robot and self._player is not None:
            self._player, self._played = make_player(robot, self._player.targets), None
        self.robot = robot

    def stop(self) -> None:
        self.hold = self.hold or Hold.STOPPED

    def release(self, now: float) -> None:
        if self._is_tipped(now):
            raise InputError("the robot is tipped over; set it upright first")
        self.hold = None

    def step(self, now: float, motion: Motion) -> Window:
        """The targets from `now` on."""
        player = self._catch_up(now)
        if self._is_tipped(now) and self.hold is not Hold.FALLEN:
            self.hold = Hold.FALLEN
            log.error(self.hold.value)
        if self._gait is not None and self._gait is not self._played:
            player.play(self._gait)
            self._played = self._gait
        self.motion = STAND if self.hold else motion
        if self.hold:
            player.hold()
        else:
            player.drive(*motion)
        return self._checked(player.window())

    def park(self, now: float) -> Window | None:
        """A last window that holds the pose, if there has been a first."""
        if self._player is None:
            return None
        player = self._catch_up(now)
        player.hold()
        self.motion = STAND
        return self._checked(player.window())

    @property
    def targets(self) -> dict[str, float]:
        """Where the joints should be now, by name."""
        if self._player is None:
            return {}
        return dict(zip(self.robot.joint_names, self._player.targets.tolist(), strict=True))

    def describe(self, health: Health, now: float) -> None:
        if self.hold is Hold.FALLEN:
            health.errors.append(self.hold.value)
        elif self.hold:
            health.warnings.append(self.hold.value)
        if self._senses.attitude.get(now) is None:
            health.warnings.append("no imu: walking open loop, and a fall goes unnoticed")
        if self._player is not None:
            moving = "walking" if self._player.walking else "standing"
            health.activity = "holding the pose" if self.hold else moving

    def _catch_up(self, now: float) -> Player:
        if self._player is None:
            measured = self._senses.joints.get(now) or {}
            pose = np.array([measured.get(joint.name, joint.rest) for joint in self.robot.joints])
            self._player, self._time = make_player(self.robot, pose), now
        attitude = self._senses.attitude.get(now)
        # However long the gap was, the robot got no further than the end of the last window.
        seconds = min(max(now - self._time, 0.0), WINDOW_SECONDS)
        self._player.advance(seconds, None if attitude is None else attitude.yaw)
        self._time = now
        return self._player

    def _is_tipped(self, now: float) -> bool:
        attitude = self._senses.attitude.get(now)
        return attitude is not None and attitude.tilt > self.robot.fall_angle

    @staticmethod
    def _checked(window: Window) -> Window:
        """Players keep to the limits, but NaN passes any clipping and no one after us checks."""
        if not math.isfinite(window.positions.sum()):
            raise FloatingPointError("the player gave a target that is not finite")
        return window


def _same(first: Gait, second: Gait) -> bool:
    return np.array_equal(first.targets, second.targets) and bool(first.period == second.period)
