"""Pairs joint angles with the IMU's reading of the same moment, though they come apart."""

import bisect
import itertools
import math
from collections import deque
from collections.abc import Iterator, Mapping

import numpy as np

from monet_ros.control.sensing.readings import Imu

_LONGEST_WAIT, _KEPT = 0.04, 256
_DRIFT = 0.002  # how fast two clocks may part
_JUMP_SECONDS = 0.5


class Stamps:
    """Puts another clock's stamps on ours, so that uneven delivery does not look like motion."""

    def __init__(self) -> None:
        self._offset, self._last = math.inf, 0.0

    def time_of(self, stamp: float, now: float) -> float:
        if not stamp:
            return now
        self._offset += _DRIFT * abs(now - self._last)
        if not 0 <= now - stamp - self._offset < _JUMP_SECONDS:
            self._offset = now - stamp  # the quickest message so far has come the most directly
        self._last = now
        return stamp + self._offset


class TimeSynchronizer:
    def __init__(self) -> None:
        self._imus: deque[tuple[float, Imu]] = deque(maxlen=_KEPT)
        self._joints: deque[tuple[float, Mapping[str, float]]] = deque(maxlen=_KEPT)
        self._imu_stamps, self._joint_stamps = Stamps(), Stamps()

    def add_imu(self, now: float, stamp: float, imu: Imu) -> None:
        time = self._imu_stamps.time_of(stamp, now)
        while self._imus and self._imus[-1][0] >= time:
            self._imus.pop()
        self._imus.append((time, imu))

    def add_joints(self, now: float, stamp: float, angles: Mapping[str, float]) -> None:
        self._joints.append((self._joint_stamps.time_of(stamp, now), angles))

    def take(self, now: float) -> Iterator[tuple[float, Imu, Mapping[str, float]]]:
        while self._joints:
            time, angles = self._joints[0]
            is_imu_due = self._imus and 0.002 < time - self._imus[-1][0] < _LONGEST_WAIT
            if is_imu_due and 0 <= now - time < _LONGEST_WAIT:
                return
            self._joints.popleft()
            yield time, self._imu_at(time), angles

    def _imu_at(self, time: float) -> Imu:
        place = bisect.bisect(self._imus, time, key=lambda reading: reading[0])
        around = itertools.islice(self._imus, max(place - 2, 0), place + 2)
        near = sorted(around, key=lambda reading: abs(reading[0] - time))[:2]
        near = [
            (at, imu) for at, imu in near if imu.orientation and abs(at - time) < 2 * _LONGEST_WAIT
        ]
        if len(near) < 2:
            return near[0][1] if near else Imu()
        (first_time, first), (second_time, second) = near
        start, end = np.array([first.orientation, second.orientation], dtype=float)
        end *= math.copysign(1, start @ end)
        turn = start + (end - start) * max((time - first_time) / (second_time - first_time), -1)
        return Imu.lenient(turn, *first[1:])
