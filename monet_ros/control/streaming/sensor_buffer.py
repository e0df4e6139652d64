"""Keeps messages that come at their own pace until the next step. Each lapses once it is stale."""

from collections.abc import Mapping
from typing import Generic, TypeVar

from monet_ros.control.sensing.imu_validator import ImuValidator
from monet_ros.control.sensing.readings import Imu, Place, Readings, Snapshot
from monet_ros.control.streaming.time_synchronizer import Stamps, TimeSynchronizer

T = TypeVar("T")

STALE_SECONDS = 0.5
_UNCONTRADICTED_SECONDS = 0.12  # after which an orientation that jumped is believed


class Recent(Generic[T]):
    """A value that lapses `STALE_SECONDS` after it was put, or when the clock goes back."""

    def __init__(self) -> None:
        self._value: T | None = None
        self._time = 0.0

    def put(self, now: float, value: T | None) -> None:
        self._value, self._time = value, now

    def get(self, now: float) -> T | None:
        if not 0 <= now - self._time < STALE_SECONDS:
            self._value = None
        return self._value


class SensorBuffer:
    def __init__(self) -> None:
        self.place: Recent[Place] = Recent()
        self._imu: Recent[Imu] = Recent()
        self._imu_frame, self._imu_time, self._validator = "", 0.0, ImuValidator()
        self._joints: dict[str, Recent[float]] = {}  # a message may name only some
        self._synchronizer, self._imu_stamps = TimeSynchronizer(), Stamps()

    def add_imu(self, now: float, imu: Imu, stamp: float, frame: str) -> None:
        imu = self._validator.checked(self._imu_stamps.time_of(stamp, now), imu)
        self._imu.put(now, imu)
        self._imu_frame, self._imu_time = frame, now
        self._synchronizer.add_imu(now, stamp, imu)

    def add_joints(self, now: float, angles: Mapping[str, float], stamp: float) -> None:
        for name, angle in angles.items():
            self._joints.setdefault(name, Recent()).put(now, angle)
        self._synchronizer.add_joints(now, stamp, angles)

    def believe_the_last(self, now: float) -> None:
        """Even an orientation that jumped, as someone vouches for it."""
        if (imu := self._imu.get(now)) and imu.orientation and (suspect := self._validator.suspect):
            self._imu.put(self._imu_time, imu._replace(orientation=suspect))
        self._validator.allow_a_jump()

    def latest(self, now: float) -> Readings:
        pairs = ((name, recent.get(now)) for name, recent in self._joints.items())
        joints = {name: angle for name, angle in pairs if angle is not None}
        imu = self._imu.get(now) or Imu()
        believes_jumps = now - self._imu_time > _UNCONTRADICTED_SECONDS
        if imu.orientation and believes_jumps and (suspect := self._validator.suspect):
            imu = imu._replace(orientation=suspect)
        place, warnings = self.place.get(now), self._validator.warnings
        return Readings(imu, joints, (), place, self._imu_frame, warnings=warnings)

    def take(self, now: float) -> Readings:
        """With the snapshots that have not been taken before."""
        taken = self._synchronizer.take(now)
        snapshots = [Snapshot(now - time, imu, joints) for time, imu, joints in taken]
        return self.latest(now)._replace(snapshots=snapshots)
