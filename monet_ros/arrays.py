"""Names for the array types that pass between modules, and quick forms of NumPy's functions."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[Any]
"""Of float32, in which networks are stored and trained."""
Ints: TypeAlias = NDArray[np.integer]
Mask: TypeAlias = NDArray[np.bool_]


def clipped(values: Floats, least: Floats | float, most: Floats | float) -> Floats:
    """On a robot's few joints, `np.clip` takes three times as long."""
    return np.minimum(np.maximum(values, least), most)


def within(values: Floats, reach: Floats | float) -> Floats:
    return clipped(values, -reach, reach)


def or_else(values: Floats, fallback: Floats | float) -> Floats:
    """In place of each NaN, in a tenth of the time of `np.nan_to_num`."""
    return np.where(np.isnan(values), fallback, values)
