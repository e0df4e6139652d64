"""Checks an IMU's three readings against each other, in its own frame, as they come."""

import math

from monet_ros.bodies.body import GRAVITY
from monet_ros.control.sensing.complementary_filter import ComplementaryFilter
from monet_ros.control.sensing.orientation_jumps import OrientationJumps
from monet_ros.control.sensing.quaternions import Numbers, matrix_of, turn_between
from monet_ros.control.sensing.readings import Imu

_RATE_SECONDS, _MEAN_SECONDS, _SETTLING_SECONDS = 0.08, 1.0, 0.3
_TURNING, _STUCK_SECONDS = 0.12, 0.25  # rad/s; and for how long that must go unnoticed
_DEGREES_RATIO, _LEAST_DEGREES = 15.0, 4.0  # of the gyro to the orientation's rate; and of itself
_IN_GRAVITIES = 0.3, 3.0

_STUCK = (
    "the IMU's orientation stays the same while its gyro turns, so it is not used. Its driver "
    "probably estimates none: "
)
_STUCK_CURES = {
    True: "one is worked out from the gyro and the accelerometer",
    False: "the gyro alone holds the heading. Give linear_acceleration too",
}
_IN_DEGREES = "the gyro reads far more than the orientation turns, so it is taken to be in degrees"
_IN_G = "the accelerometer reads about 1 at rest, so it is taken to be in g and not in m/s²"
_AGAINST_GRAVITY = (
    "the accelerometer points away from where the orientation says up is, so it is not used. "
    "One of them is probably in the NED convention; ROS has z up"
)


class ImuValidator:
    def __init__(self) -> None:
        self._jumps, self._filter = OrientationJumps(), ComplementaryFilter()
        self._time = self._orientation_time = self._fused_time = -math.inf
        self._orientation: Numbers | None = None
        self._smooth_rates, self._unnoticed = [0.0] * 3, 0.0
        self._mean_rate = self._mean_turn = self._mean_felt = self._felt_for = self._mean_of_one = (
            0.0
        )
        self._mean_upward, self._is_in_degrees, self._is_fused = 1.0, False, False

    @property
    def suspect(self) -> tuple[float, ...] | None:
        """The last orientation, if it was ignored for a jump."""
        return self._jumps.suspect

    @property
    def warnings(self) -> list[str]:
        found = {
            _STUCK + _STUCK_CURES[self._is_fused]: self._is_stuck,
            _IN_DEGREES: self._is_in_degrees,
            _IN_G: self._is_in_g and self._felt_for > _MEAN_SECONDS,  # a brief drop reads so too
            _AGAINST_GRAVITY: self._mean_upward < 0,
        }
        return [warning for warning, is_found in found.items() if is_found]

    def allow_a_jump(self) -> None:
        """The robot may have been set upright between two readings."""
        self._jumps.forget()

    def checked(self, time: float, imu: Imu) -> Imu:
        """With what can be mended mended, and without the rest."""
        if imu == Imu():
            return imu
        seconds, self._time = min(max(time - self._time, 0), 0.1), time
        orientation, rates, acceleration = imu
        if orientation and rates:
            self._compare(time, seconds, orientation, rates)
        if rates and self._is_in_degrees:
            rates = tuple(map(math.radians, rates))
        if orientation:
            orientation = None if self._is_stuck else self._jumps.checked(time, orientation, rates)
        acceleration = acceleration and self._checked_acceleration(
            seconds, acceleration, orientation
        )
        self._is_fused = bool(not orientation and rates and acceleration)
        if not orientation and rates and acceleration:
            since, self._fused_time = max(time - self._fused_time, 0), time
            orientation = self._filter.update(since, rates, acceleration)
            rates = tuple((rates - self._filter.bias).tolist())
        return Imu(orientation, rates, acceleration)

    @property
    def _is_stuck(self) -> bool:
        return self._unnoticed > _STUCK_SECONDS

    @property
    def _is_in_g(self) -> bool:
        return _IN_GRAVITIES[0] < self._mean_felt < _IN_GRAVITIES[1]

    def _compare(self, time: float, seconds: float, orientation: Numbers, rates: Numbers) -> None:
        last, since = self._orientation, time - self._orientation_time
        self._orientation, self._orientation_time = orientation, time
        share = seconds / (seconds + _RATE_SECONDS)
        pairs = zip(self._smooth_rates, rates, strict=True)
        self._smooth_rates = [old + share * (new - old) for old, new in pairs]
        if orientation == last:
            self._unnoticed += seconds * (math.hypot(*self._smooth_rates) > _TURNING)
        else:
            self._unnoticed = 0.0
        if last is not None and 0 < since < 0.1:
            turn, share = math.hypot(*turn_between(last, orientation)), since / _MEAN_SECONDS
            self._mean_turn += share * (min(turn / since, 10) - self._mean_turn)
            self._mean_rate += share * (math.hypot(*rates) - self._mean_rate)
            self._mean_of_one += share * (1 - self._mean_of_one)  # the means start from 0
            least = max(_DEGREES_RATIO * self._mean_turn, _LEAST_DEGREES * self._mean_of_one)
            self._is_in_degrees = self._mean_rate > least and self._mean_turn > 0.02 * share

    def _checked_acceleration(
        self, seconds: float, felt: Numbers, orientation: Numbers | None
    ) -> tuple[float, ...] | None:
        self._felt_for += seconds
        share = seconds / (min(self._felt_for, 3 * _MEAN_SECONDS) + 1e-9)
        self._mean_felt += share * (math.hypot(*felt) - self._mean_felt)
        felt = tuple(part * (GRAVITY if self._is_in_g else 1) for part in felt)
        if orientation is not None:
            upward = sum(a * b for a, b in zip(matrix_of(orientation)[2], felt, strict=True))
            rate = seconds / (seconds + _SETTLING_SECONDS)
            self._mean_upward += rate * (
                min(max(upward / GRAVITY, -1), 1) + 0.5 - self._mean_upward
            )
        return felt if self._mean_upward >= 0 else None
