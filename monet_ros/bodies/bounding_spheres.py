"""A few spheres that touch flat ground where a link's shapes would, whichever way it lies."""

import numpy as np
from scipy.optimize import least_squares

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import corners_of
from monet_ros.bodies.body import Link

_MOST_ROUNDS = 40


def _evenly_on_a_sphere(count: int) -> Floats:
    heights = (2 * np.arange(count) + 1) / count - 1
    turns, radii = np.pi * (3 - np.sqrt(5)) * np.arange(count), np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])


# A link comes to rest on a face, and the faces of most look along its axes.
_DIRECTIONS = np.vstack([_evenly_on_a_sphere(300), *[np.eye(3), -np.eye(3)] * 5])


def bounding_spheres(link: Link, count: int) -> Floats:
    """(count, 4): centres and radii, fitted to the support function of the link's convex hull."""
    corners = np.column_stack(corners_of(link.shapes))
    rows = np.column_stack([_DIRECTIONS, np.ones(len(_DIRECTIONS))])
    reaches = rows @ corners.T
    support, chosen = reaches.max(axis=1), [int(np.bincount(reaches.argmax(axis=1)).argmax())]
    while len(chosen) < count:
        reached = np.maximum(reaches, reaches[:, chosen].max(axis=1, keepdims=True))
        chosen.append(int(((support[:, None] - reached) ** 2).sum(axis=0).argmin()))

    def errors(numbers: Floats) -> Floats:
        return (rows @ numbers.reshape(count, 4).T).max(axis=1) - support

    def jacobian(numbers: Floats) -> Floats:
        owners = (rows @ numbers.reshape(count, 4).T).argmax(axis=1)
        return (np.eye(count)[owners, :, None] * rows[:, None]).reshape(len(rows), -1)

    size = float(support.max()) + 1e-6
    least = np.tile([-size, -size, -size, 0], count)
    start = np.maximum(corners[chosen], (-size, -size, -size, 0.02 * size)).ravel()
    fit = least_squares(errors, start, jacobian, (least, size), x_scale=size, max_nfev=_MOST_ROUNDS)
    return fit.x.reshape(count, 4)
