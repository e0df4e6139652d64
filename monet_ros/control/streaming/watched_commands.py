"""Keeps another controller's commands, as they come, until the next step."""

from collections.abc import Sequence

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.streaming.sensor_buffer import STALE_SECONDS
from monet_ros.errors import InputError
from monet_ros.gaits.trajectory import Trajectory

_CLOSEST_POINTS = 0.004  # seconds


class WatchedCommands:
    def __init__(self, joint_names: list[str]) -> None:
        self._names = joint_names
        self._times: list[float] = []
        self._rows: list[Floats] = []
        self._heard_at = -np.inf

    def are_fresh(self, now: float) -> bool:
        """A controller that holds a pose may say so once."""
        return 0 <= now - self._heard_at < STALE_SECONDS

    def add(
        self,
        now: float,
        names: Sequence[str],
        times: Sequence[float],
        positions: Sequence[Sequence[float]],
    ) -> None:
        """Points at so many seconds from now. They replace any that were due later."""
        if not len(times) or any(len(row) != len(names) for row in positions):
            raise InputError(f"it has {len(names)} names, and not as many positions in each point")
        if not set(names) & set(self._names):
            raise InputError(f"it names none of the robot's joints, such as {self._names[0]}")
        last = self._rows[-1] if self._rows else np.full(len(self._names), np.nan)
        while self._times and self._times[-1] > now + min(times) - _CLOSEST_POINTS * (
            len(times) > 1
        ):
            self._times.pop()
            self._rows.pop()
        for time, row in zip(times, positions, strict=True):
            given = dict(zip(names, row, strict=True))
            self._times.append(now + time)
            self._rows.append(
                np.array([given.get(n, q) for n, q in zip(self._names, last, strict=True)])
            )
        self._heard_at = now

    def take(self, now: float) -> Trajectory | None:
        """From the last point that had passed at the call before, in seconds from now."""
        if not self._times:
            return None
        times = np.array(self._times) - now
        taken = Trajectory(times, np.array(self._rows))
        first = max(int(np.searchsorted(times, 0, side="right")) - 1, 0)
        del self._times[:first], self._rows[:first]
        return taken
