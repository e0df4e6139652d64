"""Lays out a legged robot's tasks: joints across, and kinds of fault upwards."""

import numpy as np
from matplotlib.axes import Axes

from monet_ros.arrays import Floats
from monet_ros.plots.figures import plain
from monet_ros.tasks.fault_space import FaultSpace

_DEGREES = {"locked": "angle", "weak": "strength", "short": "length", "lost": None}
_BAND = 0.75


def fault_positions(space: FaultSpace, tasks: Floats) -> Floats:
    """Within its kind's band, a task lies by its angle, strength or length, or its last fault."""
    rows, faults = space.meaningful(tasks), space.faults(tasks)
    lasts = np.cumsum([len(leg) for leg in space.legs]) - 1
    found: list[list[tuple[float, float]]] = [[] for _ in tasks]
    for band, (kind, degree) in enumerate(_DEGREES.items()):
        for task, place in np.argwhere(faults[kind]):
            share = 0.5
            if degree:
                column = space.columns[degree][place]
                share = (rows[task, column] - space.low[column]) / (space.high - space.low)[column]
            found[task].append(
                (lasts[place] if kind == "short" else place, band + _BAND * (share - 0.5))
            )

    def position(task: int, own: list[tuple[float, float]]) -> tuple[float, float]:
        if len(own) > 1:
            return own[0][0], len(_DEGREES) + _BAND * (own[-1][0] / len(space.hinges) - 0.5)
        return own[0] if own else (-1, 0.1 * task % 1)

    return np.array([position(task, own) for task, own in enumerate(found)])


def label_faults(axes: Axes, space: FaultSpace, positions: Floats) -> None:
    kinds = [*_DEGREES, "several"][: int(positions[:, 1].max() + 1.5)]
    names = ["whole", *map(plain, space.hinges)]
    axes.set_xticks(np.arange(-1, len(space.hinges)), names, rotation=60, ha="right", fontsize=7)
    axes.set_yticks(np.arange(len(kinds)), kinds)
