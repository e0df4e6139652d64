"""The last thing that every command passes, whatever made it; and its form for single targets."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.safety.limits import Limits
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import HORIZON_SECONDS, Trajectory

MESSAGE_LATENCY = 0.005
"""Seconds that a message is expected to take to its servos."""

_LONGEST_STEP = 1.25 * TICK_SECONDS


class Source(Protocol):
    """What makes the commands."""

    @property
    def limits(self) -> Limits: ...

    @property
    def targets(self) -> Floats | None: ...

    def trajectory(self) -> Trajectory: ...


class Gate(ABC):
    latency: float
    """Seconds from the time of a point until a servo is expected to aim at it."""
    is_settled = True
    """Whether the robot has surely been brought to the pose that it is to start from."""

    @abstractmethod
    def start(self, pose: Floats) -> None: ...

    def take_over(self, pose: Floats) -> None:
        """From another controller, which has just commanded that pose."""
        self.start(pose)

    def allow_for(self, *poses: Floats) -> None:  # noqa: B027
        """Whatever follows the commands may be starting from any of these instead."""

    @abstractmethod
    def limit(self, source: Source, seconds: float) -> Trajectory:
        """The source's commands, within its limits, `seconds` after the last."""


class PointGate(Gate):
    """Gives one point, for a caller that hands it to the servos over its next step."""

    latency = TICK_SECONDS

    def start(self, pose: Floats) -> None:
        self._last = pose

    def limit(self, source: Source, seconds: float) -> Trajectory:
        assert source.targets is not None
        self._last = source.limits.towards(self._last, source.targets, seconds)
        return Trajectory(np.array([seconds]), self._last[None])


class StreamedPointGate(PointGate):
    """Gives one point, which servos aim at from its arrival until the next."""

    latency = MESSAGE_LATENCY

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock

    def start(self, pose: Floats) -> None:
        super().start(pose)
        self._sent_at = math.inf

    def take_over(self, pose: Floats) -> None:
        self.start(pose)
        self._sent_at = self._clock() - TICK_SECONDS

    def limit(self, source: Source, seconds: float) -> Trajectory:
        now = self._clock()
        elapsed, self._sent_at = now - self._sent_at, now
        # A servo takes each step at once, so lost time is not made up for.
        seconds = min(elapsed, _LONGEST_STEP) if 0 <= elapsed <= HORIZON_SECONDS else 0.0
        return Trajectory(np.array([TICK_SECONDS / 2]), super().limit(source, seconds).positions)
