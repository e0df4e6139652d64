"""Keeps an orientation from jumping further than any trunk turns."""

import math

from monet_ros.control.sensing.quaternions import (
    Numbers,
    from_rotation_vector,
    inverse,
    matrix_of,
    product,
    turn_between,
)

_LEAST_JUMP = 0.25  # radians, beyond what the gyro explains
_FASTEST_WITH_GYRO, _FASTEST = 4.0, 12.0  # rad/s
_SURE_SECONDS, _STALE_SECONDS = 0.03, 0.2


class OrientationJumps:
    """A jump is ignored until it has lasted. If only the yaw jumped, as it does when a compass
    finds north, it is taken out of all that follow.
    """

    def __init__(self) -> None:
        self.suspect: tuple[float, ...] | None = None
        """The last reading, if it was ignored."""
        self._last: tuple[float, ...] = ()
        self._time, self._suspect_since = -math.inf, 0.0
        self._correction: tuple[float, ...] | None = None

    def forget(self) -> None:
        """The next reading is believed, however far it is from the last."""
        self._time = -math.inf

    def checked(
        self, time: float, reading: Numbers, rates: tuple[float, ...] | None
    ) -> tuple[float, ...]:
        now = product(self._correction, reading) if self._correction else tuple(reading)
        if 0 <= (seconds := time - self._time) < _STALE_SECONDS:
            expected = product(self._last, from_rotation_vector(rates or (0, 0, 0), seconds))
            most = _LEAST_JUMP + seconds * (_FASTEST_WITH_GYRO if rates else _FASTEST)
            if min(_angle(expected, now), _angle(self._last, now)) > most:
                if not self.suspect or _angle(self.suspect, now) > most:
                    self._suspect_since = time
                self.suspect = now
                if time - self._suspect_since < _SURE_SECONDS:
                    return expected
                if math.dist(matrix_of(expected)[2], matrix_of(now)[2]) < _LEAST_JUMP:
                    *_, z, w = product(expected, inverse(reading))
                    self._correction = from_rotation_vector((0, 0, 1), 2 * math.atan2(z, w))
                    now = product(self._correction, reading)
        self._last, self._time, self.suspect = now, time, None
        return now


def _angle(a: Numbers, b: Numbers) -> float:
    return math.hypot(*turn_between(a, b))
