"""Evaluations that fail: each cause is shown once, and a run in which nearly all fail stops."""

import logging
from collections import Counter, deque
from collections.abc import Iterable
from typing import NamedTuple

from monet_ros.arrays import Floats
from monet_ros.inputs.assignments import as_assignments
from monet_ros.tasks.space import TaskSpace

logger = logging.getLogger(__name__)

_MOST_CAUSES = 20
_NEARLY_ALL = 0.95
_RECENT = 500


class Failure(NamedTuple):
    cause: str
    """The same for failures of one kind, whatever their values."""
    message: str
    task: Floats | None
    """None for a batch that failed although each of its rows works alone."""


class FailureLog:
    def __init__(self, space: TaskSpace) -> None:
        self._space = space
        self._first: dict[str, Failure] = {}
        self._counts: Counter[str] = Counter()
        self._shown = 0

    def add(self, failures: Iterable[Failure]) -> None:
        for failure in failures:
            if failure.cause in self._first or len(self._first) < _MOST_CAUSES:
                self._first.setdefault(failure.cause, failure)
                self._counts[failure.cause] += failure.task is not None

    def has(self, cause: str) -> bool:
        return cause in self._first

    def take_new(self) -> list[Failure]:
        """The first failure of each cause that has not been taken yet."""
        new, self._shown = list(self._first.values())[self._shown :], len(self._first)
        return new

    def warn(self) -> None:
        for failure in self.take_new():
            logger.warning("%s", self.describe(failure))

    def commonest(self) -> str:
        if not self._counts:
            return "the score is not a finite number"
        return self.describe(self._first[self._counts.most_common(1)[0][0]])

    def describe(self, failure: Failure) -> str:
        if failure.task is None:
            return f"a batch failed, though each of its rows works alone: {failure.message}"
        task = as_assignments(self._space.named(failure.task), 6)
        return f"an evaluation failed on the task {task}: {failure.message}"


class FailureRate:
    """Over the last few hundred evaluations."""

    def __init__(self) -> None:
        self._batches: deque[tuple[int, int]] = deque()
        self.made = self.failed = 0

    def add(self, made: int, failed: int) -> None:
        self._batches.append((made, failed))
        self.made, self.failed = self.made + made, self.failed + failed
        while self.made - self._batches[0][0] >= _RECENT:
            made, failed = self._batches.popleft()
            self.made, self.failed = self.made - made, self.failed - failed

    def is_hopeless(self, run_is_over: bool) -> bool:
        return (
            self.made >= (1 if run_is_over else _RECENT) and self.failed >= _NEARLY_ALL * self.made
        )
