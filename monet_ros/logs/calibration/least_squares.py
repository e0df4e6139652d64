"""The most probable figures by Gauss-Newton, with their standard deviations."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.logs.calibration.experiment import Experiment, Figures
from monet_ros.logs.calibration.prior import SPREADS, Prior

_NUDGE = 0.02  # of a figure's scale; dry friction and play are too rough for less
_STEP_SHARES = 1.0, 0.5, 0.2
_MOST_ITERATIONS, _CONVERGED = 8, 0.004
_OUTLIER = 3.0  # times the typical error, beyond which a sample counts for less
_LEAST_ERROR, _BLOCK = 2e-4, 10  # radians; and samples, over which errors may go together


class Posterior(NamedTuple):
    values: Floats
    sigmas: Floats


class Fit:
    def __init__(self, experiment: Experiment, prior: Prior) -> None:
        self._experiment, self._prior = experiment, prior
        self._spreads = np.full((len(ServoLaw._fields), 2), SPREADS[1])

    def improved(
        self, values: Floats, is_free: Mask, iterations: int = _MOST_ITERATIONS
    ) -> Posterior:
        prior, scale = self._prior, self._prior.scale[is_free]
        nudges = _NUDGE * np.diag(prior.scale)[is_free]
        for _ in range(iterations):
            errors = self._whitened([values, *(values + nudges)], reweighs=True)
            jacobian, residual = (errors[1:] - errors[0]).T / _NUDGE, errors[0]
            offset = (values - prior.guess)[is_free] / scale
            information = jacobian.T @ jacobian
            pull = information @ offset - jacobian.T @ residual
            precision = self._likeliest_precision(information, pull, is_free)
            root = np.linalg.cholesky(information + precision).T
            bounds = [(end - prior.guess)[is_free] / scale for end in (prior.lower, prior.upper)]
            goal = lsq_linear(root, np.linalg.solve(root.T, pull), bounds, method="bvls").x
            offsets = np.array([offset + share * (goal - offset) for share in (0, *_STEP_SHARES)])
            tried = np.tile(values, (len(offsets), 1))
            tried[:, is_free] = prior.guess[is_free] + offsets * scale
            costs = (self._whitened(list(tried)) ** 2).sum(1) + (offsets @ precision * offsets).sum(
                1
            )
            values = tried[costs.argmin()]
            if costs.min() > (1 - _CONVERGED) * costs[0]:
                break
        sigmas = np.full(len(values), np.inf)
        sigmas[is_free] = scale * np.sqrt(np.diag(np.linalg.inv(information + precision)))
        return Posterior(values, sigmas)

    def _whitened(self, tried: list[Floats], reweighs: bool = False) -> Floats:
        angles, others = self._experiment.errors([Figures.of_vector(each) for each in tried])
        if reweighs:
            self._is_known = np.isfinite(angles[0])
            self._weights = self._weights_for(angles[0])
        return np.hstack([np.nan_to_num(angles[:, self._is_known]) * self._weights, others])

    def _weights_for(self, errors: Floats) -> Floats:
        """Errors that go together, from sample to sample, count as one."""
        known = errors[self._is_known]
        if not known.size:
            return known
        typical = max(1.5 * float(np.median(np.abs(known))), _LEAST_ERROR)
        kept = np.nan_to_num(errors).clip(-_OUTLIER * typical, _OUTLIER * typical)
        sums = np.add.reduceat(kept, np.arange(0, kept.shape[1], _BLOCK), axis=1)
        a_joint = known.size / errors.shape[-1]
        together = max((sums**2).sum() / ((kept**2).sum() + 1e-30), 1)
        together = max(together, a_joint / self._experiment.most_independent)
        deviation = max(np.sqrt((kept**2).sum() / known.size), _LEAST_ERROR) * np.sqrt(together)
        return 1 / (deviation * np.hypot(1, known / (_OUTLIER * typical)))

    def _likeliest_precision(self, information: Floats, pull: Floats, is_free: Mask) -> Floats:
        """Of the prior, with the spreads between joints that make the logs most probable."""

        def precision() -> Floats:
            covariance = self._prior.covariance(self._spreads)[np.ix_(is_free, is_free)]
            return np.linalg.inv(covariance).astype(float)

        def evidence(place: tuple[int, ...], spread: float) -> float:
            self._spreads[place] = spread
            before = precision()
            after = before + information
            shrinking = np.linalg.slogdet(before)[1] - np.linalg.slogdet(after)[1]
            return float(pull @ np.linalg.solve(after, pull) + shrinking)

        for place in product(*map(range, self._spreads.shape)):
            evidences = {spread: evidence(place, spread) for spread in SPREADS}
            # Joints are only taken to be alike as far as the logs show it.
            self._spreads[place] = max(
                s for s in SPREADS if evidences[s] > max(evidences.values()) - 1
            )
        return precision()
