"""A log at the control loop's own rate, whatever the rates of its parts."""

import math
from collections.abc import Iterable, Iterator

from monet_ros.control.sensing.readings import Imu
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.logs.base import Entry

_SHORTEST = 0.85 * TICK_SECONDS
_ONE_MOMENT = 0.004  # seconds, within which readings that come in parts belong together


def ticks(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Each has the latest readings, and the mean of the targets from then until the next."""
    targets, mean, tick = dict[str, float](), _MeanTargets(), None
    angles, imu = dict[str, float](), Imu()
    for entry in entries:
        time = entry.time
        mean.hold(targets, time)
        angles |= entry.angles
        imu = Imu(*(new or old for new, old in zip(entry.imu, imu, strict=True)))
        if tick and time - tick.time < _ONE_MOMENT:
            whole_imu = Imu(*(new or old for new, old in zip(imu, tick.imu, strict=True)))
            tick = tick._replace(angles={**angles, **tick.angles}, imu=whole_imu)
            angles, imu = {}, Imu()
        elif entry.angles and (tick is None or time - tick.time >= _SHORTEST):
            means = mean.take()
            if tick:
                yield tick._replace(targets=means)
            tick, angles, imu = Entry(time, {}, angles, imu), {}, Imu()
        targets |= entry.targets


class _MeanTargets:
    def __init__(self) -> None:
        self._sums: dict[str, float] = {}
        self._seconds: dict[str, float] = {}
        self._time = math.nan

    def hold(self, targets: dict[str, float], until: float) -> None:
        if (seconds := until - self._time) > 0:
            for name, target in targets.items():
                self._sums[name] = self._sums.get(name, 0.0) + seconds * target
                self._seconds[name] = self._seconds.get(name, 0.0) + seconds
        self._time = until

    def take(self) -> dict[str, float]:
        means = {name: total / self._seconds[name] for name, total in self._sums.items()}
        self._sums, self._seconds = {}, {}
        return means
