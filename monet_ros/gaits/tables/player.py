"""Plays gaits. Episodes, `monet walk` and the controller share it, so what was scored is what runs.

A player has no clock: its owner says how much time has passed.
"""

import copy
import math
from abc import ABC, abstractmethod

import numpy as np

from monet_ros.arrays import Floats, clipped
from monet_ros.bodies.templated import PHYSICS_STEP
from monet_ros.errors import InputError
from monet_ros.gaits.tables.gait import Gait
from monet_ros.gaits.tables.robot_description import Held, Robot, Smooth
from monet_ros.gaits.tables.steering import Steering
from monet_ros.gaits.trajectory import HORIZON_SECONDS, POINT_SECONDS, Trajectory, point_times

SCORING_TICK_SECONDS = 0.025
"""The step at which smooth table gaits are scored. They can be played at any."""
SPEED_SHARE = 0.93
"""Of a joint's limit. The rest absorbs jitter in the arrival of trajectories."""

_JUMP_SECONDS = 0.001  # between the last point of one hold and the first of the next
_ROUNDING = 1e-9


class Player(ABC):
    """Holds its first pose until it is driven."""

    targets: Floats
    """Where the joints should be now."""

    def __init__(self, robot: Robot, pose: Floats | None) -> None:
        self._lower = np.array([joint.lower for joint in robot.joints])
        self._upper = np.array([joint.upper for joint in robot.joints])
        self._rest, self._steers = robot.rest_pose, robot.steers
        self.targets = self._within_limits(self._rest if pose is None else np.nan_to_num(pose))
        self._gait: Gait | None = None
        self._holding = True
        self._pace = 0.0
        self._turn_rate = 0.0

    @property
    def walking(self) -> bool:
        return self._gait is not None and bool(self._pace or self._turn_rate)

    @property
    def stand(self) -> Floats:
        return self._rest

    def play(self, gait: Gait) -> None:
        """Switch to a gait, from its beginning. A robot that stands keeps standing."""
        self._gait = gait
        if gait.limits is not None:
            self._lower, self._upper, _ = gait.limits
        self._begin()

    def drive(self, pace: float, turn_rate: float = 0.0) -> None:
        """Walk at a share of the gait's speed, from -1 to 1, turning left at `turn_rate` rad/s.

        With both at 0, stand.
        """
        if not (math.isfinite(pace) and math.isfinite(turn_rate)):
            raise InputError(f"cannot drive at {pace} and turn at {turn_rate}; give finite numbers")
        before = self._holding, self.walking
        self._holding = False
        self._pace, self._turn_rate = self.feasible(pace, turn_rate)
        if before != (self._holding, self.walking):
            self._begin()

    def hold(self) -> None:
        """Freeze in the present pose until driven again."""
        self._holding = True
        self._pace = self._turn_rate = 0.0
        self._begin()

    @abstractmethod
    def advance(self, seconds: float, heading: Floats | float | None = None) -> None:
        """Let time pass. `heading` is the measured yaw; without one, the robot walks open loop."""

    @abstractmethod
    def trajectory(self) -> Trajectory:
        """What will be played if nothing changes. Looking ahead does not move the player."""

    def feasible(self, pace: float, turn_rate: float) -> tuple[float, float]:
        """The nearest command that it can follow. Without steering: forward or not at all."""
        return float(pace > 0), 0.0

    @abstractmethod
    def _begin(self) -> None:
        """Start on what is now wanted: a gait, a stand or a hold."""

    def _within_limits(self, targets: Floats) -> Floats:
        return clipped(targets, self._lower, self._upper)

    def _without_absent(self, targets: Floats) -> Floats:
        return targets if self._gait is None else np.where(self._gait.absent, 0.0, targets)


