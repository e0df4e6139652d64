"""Plays gaits that are tables of joint angles: those of `robot:` and of the paper's hexapod."""

import copy
import math
from collections.abc import Mapping

import numpy as np

from monet_ros.arrays import Floats, clipped
from monet_ros.control.command import GaitCommand, TopSpeeds
from monet_ros.control.estimation.attitude import Attitude
from monet_ros.control.playback.base import Playback
from monet_ros.control.playback.blend import RISEN, Blend
from monet_ros.control.safety.limits import Limits
from monet_ros.gaits.tables.gait import Gait
from monet_ros.gaits.tables.player import Player, make_player
from monet_ros.gaits.tables.robot_description import Held, Robot
from monet_ros.gaits.trajectory import POINT_SECONDS, Trajectory, point_times


class TablePlayback(Playback):
    """The player has the joints that gaits move. Those that are parked come after them."""

    trajectory_period = 0.04  # these gaits run at the joints' limits

    def __init__(self, robot: Robot) -> None:
        joints = (*robot.joints, *robot.parked)
        self.joint_names = [joint.name for joint in joints]
        self.rest = np.array([joint.rest for joint in joints])
        self.absent = np.zeros(len(joints), dtype=bool)
        self.fall_angle, self.steers = robot.fall_angle, robot.steers
        self._widest = np.array([(joint.lower, joint.upper, joint.velocity) for joint in joints]).T
        if isinstance(robot.playback, Held):
            self._widest[2] = np.inf
        self.limits = Limits(*self._widest)
        self.moved_joints = len(robot.joints)
        self._robot, self._moved = robot, slice(len(robot.joints))
        self._player: Player = make_player(robot)
        self._gait: Gait | None = None
        self._has_started, self._is_held = False, True
        self._parked = self.rest[self.moved_joints :]
        self._rise: Blend | None = None

    @property
    def targets(self) -> Floats | None:
        if not self._has_started:
            return None
        if self._rise:
            return self.stand + self._rise.left
        return np.append(self._player.targets, self._parked)

    @property
    def stand(self) -> Floats:
        return np.append(self._player.stand, self.rest[self.moved_joints :])

    @property
    def is_walking(self) -> bool:
        return self._player.walking and not self._rise

    @property
    def is_rising(self) -> bool:
        if self._rise:
            return self._rise.is_rising
        return self._is_held and (pose := self.targets) is not None and self._is_folded(pose)

    def moves_for(self, command: GaitCommand) -> bool:
        return any(self._player.feasible(command.pace, command.turn_rate))

    def top_speeds(self, gait_speed: float) -> TopSpeeds:
        pace, turn_rate = self._player.feasible(-1.0, math.inf)
        return TopSpeeds(gait_speed, gait_speed * abs(pace), 0.0, turn_rate)

    def urdf(self) -> str:
        return self._robot.urdf({})

    def start(self, pose: Floats) -> None:
        self._has_started, self._is_held = True, True
        self._go_on_from(self.limits.clip(pose))

    def play(self, solution: Floats, task: Mapping[str, float]) -> None:
        gait, old = self._robot.gait(solution, task), self._gait
        if old and all(map(np.array_equal, vars(gait).values(), vars(old).values())):
            return
        self._gait, self.absent[self._moved], pose = gait, gait.absent, self.targets
        if gait.limits is not None:
            limits = self._widest.copy()
            limits[:, self._moved] = gait.limits
            self.limits = Limits(*limits)
        self._player.play(gait)
        if self._rise and pose is not None:
            self._rise = Blend(pose - self.stand, rises=True)

    def check_gait(self, solution: Floats, task: Mapping[str, float]) -> None:
        self._robot.gait(solution, task)

    def drive(self, command: GaitCommand) -> None:
        pose, was_held, self._is_held = self.targets, self._is_held, False
        if was_held and pose is not None and self._is_folded(pose):
            self._rise = Blend(pose - self.stand, rises=True)
        if self._rise and not self._rise.is_rising and pose is not None:
            self._go_on_from(pose)
        self._player.drive(command.pace, command.turn_rate)

    def hold(self) -> None:
        if self._rise and (pose := self.targets) is not None:
            self._go_on_from(pose)
        self._is_held = True
        self._player.hold()

    def advance(self, seconds: float, attitude: Attitude) -> None:
        if self._rise:
            self._rise.after(seconds)
            return
        self._player.advance(seconds, attitude.heading)
        self._parked = self._parked_after(seconds)

    def trajectory(self) -> Trajectory:
        if self._rise:
            times, ahead = point_times(), copy.copy(self._rise)
            return Trajectory(times, self.stand + [ahead.after(POINT_SECONDS) for _ in times])
        times, positions = self._player.trajectory()
        return Trajectory(times, np.hstack([positions, self._parked_after(times[:, None])]))

    def _go_on_from(self, pose: Floats) -> None:
        self._player, self._rise = make_player(self._robot, pose[self._moved]), None
        self._parked = pose[self.moved_joints :]
        if self._gait is not None:
            self._player.play(self._gait)

    def _is_folded(self, pose: Floats) -> bool:
        """A whole robot's stand will do too: one that lacks a leg should not linger in it."""
        return bool(np.abs(pose - [self.stand, self.rest]).max(axis=1).min() > RISEN)

    def _parked_after(self, seconds: Floats | float) -> Floats:
        """What is left of their way after the rise, they go at a radian a second."""
        reach, rest = seconds * (not self._is_held), self.rest[self.moved_joints :]
        return clipped(rest, self._parked - reach, self._parked + reach)
