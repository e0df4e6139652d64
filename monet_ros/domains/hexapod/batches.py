"""Splits a batch among calls of a simulator."""

from collections.abc import Callable

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Scores


def score_in_chunks(
    score: Callable[[Floats, Floats], Scores],
    tasks: Floats,
    solutions: Floats,
    traits: int,
    size: int,
) -> Scores:
    """Score `size` rows at a time. A row with a gene outside [0, 1] gets 0, as in the paper."""
    scores = Scores(np.zeros(len(tasks)), np.zeros((len(tasks), traits)))
    valid = np.flatnonzero(((solutions >= 0) & (solutions <= 1)).all(axis=1))
    for first in range(0, len(valid), size):
        chunk = valid[first : first + size]
        scores.fitness[chunk], scores.traits[chunk] = score(tasks[chunk], solutions[chunk])
    return scores
