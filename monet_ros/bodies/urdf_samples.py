"""A URDF for any task, interpolated from those of sampled tasks.

Expanding xacro runs code, so an archive carries this in its place. It is exact for numbers that
are polynomials of low degree in the parameters, as lengths and masses nearly always are.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from pydantic import Field, model_validator
from scipy.spatial.distance import cdist

from monet_ros.arrays import Floats
from monet_ros.bodies.schema import Record
from monet_ros.errors import InputError
from monet_ros.limits import MOST_PARAMETERS

MOST_SAMPLES = 400
_NUMBER = re.compile(r'(?<=["\s>])([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?=["\s<])')
_HIGHEST_DEGREE = 5


class Structure(Record):
    """The samples whose URDFs differ in numbers alone."""

    texts: tuple[str, ...]
    """What stands before, between and after the numbers that vary."""
    points: tuple[tuple[float, ...], ...] = Field(min_length=1, max_length=MOST_SAMPLES)
    """Tasks, with each range scaled to run from -1 to 1."""
    numbers: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, points: Floats, urdfs: Sequence[str]) -> "Structure":
        tokens = [_NUMBER.split(urdf) for urdf in urdfs]
        numbers = np.array([row[1::2] for row in tokens], dtype=float)
        varies = np.ptp(numbers, axis=0) > 0
        texts = [tokens[0][0]]
        for is_gap, number, text in zip(varies, tokens[0][1::2], tokens[0][2::2], strict=True):
            texts[-1:] = [texts[-1], text] if is_gap else [texts[-1] + number + text]
        return cls(texts=tuple(texts), points=points.tolist(), numbers=numbers[:, varies].tolist())

    def urdf(self, point: Floats) -> str:
        numbers = _interpolator(self)(point) if len(self.texts) > 1 else np.empty(0)
        if not np.isfinite(numbers).all():
            raise InputError("the robot has no URDF for a task so far out of range")
        gaps = [f"{number:.10g}" for number in numbers]
        return "".join(text + gap for text, gap in zip(self.texts, [*gaps, ""], strict=True))


class SampledUrdf(Record):
    ranges: dict[str, tuple[float, float]] = Field(min_length=1, max_length=MOST_PARAMETERS)
    structures: tuple[Structure, ...] = Field(min_length=1)
    """A task gets that of its nearest sample."""

    @model_validator(mode="after")
    def _shapes_fit(self) -> "SampledUrdf":
        for structure in self.structures:
            points, numbers = np.array(structure.points), np.array(structure.numbers)
            count, gaps = len(points), len(structure.texts) - 1
            if points.shape != (count, len(self.ranges)) or numbers.shape != (count, gaps):
                raise ValueError("the samples do not fit the parameters and gaps")
        return self

    @classmethod
    def of(
        cls, ranges: Mapping[str, tuple[float, float]], tasks: Floats, urdfs: Sequence[str]
    ) -> "SampledUrdf":
        rows: dict[tuple[str, ...], list[int]] = {}
        for row, urdf in enumerate(urdfs):
            rows.setdefault(tuple(_NUMBER.split(urdf)[::2]), []).append(row)
        points = _scaled(ranges, tasks)
        structures = [Structure.of(points[r], [urdfs[i] for i in r]) for r in rows.values()]
        return cls(ranges=dict(ranges), structures=tuple(structures))

    def urdf(self, task: Mapping[str, float]) -> str:
        if missing := self.ranges.keys() - task.keys():
            raise InputError(f"the robot's URDF needs {min(missing):.60}, which has no value")
        point = _scaled(self.ranges, np.array([task[name] for name in self.ranges]))
        return min(self.structures, key=lambda s: cdist([point], s.points).min()).urdf(point)


def samples_needed(parameters: int) -> int:
    return min(max(64, 2 * _terms(parameters, 2)), MOST_SAMPLES)


def largest_difference(urdf: str, other: str) -> float:
    """Between their numbers, relative to each; infinite if more than numbers differs."""
    first, second = _NUMBER.split(urdf), _NUMBER.split(other)
    if first[::2] != second[::2]:
        return math.inf
    a, b = np.array(first[1::2], dtype=float), np.array(second[1::2], dtype=float)
    return float(np.max(np.abs(a - b) / np.maximum(np.abs(a), 1e-3), initial=0))


def _scaled(ranges: Mapping[str, tuple[float, float]], tasks: Floats) -> Floats:
    low, high = np.array(list(ranges.values())).T
    return 2 * (tasks - low) / np.maximum(high - low, 1e-300) - 1


def _terms(parameters: int, degree: int) -> int:
    return math.comb(parameters + degree, degree)


@lru_cache(maxsize=16)
def _interpolator(structure: Structure) -> Callable[[Floats], Floats]:
    from scipy.interpolate import RBFInterpolator  # slow to import, and the hexapod needs none

    varies = np.ptp(structure.points, axis=0) > 0  # a switch that chose this structure does not
    points = np.array(structure.points)[:, varies]
    count, parameters = points.shape
    fitting = [d for d in range(_HIGHEST_DEGREE + 1) if 2 * _terms(parameters, d) <= count]
    try:
        fit = RBFInterpolator(
            points, structure.numbers, kernel="linear", degree=max(fitting, default=0)
        )
    except (np.linalg.LinAlgError, ValueError):
        raise InputError(
            "the samples of the robot's URDF repeat; build the archive again"
        ) from None
    return lambda point: fit(point[None, varies])[0]
