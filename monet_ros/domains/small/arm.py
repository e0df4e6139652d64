"""Reach a point with a planar arm, for any length and joint range."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Domain, Scores
from monet_ros.tasks.space import Parameter, TaskSpace

_LINKS = 10
_TARGET = (0.5, 0.5)


class Arm(Domain):
    """The genes are joint angles; fitness falls with the distance from the tip to the target."""

    name = "arm"
    space = TaskSpace(
        (
            Parameter("max_angle", 0, 1, possible=(0, 1e6)),
            Parameter("length", 0, 1, possible=(0, 1e6)),
        )
    )
    genes = _LINKS
    traits = ("tip_x", "tip_y")
    behavior = dict.fromkeys(traits, (-1.0, 1.0))

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        max_angle, length = tasks.T
        turns = (solutions - 0.5) * (2 * np.pi * max_angle[:, None] / _LINKS)
        headings = np.cumsum(turns, axis=1)
        x = np.cos(headings).sum(axis=1) * length / _LINKS
        y = np.sin(headings).sum(axis=1) * length / _LINKS
        return Scores(np.exp(-np.hypot(x - _TARGET[0], y - _TARGET[1])), np.column_stack([x, y]))
