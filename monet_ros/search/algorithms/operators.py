"""Variation operators. Each makes one child for each row of parents, within [0, 1]."""

import numpy as np
from numpy.random import Generator

from monet_ros.arrays import Floats, Mask

_POLYNOMIAL_ETA = 5
_SBX_ETA = 10
_SAME_GENE = 1e-15
_ISO_SIGMA, _LINE_SIGMA = 1 / 300, 20 / 300


def gaussian(parents: Floats, sigma: float, rng: Generator) -> Floats:
    return np.clip(parents + sigma * rng.standard_normal(parents.shape), 0, 1)


def polynomial(parents: Floats, rng: Generator) -> Floats:
    """Deb's bounded polynomial mutation, on every gene."""
    u = rng.random(parents.shape)
    down = u < 0.5
    room = np.where(down, parents, 1 - parents)
    depth = 2 * np.where(down, u, 1 - u)
    power = _POLYNOMIAL_ETA + 1
    step = 1 - (depth + (1 - depth) * (1 - room) ** power) ** (1 / power)
    return np.clip(parents + np.where(down, -step, step), 0, 1)


def sbx(parents: Floats, mates: Floats, rng: Generator) -> Floats:
    """Deb's bounded simulated binary crossover, gene by gene."""
    low, high = np.minimum(parents, mates), np.maximum(parents, mates)
    differ = high - low > _SAME_GENE
    gap = np.where(differ, high - low, 1)
    lower = rng.random(parents.shape) < 0.5
    power = _SBX_ETA + 1
    alpha = 2 - (1 + 2 * np.where(lower, low, 1 - high) / gap) ** -power
    reach = rng.random(parents.shape) * alpha
    spread = np.where(reach <= 1, reach, 1 / (2 - reach)) ** (1 / power)
    children = (low + high + np.where(lower, -spread, spread) * gap) / 2
    return np.where(differ, np.clip(children, 0, 1), parents)


def iso_line(parents: Floats, mates: Floats, rng: Generator) -> Floats:
    along = _LINE_SIGMA * rng.standard_normal((len(parents), 1)) * (parents - mates)
    return gaussian(parents + along, _ISO_SIGMA, rng)


def uniform(parents: Floats, mates: Floats, rng: Generator) -> Floats:
    return np.where(rng.random(parents.shape) < 0.5, parents, mates)


def regression(offsets: Floats, solutions: Floats, usable: Mask, rng: Generator) -> Floats:
    """Predict a solution from those of nearby tasks, by a linear model with intercept.

    For each child: the sources' `offsets` (sources, parameters) from its task, their
    `solutions` (sources, genes), and which of them are `usable`; at least one is.
    """
    weights = usable[..., None] / usable.sum(axis=1)[:, None, None]
    solutions = np.where(usable[..., None], solutions, 0)
    center = (weights * offsets).sum(axis=1, keepdims=True)
    mean = (weights * solutions).sum(axis=1, keepdims=True)
    inputs, outputs = offsets - center, solutions - mean
    weighted = (weights * inputs).transpose(0, 2, 1)
    slopes = np.linalg.pinv(weighted @ inputs, 1e-10, hermitian=True) @ (weighted @ outputs)
    deviation = np.sqrt((weights * outputs**2).sum(axis=1))
    noise = rng.standard_normal((len(offsets), 1)) * deviation
    return np.clip((mean - center @ slopes)[:, 0] + noise, 0, 1)
