"""The latest readings of a robot's sensors. Each is forgotten once it is stale."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from monet_ros.errors import InputError
from monet_ros.physics.pose import roll_pitch_yaw

T = TypeVar("T")

STALE_SECONDS = 0.5
_FASTEST_SPIN = 100.0  # rad/s; past any gyro's range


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


class RecentAngles:
    """Each joint's own, since a message may name only some."""

    def __init__(self) -> None:
        self._joints: dict[str, Recent[float]] = {}

    def put(self, now: float, angles: Mapping[str, float]) -> None:
        for name, angle in angles.items():
            self._joints.setdefault(name, Recent()).put(now, angle)

    def get(self, now: float) -> dict[str, float] | None:
        pairs = ((name, recent.get(now)) for name, recent in self._joints.items())
        return {name: angle for name, angle in pairs if angle is not None} or None


class Attitude(NamedTuple):
    tilt: float
    """The larger of roll and pitch."""
    yaw: float

    @classmethod
    def of(cls, quaternion: Sequence[float]) -> "Attitude":
        """From x, y, z, w of any length but zero."""
        length = math.hypot(*quaternion)
        if not 0 < length < math.inf:
            raise InputError("its orientation is zero or not finite; give a unit quaternion")
        roll, pitch, yaw = roll_pitch_yaw(*(part / length for part in quaternion))
        return cls(max(abs(roll), abs(pitch)), yaw)


class Imu(NamedTuple):
    """Of the URDF's root link."""

    orientation: tuple[float, ...] | None = None
    """x, y, z, w, of length 1."""
    angular_velocity: tuple[float, ...] | None = None
    """About its own axes."""

    @classmethod
    def lenient(
        cls, orientation: Sequence[float] | None, angular_velocity: Sequence[float] | None
    ) -> "Imu":
        """A reading that is NaN, or a quaternion of zeros, is a sensor's way to say nothing."""
        turn = _reading("orientation", orientation, "x, y, z, w")
        spin = _reading("angular_velocity", angular_velocity, "x, y, z")
        length = math.hypot(*turn or ())
        is_known = turn and 0 < length < math.inf
        return cls(
            tuple(part / length for part in turn or ()) if is_known else None,
            spin and tuple(min(max(rate, -_FASTEST_SPIN), _FASTEST_SPIN) for rate in spin),
        )


def _reading(name: str, values: Sequence[float] | None, parts: str) -> tuple[float, ...] | None:
    if values is None:
        return None
    try:
        numbers = tuple(map(float, values))
    except (TypeError, ValueError, OverflowError):
        numbers = ()
    if len(numbers) != len(parts.split()):
        raise InputError(f"{name} is {values!r:.60}; give the numbers {parts}")
    return numbers if all(map(math.isfinite, numbers)) else None


def finite_angles(joints: Mapping[str, float] | None) -> dict[str, float]:
    """Without the joints that say nothing."""
    try:
        pairs = () if joints is None else joints.items()
        return {name: float(q) for name, q in pairs if q is not None and math.isfinite(q)}
    except (AttributeError, TypeError, OverflowError):
        raise InputError(f"joints is {joints!r:.60}; give a mapping from names to angles") from None


class Place(NamedTuple):
    """On the ground, as odometry has it."""

    x: float
    y: float
    yaw: float


@dataclass(frozen=True)
class Readings:
    imu: Recent[Imu] = field(default_factory=Recent)
    place: Recent[Place] = field(default_factory=Recent)
    joints: RecentAngles = field(default_factory=RecentAngles)


def require_finite(*values: float) -> None:
    if not all(map(math.isfinite, values)):
        raise InputError("it holds NaN or infinity; give finite numbers")
