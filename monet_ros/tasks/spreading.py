"""Spreads tasks evenly over their ranges."""

import math
import warnings

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.tasks.space import TaskSpace


def combinations_of(space: TaskSpace) -> int:
    """Of its choices."""
    return math.prod(len(parameter.choices) or 1 for parameter in space.parameters)


def spread_tasks(space: TaskSpace, count: int) -> Floats:
    """The combinations of choices take turns, and each gets the same points of the ranges."""
    points, turns = np.divmod(np.arange(count), min(combinations_of(space), count))
    tasks = spread_evenly(int(points[-1]) + 1, len(space))[points]
    tasks = space.low + tasks * (space.high - space.low)
    for column in space.choice_columns:
        turns, tasks[:, column] = np.divmod(turns, len(space.parameters[column].choices))
    return tasks


def spread_evenly(count: int, dimensions: int, seed: int = 0) -> Floats:
    """Points of a scrambled Sobol sequence in the unit cube."""
    from scipy.stats import qmc  # takes half a second to import, and a robot never needs it

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # asks for a power of two
        return qmc.Sobol(dimensions, seed=seed).random(count)
