"""What a run may spend, and what it has spent."""

import math
import time

from monet_ros.resumable import Resumable


class Budget(Resumable):
    """Limits on evaluations and on seconds, of which the first to be reached ends the run."""

    persistent = ("reference", "fast", "failed", "_seconds", "_seconds_of_setup")

    def __init__(self, evaluations: int | None, seconds: float | None) -> None:
        self.evaluation_limit = evaluations or math.inf
        self.time_limit = seconds or math.inf
        self.reference = self.fast = self.failed = 0
        self._seconds = self._seconds_of_setup = 0.0
        self._last_tick = time.monotonic()

    def start(self, began: float) -> None:
        """The search starts now, after a set-up that `began` at that monotonic time.

        Set-up counts against the time limit, but may take no more than half of it.
        """
        self._last_tick = time.monotonic()
        setup = min(self._last_tick - began, self.time_limit / 2)
        self._seconds += setup
        self._seconds_of_setup += setup

    def tick(self) -> None:
        now = time.monotonic()
        self._seconds += now - self._last_tick
        self._last_tick = now

    @property
    def seconds(self) -> float:
        """Spent up to the last tick, over all the run's starts."""
        return self._seconds

    @property
    def seconds_searched(self) -> float:
        return self._seconds - self._seconds_of_setup

    @property
    def search_time_limit(self) -> float:
        """The time that there is in all, after set-up."""
        return max(self.time_limit - self._seconds_of_setup, 1e-9)

    @property
    def evaluations(self) -> int:
        return self.reference + self.fast

    @property
    def evaluations_left(self) -> float:
        return self.evaluation_limit - self.evaluations

    @property
    def time_spent(self) -> float:
        """As a share of the time that there is for searching."""
        return self.seconds_searched / self.search_time_limit

    @property
    def spent(self) -> float:
        """From 0 to 1. Without a time limit the clock plays no part, so runs repeat exactly."""
        return min(1.0, max(self.evaluations / self.evaluation_limit, self.time_spent))

    @property
    def out_of_time(self) -> bool:
        return self._seconds >= self.time_limit

    @property
    def exhausted(self) -> bool:
        return self.evaluations_left <= 0 or self.out_of_time
