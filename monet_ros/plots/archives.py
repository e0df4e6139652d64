"""The figure of `monet plot`: learning curves, and task graphs coloured by fitness."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from monet_ros.archive.archive import Archive
from monet_ros.archive.history import History
from monet_ros.arrays import Floats
from monet_ros.plots.figures import plain, save, tidy, with_unit
from monet_ros.plots.graph import draw_graph

_MOST_COLUMNS = 3
_LEAST_DROP = 0.15
_MOST_TASKS = 0.95


def plot_archives(archives: Mapping[str, Archive], path: Path) -> None:
    """One panel of curves for each domain, and one graph for each labelled archive."""
    domains = list(dict.fromkeys(archive.domain for archive in archives.values()))
    mapped = {label: a for label, a in archives.items() if a.cells and len(a) > 1}
    count = len(domains) + len(archives) + len(mapped)
    columns = 2 if count == 4 else min(count, _MOST_COLUMNS)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(5.6 * columns, 4.4 * rows), layout="constrained")
    panels = (figure.add_subplot(rows, columns, index + 1) for index in range(count))
    for domain in domains:
        draw_curves(next(panels), {k: a for k, a in archives.items() if a.domain == domain})
    for label, archive in archives.items():
        axes = next(panels)
        draw_fitness(axes, archive)
        title = f"{Path(label).name}: {len(archive):,} tasks, mean {archive.mean_fitness:.4g}"
        partly = "" if archive.coverage == 1 else f" on {archive.filled.sum():,} of them"
        axes.set_title(plain(title + partly))
    for label, archive in mapped.items():
        axes = next(panels)
        figure.colorbar(_draw_behaviors(axes, archive), ax=axes, label="fitness")
        axes.set_title(plain(f"{Path(label).name}: the behaviours of all tasks"))
    save(figure, path)


def draw_fitness(axes: Axes, archive: Archive) -> None:
    """The task graph coloured by fitness; or for a lone task, its behaviours."""
    if archive.cells and len(archive) == 1:
        nodes = _draw_behaviors(axes, archive)
    else:
        nodes = draw_graph(axes, archive, archive.fitness, cmap="viridis")
    axes.figure.colorbar(nodes, ax=axes, label=with_unit("fitness", archive.fitness_unit))


def _draw_behaviors(axes: Axes, archive: Archive) -> PathCollection:
    """Every cell's elite, by its first two traits and with the fittest on top."""
    elites = archive.every_elite()
    order, across = np.argsort(elites.fitness), min(1, len(archive.trait_names) - 1)
    axes.set(xlabel=plain(archive.trait_names[0]), ylabel=plain(archive.trait_names[across]))
    x, y = elites.traits[order, 0], elites.traits[order, across]
    return axes.scatter(x, y, s=14, c=elites.fitness[order], linewidths=0, rasterized=True)


def draw_curves(axes: Axes, archives: Mapping[str, Archive]) -> None:
    for label, archive in archives.items():
        history, name = archive.history, plain(f"{Path(label).name} ({archive.algorithm})")
        if archive.fast_evaluations:
            _draw_screened(axes, history, name)
        else:
            axes.plot(history.evaluations, history.mean_fitness, label=name)
    if any(archive.fast_evaluations for archive in archives.values()):
        axes.plot(
            [],
            [],
            "--",
            color="grey",
            linewidth=1,
            label="the search's own scores",
        )
        axes.plot([], [], "o-", color="grey", label="stored, once most tasks have a solution")
    axes.set_title(plain(f"{archive.domain}: learning curve"))
    axes.set(xlabel="evaluations", ylabel=with_unit("mean fitness", archive.fitness_unit))
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.legend(loc="lower right", frameon=False)
    tidy(axes)


def _draw_screened(axes: Axes, history: History, name: str) -> None:
    """A mean over the first few verified tasks says little, so it is left out."""
    shown = history.coverage >= min(_MOST_TASKS, history.coverage[-1])
    (line,) = axes.plot(
        history.evaluations[shown],
        history.stored_fitness[shown],
        drawstyle="steps-post",
        label=name,
    )
    colour, last = line.get_color(), (history.evaluations[-1], history.stored_fitness[-1])
    axes.plot(*last, "o", color=colour)
    estimated = slice(_start_on_all_tasks(history.mean_fitness[:-1]), -1)
    estimates = history.evaluations[estimated], history.mean_fitness[estimated]
    axes.plot(*estimates, "--", color=colour, linewidth=1)


def _start_on_all_tasks(means: Floats) -> int:
    """A search may begin on a few easy tasks. Its mean drops at once when it takes on the rest."""
    drops = np.flatnonzero(-np.diff(means) > _LEAST_DROP * np.abs(means).max(initial=0))
    return int(drops[-1]) + 1 if len(drops) else 0
