"""Which body the robot has, and which of the archive's solutions it uses."""

import logging
import math
from collections.abc import Mapping
from enum import Enum

import numpy as np

from monet_ros.archive.archive import Archive, Match
from monet_ros.arrays import Floats
from monet_ros.control.health import Health
from monet_ros.errors import InputError
from monet_ros.tasks.space import TaskSpace

log = logging.getLogger(__name__)


class Origin(Enum):
    """How a solution was chosen."""

    NEAREST = "nearest"
    REFINED = "refined"
    TRIAL = "on trial"
    ADAPTED = "adapted"
    SEARCHED = "invented"


def range_warning(space: TaskSpace, task: Floats) -> str:
    """Empty for a task that lies within the ranges."""
    why = space.why_out_of_range(task)
    return f"out of the archive's range: {why}" if why else ""


class Selection:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.body: Floats | None = None
        """A full row of the archive's space. A change of body makes it a new object."""
        self.reported: Floats | None = None
        """The body before any fault was found in it."""
        self.spared: Mapping[str, float] = {}
        """The share of its torque that some joints may give. It is no part of the body."""
        self.match: Match | None = None
        self.origin = Origin.NEAREST
        self.is_provisional = False
        """Whether a refinement may yet replace the solution, which is then not judged."""
        self._stamp = 0.0
        self._heard_at = 0.0

    def report(
        self, body: Floats, stamp: float = 0.0, now: float = 0.0, insists: bool = False
    ) -> bool:
        """Switch to the nearest task's solution if the body has changed, and say whether it has.

        A `stamp` of 0 is not set. `now` is by the stamps' clock, and shows when that went back.
        The last report again undoes what was found since only if it `insists`.
        """
        if 0 < stamp < self._stamp and now >= self._heard_at:
            raise InputError(
                f"its stamp is {self._stamp - stamp:.3g} s older than the current body's. "
                "Stamp it by the same clock, or leave the stamp at zero"
            )
        is_same = self._is_same(body, self.body if insists else self.reported)
        if stamp or not is_same:
            self._stamp, self._heard_at = stamp, now
        self.reported = body
        if not is_same:
            self.find(body)
        return not is_same

    def use(self, archive: Archive) -> None:
        """Select for the same body from another archive, or refuse it and change nothing."""
        body = None if self.body is None else archive.space.row(self.task)
        if self.reported is not None:
            self.reported = archive.space.row(self.archive.space.named(self.reported))
        self.archive = archive
        if body is not None:
            self.find(body)

    def find(self, body: Floats) -> None:
        """Believe in another body, and switch to the nearest task's solution."""
        self.body = body
        self.choose(self.archive.nearest(self.played_body, 1)[0], Origin.NEAREST)

    def spare(self, shares: Mapping[str, float]) -> None:
        self.spared = dict(shares)
        if self.body is not None:
            self.find(self.body)

    def choose(self, match: Match, origin: Origin) -> None:
        self.match, self.origin = match, origin

    def offer_refined(self, match: Match) -> None:
        """Take a solution that was simulated on this body, unless a better one is known."""
        assert self.match is not None
        improves = self.origin is Origin.REFINED and match.fitness > self.match.fitness
        if self.origin is Origin.NEAREST or improves:
            log.info("refined: task %d scores %.3g on this body", match.task_index, match.fitness)
            self.choose(match, Origin.REFINED)

    def trait(self, name: str) -> float | None:
        """What the selected solution did on its own task, if the archive records that."""
        names = self.archive.trait_names
        if self.match is None or name not in names:
            return None
        value = float(self.archive.traits[self.match.task_index, names.index(name)])
        return value if math.isfinite(value) else None

    @property
    def range_warning(self) -> str:
        return "" if self.body is None else range_warning(self.archive.space, self.body)

    @property
    def task(self) -> dict[str, float]:
        """The body by name; empty before one is known."""
        return {} if self.body is None else self.archive.space.named(self.body)

    @property
    def played_body(self) -> Floats:
        """The one that gaits are chosen and fitted for: in it, a spared joint is weak."""
        assert self.body is not None
        return self.archive.space.row(self.played_task) if self.spared else self.body

    @property
    def played_task(self) -> dict[str, float]:
        task = self.task
        shares = {f"{joint}.strength": share for joint, share in self.spared.items()}
        return task | {name: min(task[name], s) for name, s in shares.items() if name in task}

    @property
    def departures(self) -> dict[str, float]:
        """Where the body is not nominal."""
        return {} if self.body is None else self.archive.space.departures(self.body)

    def describe(self, health: Health) -> None:
        health.values["archive"] = f"{len(self.archive)} {self.archive.domain} tasks"
        if self.match is not None:
            health.values |= {"task_index": self.match.task_index, "choice": self.origin.value}
            if self.match.out_of_range:
                health.warnings.append(f"the body is {self.range_warning}")

    def _is_same(self, body: Floats, other: Floats | None) -> bool:
        meaningful = self.archive.space.meaningful
        return other is not None and np.array_equal(meaningful(body), meaningful(other))
