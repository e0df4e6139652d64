"""Weighs what the books leave over: for a weak joint, a short leg or a load, or for nothing."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.diagnosis.books import Entry

_SMOOTHING_SECONDS, _STRAIN_SECONDS = 0.045, 0.25
_DELAY, _SERVOS = 3, slice(3, 7)  # among the unknowns
_JUMPS = np.array([0.3, 0.08, 0.08, 0.05])  # by which the first four may change at once
_FIRST_DOUBTS = 0.15, 0.04, 0.04, 0.015, 0.2, 0.3, 0.6
_ZERO_DOUBT = 0.015
_DRIFT_SECONDS = 200.0  # in which an unknown may change by as much as it was first doubted
_AIRBORNE = 0.6  # of the weight, not borne by the feet
_SCATTER_SECONDS, _FIRST_SCATTER, _LEAST_SCATTER = 3.0, 0.7, 0.05

MEMORIES = np.array([0.07, 0.35, 1.5])
"""Seconds. A grave fault shows in the first, and a slight one in the last."""


class Weighing(NamedTuple):
    """Arrays (memories, suspects). The suspects are the books' faults, and then a jump in
    the load or the delay.
    """

    changes: Floats
    """By how much each would have to differ from what is believed."""
    merits: Floats
    """The logarithm of the factor by which that would shrink what is left over."""


class Evidence:
    """A Kalman filter follows what no model gets right. What it cannot explain is evidence."""

    def __init__(self, hinges: int, legs: int) -> None:
        self._doubts = np.array([*_FIRST_DOUBTS, *[_ZERO_DOUBT] * hinges]) ** 2
        self._unknowns, self._covariance = np.zeros(len(self._doubts)), np.diag(self._doubts)
        self._scatter = np.full(6, _FIRST_SCATTER)
        self._faults, self._strains, self._shut_for = hinges + legs, np.ones(hinges), 0.0
        self.seconds = 0.0
        """Of evidence, ever."""
        self.restart()

    @property
    def load(self) -> float:
        """The share by which the robot just seemed heavier than its model, or its servos weaker.

        It is not the filter's: in a steady gait that trades mass against zeros, without end.
        """
        assert self._smooth is not None
        of_servos = self._smooth.of_unknowns[2, _SERVOS] @ self._unknowns[_SERVOS]
        return float(of_servos - self._smooth.residue[2])

    @property
    def strains(self) -> Floats:
        """How far each hinge's torque is from its servo's: about 1 if sound. NaN in the air."""
        return self._strains * (np.nan if self._shut_for > _STRAIN_SECONDS else 1)

    def restart(self) -> None:
        """For another belief."""
        self._smooth: Entry | None = None
        self._age = 0.0
        # Means of the products of the faults' columns, the jumps' and what is left over.
        self._products = np.zeros((len(MEMORIES), self._faults + 5, self._faults + 5))

    def allow_a_jump(self) -> None:
        jumping = slice(len(_JUMPS))
        self._covariance[jumping, jumping] += np.diag(self._doubts[jumping])
        self.restart()

    def take_delay(self) -> float:
        """Seconds by which the targets came later than was assumed. From now on, assume so."""
        delay, self._unknowns[_DELAY] = float(self._unknowns[_DELAY]), 0.0
        return delay

    def add(self, entry: Entry, seconds: float, is_striding: bool) -> Floats | None:
        """The feet's loads; None while they do not carry the robot, which then tells nothing."""
        share, last = seconds / (seconds + _SMOOTHING_SECONDS), self._smooth or entry
        smooth = Entry(*(old + share * (new - old) for old, new in zip(last, entry, strict=True)))
        self._smooth = smooth
        if not smooth.residue[2] < _AIRBORNE:
            self._shut_for += seconds
            return None
        self._shut_for = 0.0
        columns = np.column_stack([smooth.of_faults, smooth.of_unknowns, smooth.residue])
        columns[:, -1] -= smooth.of_unknowns @ self._unknowns
        columns = np.linalg.solve(np.linalg.cholesky(smooth.noise), columns)
        columns /= np.sqrt(self._scatter)[:, None]
        self._learn(columns[:, self._faults : -1], columns[:, -1], seconds, is_striding)
        torques = columns[:, -1 - len(self._strains) : -1]  # which is what a zero's error gives
        strains = (columns[:, -1] @ torques) ** 2 / ((torques**2).sum(axis=0) + 1e-9)
        self._strains += (strains - self._strains) * seconds / (seconds + _STRAIN_SECONDS)

        kept = np.column_stack([columns[:, : self._faults + 4], columns[:, -1]])
        rates = (seconds / (seconds + MEMORIES))[:, None, None]
        rates[1:] *= is_striding  # standing could only tell of a grave fault
        self._products += rates * (kept.T @ kept - self._products)
        self._age += seconds
        self.seconds += seconds
        return smooth.loads

    def weigh(self, least: Floats, most: Floats) -> Weighing:
        """For changes to the faults that lie between these."""
        products, count = self._products, self._faults
        energy, pulls = products[:, -1, -1, None], products[:, -1, :-1]
        sizes = np.diagonal(products, axis1=1, axis2=2)[:, :count]
        changes = (pulls[:, :count] / (sizes + 1e-9)).clip(least, most)
        gains = changes * (2 * pulls[:, :count] - changes * sizes)
        loads = products[:, count:-1, count:-1] + np.diag(_JUMPS**-2)
        load = np.linalg.solve(loads, pulls[:, count:, None])[..., 0]
        gains = np.column_stack([gains, (load * pulls[:, count:]).sum(axis=1)])
        usual = 3.0  # so that a little of next to nothing is no evidence
        merits = np.log((energy + usual) / (energy - gains + usual))
        return Weighing(
            np.column_stack([changes, load[:, 0]]), merits * (self._age > MEMORIES)[:, None]
        )

    def _learn(self, columns: Floats, surprise: Floats, seconds: float, is_striding: bool) -> None:
        """Standing teaches little: nothing changes, and dry friction can hold any torque."""
        drift = is_striding * seconds / _DRIFT_SECONDS
        covariance = self._covariance + np.diag(self._doubts * drift)
        # Smoothed entries repeat each other, and a large surprise is not for this filter to absorb.
        noise = ((0.2 if is_striding else 20) / seconds) * max(1.0, float(surprise @ surprise) / 9)
        spread = columns @ covariance
        gain = np.linalg.solve(spread @ columns.T + noise * np.eye(6), spread).T
        self._unknowns += gain @ surprise
        covariance -= gain @ spread
        self._covariance = (covariance + covariance.T) / 2
        growth = is_striding * ((surprise**2).clip(max=6) - 1)
        self._scatter = np.maximum(
            self._scatter * (1 + growth * seconds / _SCATTER_SECONDS), _LEAST_SCATTER
        )
