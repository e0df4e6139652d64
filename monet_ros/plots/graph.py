"""Draws the task graph in two dimensions."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.plots.fault_map import fault_positions, label_faults
from monet_ros.plots.figures import with_unit
from monet_ros.tasks.fault_space import FaultSpace

_EDGES_A_NODE = 3
_MOST_NODES = 20_000


def draw_graph(axes: Axes, archive: Archive, colors: Floats, **style: Any) -> PathCollection:
    """Nodes coloured by a value each, grey if it is NaN, and linked to their nearest neighbours."""
    positions, labels = layout(archive)
    nodes = np.arange(0, len(archive), -(-len(archive) // _MOST_NODES))
    neighbors = archive.neighbors[nodes, :_EDGES_A_NODE]
    ends = np.stack([nodes.repeat(neighbors.shape[1]), neighbors.ravel()], axis=1)
    faint = 0.5 if len(archive.space) <= 2 else min(0.5, 150 / len(nodes))
    edges = LineCollection(list(positions[ends]), colors="0.5", linewidths=0.4, alpha=faint)
    edges.set(zorder=1, rasterized=True)
    axes.add_collection(edges)

    size = float(np.clip(30_000 / len(nodes), 2, 60))
    known = ~np.isnan(colors[nodes])
    dots: dict[str, Any] = {"s": size, "linewidths": 0, "rasterized": True}
    x, y = positions.T
    axes.scatter(x[nodes[~known]], y[nodes[~known]], c="0.85", **dots)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    if isinstance(archive.space, FaultSpace):
        label_faults(axes, archive.space, positions)
    shown = nodes[known]
    return axes.scatter(x[shown], y[shown], c=colors[shown], **dots, **style)


def layout(archive: Archive) -> tuple[Floats, list[str]]:
    space = archive.space
    if isinstance(space, FaultSpace):
        return fault_positions(space, archive.tasks), ["", ""]
    names = [with_unit(parameter.name, parameter.unit) for parameter in space.parameters]
    if len(space) == 1:
        return np.column_stack([archive.tasks, archive.fitness]), [names[0], "fitness"]
    if len(space) == 2:
        return archive.tasks, names

    # Evenly spread tasks have no main directions of their own, so fitness picks the first.
    points = space.scaled(archive.tasks)
    points -= points.mean(axis=0)
    fitness = np.nan_to_num(archive.fitness - archive.mean_fitness)
    uphill = np.linalg.lstsq(points, fitness, rcond=None)[0]
    uphill = uphill / np.linalg.norm(uphill) if uphill.any() else np.eye(len(space))[0]
    rest = points - np.outer(points @ uphill, uphill)
    widest = np.linalg.eigh(rest.T @ rest)[1][:, -1]
    labels = ["projected tasks: the direction of rising fitness", "the widest direction across it"]
    return np.column_stack([points @ uphill, rest @ widest]), labels
