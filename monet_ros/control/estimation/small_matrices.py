"""Linear algebra for the control loop's few rows, at which NumPy's checks outweigh the sums."""

import numpy as np
from scipy.linalg import lapack

from monet_ros.arrays import Floats


def solve_definite(matrix: Floats, right: Floats) -> Floats:
    """For a symmetric, positive definite `matrix`."""
    _, solution, failure = lapack.dposv(matrix, right)
    return np.asarray(np.linalg.solve(matrix, right) if failure else solution, float)


def whitened(covariance: Floats, columns: Floats) -> Floats:
    """Divided by the covariance's Cholesky factor."""
    factor, failure = lapack.dpotrf(covariance, lower=True)
    if failure:
        raise np.linalg.LinAlgError("a covariance is not positive definite")
    return lapack.dtrtri(factor, lower=True)[0] @ columns


def add_to_diagonal(matrix: Floats, values: Floats | float) -> Floats:
    """In place."""
    matrix.flat[:: len(matrix) + 1] += values
    return matrix
