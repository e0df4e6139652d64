"""Expands a robot's file for enough tasks that an archive can do without it."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.bodies import urdf_samples
from monet_ros.inputs.robot_files.xacro_file import XacroFile
from monet_ros.tasks.spreading import spread_evenly

CLOSE_ENOUGH = 0.01
_HELD_OUT = 8
_MOST_CHOICES = 12
_FARTHEST_FROM_RANGE = 10


class Samples(NamedTuple):
    template: urdf_samples.SampledUrdf
    urdfs: list[str]
    """The nominal one first."""
    error: float
    """Of the template, on tasks that were not sampled."""


def sample_urdfs(
    expand: Callable[[Mapping[str, float]], str],
    ranges: Mapping[str, tuple[float, float]],
    nominal: Mapping[str, float],
    switches: Collection[str] = (),
) -> Samples:
    """The nominal task is among the samples, so the template has its URDF exactly."""
    low, high = np.array(list(ranges.values())).T
    count = urdf_samples.samples_needed(len(ranges))
    rows = low + spread_evenly(count - 1 + _HELD_OUT, len(ranges)) * (high - low)
    rows = np.where([name in switches for name in ranges], rows.round(), rows)
    rows = np.vstack([[nominal[name] for name in ranges], rows])
    rows = rows[np.sort(np.unique(rows, axis=0, return_index=True)[1])]
    tasks = [dict(zip(ranges, row, strict=True)) for row in rows.tolist()]
    urdfs = [expand(task) for task in tasks]
    template = urdf_samples.SampledUrdf.of(ranges, rows[:count], urdfs[:count])
    errors = [
        urdf_samples.largest_difference(urdf, template.urdf(task))
        for task, urdf in zip(tasks[count:], urdfs[count:], strict=True)
    ]
    return Samples(template, urdfs, max(errors, default=0.0))


def parts_of(file: XacroFile, task: Mapping[str, float]) -> list[str]:
    return [tag.tag for tag in file.robot(task).iter()]


def lone_choice(
    file: XacroFile, name: str, span: tuple[float, float], nominal: Mapping[str, float]
) -> int | None:
    """A whole number at which alone an argument adds or removes a part. Samples miss those."""
    low, high = span
    if name not in file.arguments or high - low > _MOST_CHOICES:
        return None
    step = (high - low) / 1000
    for value in range(math.ceil(low), math.floor(high) + 1):
        tries = [near for near in (float(value), value - step, value + step) if low <= near <= high]
        own, *others = (parts_of(file, {**nominal, name: near}) for near in tries)
        if own not in others:
            return value
    return None


def possible_values(low: float, high: float, nominal: float) -> tuple[float, float]:
    """The bounds of an argument past which the body would be nonsense."""
    reach = _FARTHEST_FROM_RANGE * max(abs(low), abs(high))
    least = low / _FARTHEST_FROM_RANGE if low >= 0 else -reach
    return min(least, nominal), max(reach, nominal)
