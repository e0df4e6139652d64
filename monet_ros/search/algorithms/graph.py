"""The task graph: each node's neighbours, nearest first. No n × n array is ever held."""

import math
import os
from fractions import Fraction

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from monet_ros.arrays import Floats, Ints
from monet_ros.errors import InputError
from monet_ros.limits import MOST_GRAPH_BYTES

_BLOCK_VALUES = 2**19  # bounds the scratch arrays


def neighbor_count(neighbors: int | str, nodes: int) -> int:
    """How many neighbours a count, or a share such as "5%", stands for."""
    if isinstance(neighbors, str):
        neighbors = math.ceil(Fraction(neighbors.removesuffix("%")) * nodes / 100)
    return min(neighbors, nodes - 1)


def closest(points: Floats, count: int) -> Ints:
    """For each point, the `count` nearest others."""
    graph = _empty_graph(len(points), min(count, len(points) - 1))
    if not graph.size:
        return graph
    tree = KDTree(points)
    for block in _blocks(len(points), graph.shape[1]):
        _, found = tree.query(points[block], k=graph.shape[1] + 1)
        # Among repeated tasks a node may come anywhere in its own list, or not at all.
        own = found == block[:, None]
        own[~own.any(axis=1), -1] = True
        graph[block] = found[~own].reshape(len(block), -1)
    return graph


def distance_proportional(points: Floats, count: int, rng: np.random.Generator) -> Ints:
    """For each point, `count` others drawn without replacement, with weight 1 / (1 + distance)."""
    graph = _empty_graph(len(points), count)
    if not graph.size:
        return graph
    for block in _blocks(len(points), len(points)):
        # The first arrivals of a race with exponential waits are such a draw.
        waits = rng.exponential(size=(len(block), len(points))) * (1 + cdist(points[block], points))
        waits[np.arange(len(block)), block] = np.inf
        graph[block] = nearest_first(points, block, np.argpartition(waits, count - 1)[:, :count])
    return graph


def random_neighbors(focal: Ints, nodes: int, count: int, rng: np.random.Generator) -> Ints:
    """For each focal node, `count` different others drawn uniformly."""
    # Any stretch of a shuffled list is a uniform draw, so one list serves the whole batch.
    offsets = 1 + rng.choice(nodes - 1, min(nodes - 1, count * len(focal)), replace=False)
    starts = rng.integers(len(offsets), size=(len(focal), 1))
    return (focal[:, None] + offsets.take(starts + np.arange(count), mode="wrap")) % nodes


def nearest_first(points: Floats, focal: Ints, neighbors: Ints) -> Ints:
    offsets = points.take(neighbors, axis=0) - points[focal, None]
    order = np.argsort(np.einsum("bnd,bnd->bn", offsets, offsets), axis=1)
    return np.take_along_axis(neighbors, order, axis=1)


def _empty_graph(nodes: int, count: int) -> Ints:
    size = 4 * nodes * count
    room = min(MOST_GRAPH_BYTES, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 4)
    if size > room:
        raise InputError(
            f"a graph of {nodes:,} tasks with {count:,} neighbours each would need "
            f"{size / 1e9:.3g} GB; the limit is {room / 1e9:.3g}. Ask for fewer: neighbors=32"
        )
    return np.empty((nodes, count), dtype=np.int32)


def _blocks(nodes: int, width: int) -> list[Ints]:
    return np.array_split(np.arange(nodes), min(nodes, math.ceil(nodes * width / _BLOCK_VALUES)))
