"""Checks joint angles against the joints' ranges and speeds, and against the clock."""

import math

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.safety.limits import Limits

_LEAST_JUMP, _OVERSPEED = 0.15, 1.5  # radians; and times a servo's speed, as a load can drive it
_SURPRISE = 0.2  # radians from where a joint was heading
_STALE_SECONDS = 0.15
_SLOWEST_RATE, _RATE_SECONDS = 15.0, 1.0  # Hz


class JointValidator:
    def __init__(self, names: list[str], limits: Limits) -> None:
        self._names, self._limits = np.array(names), limits
        self._middles = (limits.lower + limits.upper) / 2
        self._wraps = limits.upper - limits.lower < math.tau
        self._angles, self._speeds, self._raw = np.full((3, len(names)), np.nan)
        self._times, self._wild_at = np.full((2, len(names)), -np.inf)
        self._now, self._changes, self._moved_for = 0.0, np.zeros(len(names)), 0.0
        self._rate = math.inf

    @property
    def warnings(self) -> list[str]:
        found, is_old = [], self._now - self._times > _STALE_SECONDS
        if len(wild := self._names[self._now - self._wild_at < _RATE_SECONDS]):
            found.append(
                f"{', '.join(wild[:3])}{' and others' * (len(wild) > 3)} read far outside the "
                "range, and so count as unread. Are the angles in degrees, or in encoder steps?"
            )
        if len(dead := self._names[(self._raw == 0) & (self._angles != 0) & is_old]):
            found.append(
                f"{', '.join(dead[:3])} jumped to exactly 0 and stayed there, and so counts as "
                "unread. Does its servo still answer?"
            )
        if 0 < self._rate < _SLOWEST_RATE:
            found.append(
                f"joint angles come about {self._rate:.0f} times a second, and finding faults and "
                f"the policy need {_SLOWEST_RATE:.0f}. Is the servos' bus or their driver too slow?"
            )
        return found

    def unwrapped(self, angles: Floats) -> Floats:
        """Within half a turn of the middle of their ranges. NaN for what is no angle at all."""
        distances = np.abs(angles - self._middles)
        if not (distances > math.pi).any():
            return angles.copy()
        is_wild = distances > 1.5 * math.tau
        self._wild_at[is_wild.reshape(-1, len(self._names)).any(axis=0)] = self._now
        turns = np.round((angles - self._middles) / math.tau) * self._wraps
        return np.where(is_wild, np.nan, angles - math.tau * turns)

    def without_jumps(self, time: float, angles: Floats) -> Floats:
        """A joint that jumps counts as unread, unless it stays there. A driver's 0 never counts."""
        is_read, ages = np.isfinite(angles), time - self._times
        self._changes += is_read & (angles != self._raw)
        moves = angles - self._angles
        if ((np.abs(moves) <= _LEAST_JUMP) & (ages > 1e-3) & (angles != 0)).all():  # as is usual
            self._speeds = moves / ages * (ages < _STALE_SECONDS)
            self._times[:], self._angles, self._raw = time, angles.copy(), angles.copy()
            return angles
        is_known, ages = (ages >= 0) & (ages < _STALE_SECONDS), ages.clip(0, _STALE_SECONDS)
        reach = np.minimum(self._limits.speeds, 1e3) * ages
        is_too_far = np.abs(moves) > _LEAST_JUMP + _OVERSPEED * reach
        is_too_far |= (angles == 0) & (np.abs(moves - self._speeds * ages) > _SURPRISE)
        is_confirmed = (np.abs(angles - self._raw) < _LEAST_JUMP + reach) & (angles != 0)
        is_jump = is_too_far & is_known & ~is_confirmed
        is_stuck_at_zero = (angles == 0) & (self._raw == 0) & (self._angles != 0)
        is_taken = is_read & ~(is_jump | (is_stuck_at_zero & np.isfinite(self._angles)))
        speeds = np.where(is_known & (ages > 0), moves / np.maximum(ages, 1e-3), 0)
        self._speeds = np.where(is_taken, speeds, self._speeds)
        self._angles = np.where(is_taken, angles, self._angles)
        self._times[is_taken], self._raw = time, np.where(is_read, angles, self._raw)
        return np.where(is_taken, angles, np.nan)

    def note_step(self, time: float, seconds: float, is_walking: bool) -> None:
        """Only of a robot that walks can it be told that angles are old."""
        self._now, self._moved_for = time, is_walking * (self._moved_for + seconds)
        if self._moved_for >= _RATE_SECONDS:
            self._rate, self._moved_for = np.quantile(self._changes, 0.75) / self._moved_for, 0.0
        if not self._moved_for:
            self._changes[:] = 0
