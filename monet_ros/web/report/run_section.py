"""What any archive can show: its learning curve, its task graph, and its fitness task by task."""

import base64
import io
import warnings
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from matplotlib import collections, colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from monet_ros.archive.archive import Archive
from monet_ros.plots.archives import draw_curves, draw_fitness

_MOST_TASKS, _MOST_NUMBERS = 5_000, 200_000


def curve_picture(archive: Archive, name: str) -> str | None:
    if not len(archive.history.evaluations):
        return None
    return _picture(lambda axes: draw_curves(axes, {name: archive}))


def graph_picture(archive: Archive) -> str | None:
    return _picture(lambda axes: draw_fitness(axes, archive)) if archive.filled.any() else None


def task_map(archive: Archive, walked: Collection[int]) -> dict[str, Any]:
    """The data of a chart that the script draws. Of very many tasks, it has an even sample."""
    space = archive.space
    most = min(_MOST_TASKS, _MOST_NUMBERS // len(space))
    sample = np.random.default_rng(0).permutation(len(archive))[:most]
    nodes = np.union1d(sample, np.array(list(walked), dtype=int))
    names = [(p.name, p.unit) for p in space.parameters] + [("fitness", archive.fitness_unit)]
    columns = np.column_stack([archive.tasks[nodes], archive.fitness[nodes]]).T
    return {
        "nodes": nodes.tolist(),
        "columns": [
            {"name": name, "unit": unit, "values": _short(values.tolist())}
            for (name, unit), values in zip(names, columns, strict=True)
        ],
        "axes": [*_by_influence(archive), len(space)][:2],
        "colors": [to_hex(color) for color in colormaps["viridis"](np.linspace(0, 1, 32))],
    }


def _by_influence(archive: Archive) -> list[int]:
    """Parameters by how much of the fitness their fifths explain. Switches make poor axes."""
    parameters, filled = archive.space.parameters, archive.filled
    if len(parameters) <= 2 or not filled.any():
        return list(range(len(parameters)))
    fifths = (5 * archive.space.scaled(archive.tasks[filled])).astype(int).clip(0, 4)
    fitness = archive.fitness[filled] - archive.mean_fitness
    explained = [(np.bincount(f, fitness) ** 2 / np.bincount(f).clip(1)).sum() for f in fifths.T]
    return sorted(range(len(parameters)), key=lambda n: (parameters[n].switch, -explained[n]))


def _short(values: list[float]) -> list[float | None]:
    return [float(f"{value:.6g}") if np.isfinite(value) else None for value in values]


def _picture(draw: Callable[[Axes], None]) -> str:
    figure, file = Figure(figsize=(5.6, 4.2), layout="constrained"), io.BytesIO()
    axes = figure.add_subplot()
    draw(axes)
    axes.set_title("")
    for drawn in figure.findobj(collections.Collection):
        drawn.set_rasterized(True)
    # Text stays text, so that the browser's fonts draw the names that Matplotlib's lack.
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format="svg", dpi=150, metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()
