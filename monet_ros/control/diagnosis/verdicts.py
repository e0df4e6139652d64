"""When the evidence is enough to change what is believed of a hinge."""

from collections.abc import Iterator

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.bodies.faults import SHORTEST, Faults
from monet_ros.control.diagnosis.evidence import Evidence
from monet_ros.control.diagnosis.findings import Finding, Findings
from monet_ros.control.diagnosis.footing import Footing
from monet_ros.control.diagnosis.hinges import Hinges

_MERITS = np.array([1.2, 0.6, 0.2])
"""For each of the evidence's memories: what a new fault must explain. A correction needs half."""
_LEAD = 1.8  # times the next best guess
_LEAST_WEAKNESS, _LEAST_CORRECTION = 0.3, 0.12
_GRAVE = 0.42  # less than this, in the shortest memory alone, may be one leg knocking another
_JUST_BEGUN = 1.3  # a fault that the shortest memory has not seen whole is worse than it looks
_LEAST_SHORTENING, _LEAST_REFIT = 0.21, 0.09
_OUT_OF_REACH = 0.7  # a first guess for a leg that never touches
_GLIMPSE_SECONDS, _LOOK_SECONDS = 0.05, 0.18
_LEAST_STRAIN = 3.0
_STUCK_STRIDES, _LIMP_STUCK_STRIDES = 1.1, 3.0


class Verdicts:
    """For one belief. Each method yields what would change it."""

    def __init__(self, words: Findings, faults: Faults, firsts: Ints, hinges: Hinges) -> None:
        self._words, self._faults, self._hinges = words, faults, hinges
        self._lasts = firsts[1:] - 1
        self._ends = firsts[1:].repeat(np.diff(firsts))
        self._is_held = faults.locked | faults.lost

    def repairs(self, is_back: Mask, believed_for: float) -> Iterator[Finding]:
        if self._is_held.any():
            for hinge in _those(self._is_held & (is_back | self._hinges.moving(believed_for))):
                yield self._words.freed(hinge)

    def losses(self, weights: Floats, is_silent: Mask) -> Iterator[Finding]:
        faults = self._faults
        for hinge in _those((weights >= 1) & ~faults.lost):
            if (is_silent | faults.lost)[hinge : self._ends[hinge]].all():
                yield self._words.lost(hinge, weights[hinge])
            elif faults.strength[hinge] and not faults.locked[hinge]:  # a dead servo
                yield self._words.strength(hinge, 0, weights[hinge])

    def frozen_legs(self, reported_locks: Mask) -> Iterator[Finding]:
        """Some drivers repeat the last angles of servos that are gone."""
        for hinge in _those(self._faults.locked):
            tail = slice(hinge, self._ends[hinge])
            is_frozen = self._is_held[tail].all() and not reported_locks[tail].any()
            if is_frozen and hinge not in self._lasts:
                yield self._words.lost(hinge, 1)

    def locks(self, stride_seconds: float, strains: Floats) -> Iterator[Finding]:
        """A load can keep a sound joint still as its target moves. Its torque then adds up."""
        hinges, seconds = self._hinges, _STUCK_STRIDES * stride_seconds
        weights = hinges.stuck(seconds) * ~(self._is_held | (strains < _LEAST_STRAIN))
        if (weights < 1).all() or 2 * hinges.still(seconds).sum() > len(weights):
            return  # the second is a robot that is off, or whose readings have stalled
        # A limp joint may rest for a while, and for good against its stop.
        rests = hinges.at_stop() | (hinges.stuck(_LIMP_STUCK_STRIDES * stride_seconds) < 1)
        for hinge in _those((weights >= 1) & ~((self._faults.strength < 0.5) & rests)):
            yield self._words.locked(hinge, hinges.angles(seconds)[hinge], weights[hinge])

    def collapses(self) -> Iterator[Finding]:
        for hinge in _those(
            self._hinges.collapsed() & ~self._is_held & (self._faults.strength > 0)
        ):
            yield self._words.strength(hinge, 0, 1.5)

    def weaknesses(self, evidence: Evidence, caution: float) -> Iterator[Finding]:
        strength, shares = self._faults.strength, self._faults.length[self._lasts]
        least, most = np.append(-strength, SHORTEST - shares), np.append(1 - strength, 1 - shares)
        for memory, (changes, merits) in enumerate(zip(*evidence.weigh(least, most), strict=True)):
            second, best = np.argsort(merits)[-2:].tolist()
            weight = merits[best] / (caution * _MERITS[memory])
            if best == len(least) and weight >= 1:
                evidence.allow_a_jump()
            elif best < len(strength) and merits[best] > _LEAD * merits[second]:
                if memory or changes[best] > 0:
                    yield from self._weakness(best, changes[best], weight)
                elif -changes[best] > _GRAVE * strength[best]:
                    yield from self._weakness(best, _JUST_BEGUN * changes[best], weight)

    def lengths(self, footing: Footing) -> Iterator[Finding]:
        shares, (changes, fits) = self._faults.length[self._lasts], footing.changes()
        changes = changes.clip(SHORTEST - shares, 1 - shares)
        weights = np.abs(changes) / np.where(shares == 1, _LEAST_SHORTENING, _LEAST_REFIT)
        if weights.max() >= 1:
            leg = int(np.where(weights >= 0.7, fits, -1).argmax())
            yield self._words.length(self._lasts[leg], shares[leg] + changes[leg], weights[leg])
        if not self._faults.is_hurt.any():  # a gait for a fault may spare a sound leg
            for leg in _those(footing.idle()):
                yield self._words.length(self._lasts[leg], _OUT_OF_REACH, 1)

    def _weakness(self, hinge: int, change: float, weight: float) -> Iterator[Finding]:
        strength, hinges = self._faults.strength[hinge], self._hinges
        if strength < 1:
            finding = self._words.strength(hinge, strength + change, 2 * weight)
            if (
                2 * weight >= 1
                and abs(change) >= _LEAST_CORRECTION
                and strength not in finding.changes.values()
            ):
                yield finding
        elif weight >= 1 and -change >= _LEAST_WEAKNESS:
            # A locked joint's error tells of a torque that is not there, as a limp one's does.
            if not hinges.still(_GLIMPSE_SECONDS)[hinge]:
                yield self._words.strength(hinge, strength + change, weight)
            elif hinges.stuck(_LOOK_SECONDS)[hinge] >= 1:
                yield self._words.locked(hinge, hinges.angles(_LOOK_SECONDS)[hinge], weight)


def _those(mask: Mask) -> list[int]:
    return np.flatnonzero(mask).tolist()
