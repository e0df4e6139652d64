"""Finds a payload as it comes or goes. One that was always there looks just like softer servos."""

import statistics
from collections import deque
from collections.abc import Iterator

from monet_ros.bodies.body import Body
from monet_ros.bodies.design import PAYLOAD
from monet_ros.control.detection.findings import Finding

_WINDOW_SECONDS = 0.8
_AFTER, _FEWEST_BEFORE, _MOST_BEFORE = 3, 2, 15  # windows
_LEAST_STEP = 0.13  # of the robot's weight
_SATURATING = 1.45  # an apparent weight past which servos may sag further with no more load
_LEAST_LEFT = 0.4  # of a load that was found


class PayloadDetector:
    def __init__(self, body: Body, believed: float) -> None:
        """`body` has the payload that was reported."""
        self.reported, self._believed, self._mass = body.payload, believed, body.mass
        self._unladen = 1.0
        """The apparent weight with the reported payload alone."""
        self._windows: deque[float] = deque(maxlen=_AFTER + _MOST_BEFORE)
        self._sum = self._seconds = 0.0

    @property
    def has_found_one(self) -> bool:
        return self._believed != self.reported

    def restart(self) -> None:
        """Another gait has another apparent weight."""
        self._windows.clear()
        self._sum = self._seconds = 0.0

    def add(self, apparent_weight: float, seconds: float) -> None:
        """As a multiple of the reported weight, by the servos of the model."""
        self._sum, self._seconds = self._sum + apparent_weight * seconds, self._seconds + seconds
        if self._seconds >= _WINDOW_SECONDS:
            self._windows.append(self._sum / self._seconds)
            self._sum = self._seconds = 0.0

    def changes(self) -> Iterator[Finding]:
        """A step must part the last windows from all earlier ones, but for the one it is in."""
        before = list(self._windows)
        before, after = before[: -_AFTER - 1], before[-_AFTER:]
        if len(after) < _AFTER:
            return
        found = self._believed - self.reported
        if found > 0 and max(after) / self._unladen - 1 < _LEAST_LEFT * found / self._mass:
            yield self._finding(self.reported, 1.5)
        elif len(before) >= _FEWEST_BEFORE:
            rise, fall = min(after) / max(before) - 1, 1 - max(after) / min(before)
            laden = 1 + found / self._mass
            least = _LEAST_STEP * max(max(before) / laden / _SATURATING, 1) ** 2
            if (weight := max(rise, fall * (self._believed > 0)) / least) >= 1:
                self._unladen = statistics.median(before) / laden
                extra = self._mass * (statistics.median(after) / self._unladen - 1)
                payload = (
                    max(self.reported + extra, 0)
                    if abs(extra) > 0.06 * self._mass
                    else self.reported
                )
                yield self._finding(float(f"{payload:.2g}"), weight)

    def _finding(self, payload: float, weight: float) -> Finding:
        self._believed = payload
        self.restart()
        return Finding({PAYLOAD: payload}, f"it carries {payload:g} kg", weight)
