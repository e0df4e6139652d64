"""Plays gaits that are tables of joint angles: those of `robot:` and of the paper's hexapod."""

from collections.abc import Mapping

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.playback.base import Motion, Playback
from monet_ros.control.senses import Attitude, Imu
from monet_ros.gaits.tables.gait import Gait
from monet_ros.gaits.tables.player import Player, Window, make_player
from monet_ros.gaits.tables.robot import Robot


class TablePlayback(Playback):
    def __init__(self, robot: Robot) -> None:
        self.joint_names, self.rest = robot.joint_names, robot.rest_pose
        self.fall_angle, self.steers = robot.fall_angle, robot.steers
        self._robot = robot
        self._player: Player = make_player(robot)
        self._has_started = False
        self._gait: Gait | None = None

    @property
    def targets(self) -> Floats | None:
        return self._player.targets if self._has_started else None

    @property
    def stand(self) -> Floats:
        return self._player.stand

    @property
    def is_walking(self) -> bool:
        return self._player.walking

    def start(self, pose: Floats) -> None:
        self._player, self._has_started = make_player(self._robot, pose), True
        if self._gait is not None:
            self._player.play(self._gait)

    def play(self, solution: Floats, task: Mapping[str, float]) -> None:
        gait, old = self._robot.gait(solution, task), self._gait
        if not (old and np.array_equal(gait.targets, old.targets) and gait.period == old.period):
            self._gait = gait
            self._player.play(gait)

    def drive(self, motion: Motion) -> None:
        self._player.drive(motion.pace, motion.turn_rate)

    def hold(self) -> None:
        self._player.hold()

    def advance(self, seconds: float, imu: Imu) -> None:
        yaw = Attitude.of(imu.orientation).yaw if imu.orientation else None
        self._player.advance(seconds, yaw)

    def window(self) -> Window:
        return self._player.window()

    def tilt(self, imu: Imu) -> float | None:
        return Attitude.of(imu.orientation).tilt if imu.orientation else None
