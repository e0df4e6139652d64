"""Spreads tasks evenly over their ranges."""

import warnings

from monet_ros.arrays import Floats


def spread_evenly(count: int, dimensions: int, seed: int = 0) -> Floats:
    """Points of a scrambled Sobol sequence in the unit cube."""
    from scipy.stats import qmc  # takes half a second to import, and a robot never needs it

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # asks for a power of two
        return qmc.Sobol(dimensions, seed=seed).random(count)
