"""The last seconds of each hinge: where it was, and where its servo was told to be."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats

_KEPT_SECONDS = 4.0
_DELAYS = -0.04, 0.12  # about the one that is expected


class JointRecord(NamedTuple):
    """From the latest sample back. The last two are (samples, hinges)."""

    times: Floats
    angles: Floats
    targets: Floats


def interpolated(series: deque[tuple[float, Floats]], time: float) -> Floats:
    """Among rows that are in order of time. Beyond an end, the row at that end."""
    then, later = series[-1]
    for due, row in reversed(series):
        if due <= time:
            return row + (later - row) * ((time - due) / (then - due)) if then > time else row
        then, later = due, row
    return later


class JointHistory:
    def __init__(self) -> None:
        self.extra_delay = 0.0
        """By which servos aim at a target later than was expected."""
        self._sent: deque[tuple[float, Floats]] = deque()
        self._times: deque[float] = deque()
        self._rows: deque[Floats] = deque()

    @property
    def latest(self) -> float:
        return self._times[-1] if self._times else -math.inf

    def expect(self, time: float, targets: Floats) -> None:
        """Servos should aim at these at `time`. They replace any that were due later."""
        while self._sent and self._sent[-1][0] >= time:
            self._sent.pop()
        self._sent.append((time, targets))
        while len(self._sent) > 2 and self._sent[1][0] < time - 1:
            self._sent.popleft()

    def correct_delay(self, seconds: float) -> None:
        self.extra_delay = min(max(self.extra_delay + seconds, _DELAYS[0]), _DELAYS[1])

    def targets_at(self, time: float) -> Floats | None:
        """What the servos aimed at then; None before any target."""
        return interpolated(self._sent, time - self.extra_delay) if self._sent else None

    def add(self, time: float, angles: Floats, targets: Floats) -> None:
        """An angle that was not read is NaN."""
        self._times.append(time)
        self._rows.append(np.array([angles, targets]))
        while self._times[0] < time - _KEPT_SECONDS:
            self._times.popleft()
            self._rows.popleft()

    def clear(self) -> None:
        self._times.clear()
        self._rows.clear()

    def last(self, seconds: float) -> JointRecord | None:
        """If it reaches back that far."""
        if not self._times or self._times[0] > (start := self._times[-1] - seconds):
            return None
        if not seconds:
            return JointRecord(np.array([start]), *self._rows[-1][:, None])
        times, rows = [], []
        for time, row in zip(reversed(self._times), reversed(self._rows), strict=True):
            times.append(time)
            rows.append(row)
            if time <= start:
                break
        return JointRecord(np.array(times), *np.array(rows).transpose(1, 0, 2))