class HeldPlayer(Player):
    """Jumps from target to target, as the paper's episodes do."""

    def __init__(self, robot: Robot, playback: Held, pose: Floats | None = None) -> None:
        super().__init__(robot, pose)
        self._steps = playback.steps
        self._hold_seconds = playback.steps * PHYSICS_STEP
        self._clock = 0.0
        self._into_hold = 0.0

    def advance(self, seconds: float, heading: Floats | float | None = None) -> None:
        self._into_hold += max(seconds, 0.0)
        holds = int((self._into_hold + _ROUNDING) / self._hold_seconds)
        if not holds:
            return
        self._into_hold -= holds * self._hold_seconds
        # The clock is summed step by step and so often lands just under a sample. The published
        # scores depend on that. After a long gap, nothing is gained by catching up.
        for _ in range(min(holds, 1000) * self._steps):
            self._clock += PHYSICS_STEP
        self._sample()

    def trajectory(self) -> Trajectory:
        ahead = copy.copy(self)
        times, positions = [], []
        start = 0.0
        while start < HORIZON_SECONDS:
            left = self._hold_seconds - ahead._into_hold
            if left > 2 * _JUMP_SECONDS:
                times += [start + _JUMP_SECONDS, start + left]
                positions += [ahead.targets] * 2
            ahead.advance(left)
            start += left
        return Trajectory(np.array(times), np.array(positions))

    def _begin(self) -> None:
        self._clock = self._into_hold = 0.0
        self._sample()

    def _sample(self) -> None:
        if self._gait is not None and self.walking:
            samples = len(self._gait.targets)
            sample = int(samples * self._clock / self._gait.period) % samples
            self.targets = self._within_limits(self._gait.targets[sample])
        elif self._holding:
            self.targets = self._without_absent(self.targets)
        else:
            self.targets = self._rest


class SmoothPlayer(Player):
    """Blends from whatever pose it is in, steers, and never outruns a joint.

    Given a batch of gaits, it plays them side by side under the same commands.
    """

    def __init__(self, robot: Robot, playback: Smooth, pose: Floats | None = None) -> None:
        super().__init__(robot, pose)
        self._playback = playback
        self._speeds = SPEED_SHARE * np.array([joint.velocity for joint in robot.joints])
        self._sides = np.array([joint.side for joint in robot.joints], dtype=float)
        self._steering = Steering(playback)
        self._heading: Floats | float | None = None
        self._origin = self.targets
        self._middle = self._stand = self._rest
        self._elapsed = 0.0

    @property
    def stand(self) -> Floats:
        return self._within_limits(self._without_absent(self._stand))

    def play(self, gait: Gait) -> None:
        self._middle = gait.targets.mean(axis=-2)
        # With all joints at rest, a body that lacks a leg may topple. Its gait is balanced.
        self._stand = np.where(gait.absent.any(axis=-1, keepdims=True), self._middle, self._rest)
        self._steering.forget_trim()
        if gait.limits is not None:
            self._speeds = SPEED_SHARE * gait.limits[2]
        super().play(gait)

    def drive(self, pace: float, turn_rate: float = 0.0) -> None:
        was_walking = self.walking
        super().drive(pace, turn_rate)
        if not was_walking:
            self._steering.set_off(self._pace, self._turn_rate)

    def advance(self, seconds: float, heading: Floats | float | None = None) -> None:
        seconds = max(seconds, 0.0)
        self._elapsed += seconds
        self._heading = heading if heading is not None and np.isfinite(heading).all() else None
        if self.walking:
            self._steering.advance(seconds, self._pace, self._turn_rate, self._heading)
        blended = min(self._elapsed / self._playback.blend_seconds, 1.0)
        eased = blended * blended * (3 - 2 * blended)
        wanted = self._without_absent(self._origin + eased * (self._wanted() - self._origin))
        # A joint that is outside the range of a new body goes back into it at its own speed.
        wanted, reach = self._within_limits(wanted), self._speeds * seconds
        self.targets = clipped(wanted, self.targets - reach, self.targets + reach)

    def trajectory(self) -> Trajectory:
        ahead = copy.copy(self)
        ahead._steering = copy.copy(self._steering)
        times, positions = point_times(), []
        for time in times:
            turned = None if self._heading is None else self._heading + self._turn_rate * time
            ahead.advance(POINT_SECONDS, turned)
            positions.append(ahead.targets)
        return Trajectory(times, np.array(positions))

    def feasible(self, pace: float, turn_rate: float) -> tuple[float, float]:
        if not self._steers:
            return super().feasible(pace, turn_rate)
        fastest = self._playback.turn_rate
        return min(max(pace, -1.0), 1.0), min(max(turn_rate, -fastest), fastest)

    def _begin(self) -> None:
        self._origin = self.targets
        self._elapsed = 0.0

    def _wanted(self) -> Floats:
        if self._gait is None or not self.walking:
            return self._origin if self._holding else self._stand
        pose = self._gait.at(self._elapsed / self._gait.period)
        steered = self._middle + (pose - self._middle) * self._steering.strides(self._sides)
        return np.where(self._sides == 0, pose, steered)


def make_player(robot: Robot, pose: Floats | None = None) -> Player:
    """The player for a robot's kind of playback, starting in `pose` or else standing."""
    if isinstance(robot.playback, Held):
        return HeldPlayer(robot, robot.playback, pose)
    return SmoothPlayer(robot, robot.playback, pose)
