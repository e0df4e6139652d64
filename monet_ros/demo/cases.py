"""A change that befalls a robot, what comes of it, and which of several is the typical one."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.bodies.templated import Task

_MOST_TRIED = 3


class Change(NamedTuple):
    name: str
    """A clause, such as "leg 2 is lost"."""
    before: Task
    after: Task
    """A joint that this locks stays at the angle that it has."""
    is_in_view: bool = True
    """The camera sees the robot's right side."""
    is_told: bool = True
    """To the controller that adapts. If not, that has to find out."""
    is_refined: bool = False
    """Whether that then simulates the body to choose a gait, or takes the nearest task's."""


class Outcome(NamedTuple):
    meters: float
    """Ahead, from the change to the end or to a fall."""
    fell: bool = False
    named_after: float = math.inf
    """Seconds until the controller held the broken joint to be faulty, and no other."""


class Case(NamedTuple):
    change: Change
    kept: Outcome
    """Of the robot that does not adapt."""
    recovered: Outcome


class ShownChange(NamedTuple):
    change: Change
    falls: dict[str, list[bool]]
    """Of the robot that adapts, at each moment of the stride, for the changes that were tried."""


def mean_meters(cases: Sequence[Case]) -> tuple[float, float]:
    kept, recovered = np.mean([(c.kept.meters, c.recovered.meters) for c in cases], axis=0)
    return kept, recovered


def typical(
    cases: Sequence[Case], at_other_moments: Callable[[Change], list[Outcome]]
) -> ShownChange:
    """Of those in view, the one whose two distances lie nearest to the means of all.

    A scene over ROS cannot time its change within a stride. So one after which the robot falls at
    some moments and not at others gives way to the next.
    """
    means, falls = mean_meters(cases), {}
    in_view = [case for case in cases if case.change.is_in_view] or cases
    nearest = sorted(in_view, key=lambda c: math.dist((c.kept.meters, c.recovered.meters), means))
    for change, _, recovered in nearest[:_MOST_TRIED]:
        falls[change.name] = [outcome.fell for outcome in (recovered, *at_other_moments(change))]
        if len(set(falls[change.name])) == 1:
            return ShownChange(change, falls)
    return ShownChange(nearest[0].change, falls)
