"""A generalised likelihood-ratio test of each fault, on the parameter filter's innovations."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, clipped
from monet_ros.control.estimation.parameter_filter import JUMP_SIGMAS, WINDOWS, InnovationStatistics

_NOISE_FLOOR = 3.0  # so that a little of next to nothing is no evidence
_JUMP_PRECISION = np.diag(JUMP_SIGMAS**-2)


class Fits(NamedTuple):
    """Arrays (windows, hypotheses): each fault, and last a jump in the payload or the delay."""

    changes: Floats
    """By how much each would have to differ from what is believed."""
    log_ratios: Floats
    """The logarithm of the factor by which that would shrink the innovations' energy."""


def fit_hypotheses(statistics: InnovationStatistics, least: Floats, most: Floats) -> Fits:
    """For changes to the faults that lie between these. A window that is not yet full gives 0."""
    products, count = statistics.products, len(least)
    energy, correlations = products[:, -1, -1, None], products[:, -1, :-1]
    variances = products.diagonal(axis1=1, axis2=2)[:, :count]
    changes = clipped(correlations[:, :count] / (variances + 1e-9), least, most)
    explained = changes * (2 * correlations[:, :count] - changes * variances)
    precision = products[:, count:-1, count:-1] + _JUMP_PRECISION
    jumps = np.linalg.solve(precision, correlations[:, count:, None])[..., 0]
    by_jumps = (jumps * correlations[:, count:]).sum(axis=1, keepdims=True)
    explained = np.concatenate([explained, by_jumps], axis=1)
    ratios = np.log((energy + _NOISE_FLOOR) / (energy - explained + _NOISE_FLOOR))
    is_full = statistics.seconds > WINDOWS
    return Fits(np.concatenate([changes, jumps[:, :1]], axis=1), ratios * is_full[:, None])
