"""What a robot's sensors give for one step of the control loop."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from monet_ros.errors import InputError

USUAL_ANGLE_NOISE, MOST_ANGLE_NOISE = 0.003, 0.1
"""Standard deviations of a joint's readings, in radians."""

_FASTEST_SPIN = 100.0  # rad/s; past any gyro's range
_HARDEST_KNOCK = 1000.0  # m/s²; past any accelerometer's


class Imu(NamedTuple):
    orientation: tuple[float, ...] | None = None
    """x, y, z, w, of length 1."""
    angular_velocity: tuple[float, ...] | None = None
    """About its own axes."""
    linear_acceleration: tuple[float, ...] | None = None
    """Along them. At rest it is 9.81 upwards."""

    @classmethod
    def lenient(
        cls,
        orientation: Sequence[float] | None,
        angular_velocity: Sequence[float] | None,
        linear_acceleration: Sequence[float] | None = None,
    ) -> "Imu":
        """A reading that is NaN, or a quaternion of zeros, is a sensor's way to say nothing."""
        turn = _reading("orientation", orientation, "x, y, z, w")
        spin = _reading("angular_velocity", angular_velocity, "x, y, z")
        push = _reading("linear_acceleration", linear_acceleration, "x, y, z")
        length = math.hypot(*turn or ())
        is_known = turn and 0 < length < math.inf
        return cls(
            tuple(part / length for part in turn or ()) if is_known else None,
            spin and tuple(min(max(rate, -_FASTEST_SPIN), _FASTEST_SPIN) for rate in spin),
            push if push and 0 < math.hypot(*push) < _HARDEST_KNOCK else None,
        )


class Place(NamedTuple):
    """On the ground, as odometry has it."""

    x: float
    y: float
    yaw: float


class Snapshot(NamedTuple):
    """Readings that were taken at one moment."""

    age: float
    """Seconds before the step."""
    imu: Imu
    joints: Mapping[str, float]


class Readings(NamedTuple):
    """As the hardware has them: in the IMU's frame, and from the servos' zeros."""

    imu: Imu
    joints: Mapping[str, float]
    """The latest angle of each joint that has one."""
    snapshots: Sequence[Snapshot] = ()
    """All since the last step."""
    place: Place | None = None
    imu_frame: str = ""
    is_late: bool = False
    """Whether the step comes so late that targets were not sent on time either."""
    is_starting_up: bool = False
    """Whether joints that have not reported yet are worth waiting for."""
    warnings: Sequence[str] = ()
    """What was found wrong with them as they came."""


def finite_angles(joints: Mapping[str, float] | None, what: str = "joints") -> dict[str, float]:
    """Without the joints that say nothing."""
    try:
        pairs = () if joints is None else joints.items()
        return {name: float(q) for name, q in pairs if q is not None and math.isfinite(q)}
    except (AttributeError, TypeError, OverflowError):
        raise InputError(f"{what} is {joints!r:.60}; give a mapping from names to angles") from None


def require_finite(*values: float) -> None:
    if not all(map(math.isfinite, values)):
        raise InputError("it holds NaN or infinity; give finite numbers")


def unit_quaternion(quaternion: Sequence[float]) -> tuple[float, ...]:
    """From x, y, z, w of any length but zero."""
    length = math.hypot(*quaternion)
    if not 0 < length < math.inf:
        raise InputError("its orientation is zero or not finite; give a unit quaternion")
    return tuple(part / length for part in quaternion)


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
