"""Takes in targets and readings, and says when the body is not what it is believed to be."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.design import PAYLOAD, Design
from monet_ros.bodies.faults import SHORTEST, Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.diagnosis.belief import Finding, Findings
from monet_ros.control.diagnosis.books import Books, Sample
from monet_ros.control.diagnosis.evidence import Evidence
from monet_ros.control.diagnosis.footing import Footing
from monet_ros.control.diagnosis.hinges import Hinges
from monet_ros.control.diagnosis.silence import Silence
from monet_ros.control.diagnosis.trace import Trace

_SHORTEST_GAP, _LONGEST_GAP = 0.014, 0.09  # seconds between samples
_WARM_UP_SECONDS = _SETTING_OFF_SECONDS = 0.4
_LEAST_UPRIGHT = math.cos(math.radians(40))
_GLIMPSE_SECONDS = 0.09
MERITS = np.array([1.2, 0.65, 0.22])
"""For each of the evidence's memories: what a fault must explain."""
_SUDDEN = 1.3
_LEAD = 1.8  # times the next best
_LEAST_WEAKNESS, _LEAST_CORRECTION = 0.3, 0.12
_LEAST_SHORTENING, _LEAST_REFIT = 0.18, 0.09
_LOAD_SECONDS, _FIRST_LOAD, _LATER_LOAD = 2.0, 0.18, 0.11  # shares of the robot's mass


class Gait(NamedTuple):
    """What the robot is being asked to do."""

    stride_seconds: float
    speed: float
    is_striding: bool
    is_on_its_feet: bool


class Diagnosis:
    """It has no clock, and is told the time of all that it is given."""

    def __init__(self, design: Design) -> None:
        body = design.nominal
        self._design, self._words = design, Findings(body)
        self.trace = Trace()
        self._hinges = Hinges(body, self.trace)
        self._evidence = Evidence(len(body.hinges), len(body.legs))
        self._samples: deque[Sample] = deque(maxlen=3)
        self._usual_load: float | None = None
        self._last_angles = body.stand
        self.hears_the_joints = False
        self._striding_for = self._load = 0.0
        self.believe({})
        self._silence = Silence(self._books.limbs.leg_of, Skeleton.of(body).tips[0])

    def believe(self, task: Mapping[str, float], is_reported: bool = True) -> None:
        """Go on from this body."""
        if is_reported:
            self._found_stuck: set[int] = set()
            self._payload, self._usual_load = task.get(PAYLOAD, 0.0), None
            self._load_since = self._evidence.seconds
        self._task = dict(task)
        # A payload that was found stays among the evidence's unknowns.
        body = self._design.body(self._task | {PAYLOAD: self._payload})
        self._faults, bones = Faults.of(body, task), Skeleton.of(body)
        self._mass, self._firsts, self._lasts = body.mass, bones.firsts[:-1], bones.lasts
        self._books = Books(bones, self._faults.rows(None))
        self._footing = Footing(body.leg_length, self._faults.length[self._lasts])
        self._samples.clear()
        self._evidence.restart()
        self._believed_for = 0.0

    def observe(
        self, time: float, trunk: Floats | None, angles: Floats, gait: Gait
    ) -> Finding | None:
        """`trunk` has its axes as columns. An angle that was not heard is NaN."""
        aim, is_heard = self.trace.aim(time), np.isfinite(angles)
        gap = time - self.trace.latest
        # A reading that is repeated to the last digit is an old one.
        is_new = is_heard.any() and not np.array_equal(angles, self._last_angles, equal_nan=True)
        self.hears_the_joints = bool(is_new)
        if aim is None or not is_new or 0 <= gap < _SHORTEST_GAP:
            return None
        if not 0 < gap < _LONGEST_GAP:
            self._samples.clear()
        if not 0 < gap < gait.stride_seconds / 2 or not gait.is_on_its_feet:
            self.trace.clear()
        self._last_angles = angles
        gap = min(max(gap, 0), _LONGEST_GAP)
        self._believed_for += gap
        self._striding_for = gait.is_striding * (self._striding_for + gap)
        self.trace.add(time, angles, aim)
        if not gait.is_on_its_feet:
            return None
        self._keep_books(time, trunk, np.where(is_heard, angles, aim), is_heard, gait)
        return next(self._findings(gait), None)

    def _keep_books(
        self, time: float, trunk: Floats | None, angles: Floats, is_heard: np.ndarray, gait: Gait
    ) -> None:
        if self._samples and self._samples[-1].has_tilt != (trunk is not None):
            self._samples.clear()
        posture = self._books.limbs.posture(time, np.eye(3) if trunk is None else trunk, angles)
        self._samples.append(Sample(posture, is_heard, trunk is not None))
        if len(self._samples) < 3:
            return
        times = [sample.posture.time for sample in self._samples]
        seconds, loads = times[2] - times[1], None
        if posture.trunk[2, 2] > _LEAST_UPRIGHT:
            aims = np.array([self.trace.aim(time) for time in times])
            loads = self._evidence.add(self._books.entry(list(self._samples), aims), seconds)
            self.trace.correct_delay(self._evidence.take_delay())
            self._load += (self._evidence.load - self._load) * seconds / (seconds + 1)
        self._silence.add(is_heard, posture.trunk, loads, seconds)
        if loads is not None and trunk is not None:
            faults = self._faults
            is_unfit = faults.locked | faults.lost | (faults.strength < 0.5) | ~is_heard
            loads = loads * ~np.logical_or.reduceat(is_unfit, self._firsts)
            self._footing.add(self._samples[1].posture, loads, gait.speed * seconds)

    def _findings(self, gait: Gait) -> Iterator[Finding]:
        yield from self._repairs()
        yield from self._losses(gait)
        yield from self._locks(gait)
        if self._evidence.seconds > _WARM_UP_SECONDS:
            yield from self._weaknesses()
            yield from self._lengths()
            yield from self._loads()

    def _repairs(self) -> Iterator[Finding]:
        faults, is_back = self._faults, self._silence.back()
        if (is_held := faults.locked | faults.lost).any():
            for hinge in np.flatnonzero(
                is_held & (self._hinges.moving(self._believed_for) | is_back)
            ):
                yield self._words.freed(int(hinge))

    def _losses(self, gait: Gait) -> Iterator[Finding]:
        faults, weights = self._faults, self._silence.gone(gait.stride_seconds)
        for hinge in np.flatnonzero((weights >= 1) & ~faults.lost).tolist():
            if (self._silence.is_silent | faults.lost)[self._from(hinge)].all():
                yield self._words.lost(hinge, weights[hinge])
            elif faults.strength[hinge] and not faults.locked[hinge]:  # a dead servo
                yield self._words.strength(hinge, 0, weights[hinge])
        # Some drivers repeat the last angles of servos that are gone.
        for hinge in np.flatnonzero(faults.locked).tolist():
            if hinge not in self._lasts and self._is_found_stuck(self._from(hinge)):
                yield self._words.lost(hinge, 1)

    def _is_found_stuck(self, hinges: slice) -> bool:
        faults = self._faults
        return bool(
            (faults.locked | faults.lost)[hinges].all()
            and self._found_stuck & {*range(hinges.start, hinges.stop)}
        )

    def _locks(self, gait: Gait) -> Iterator[Finding]:
        faults, hinges = self._faults, self._hinges
        if self._striding_for < _SETTING_OFF_SECONDS + gait.stride_seconds:
            return  # feet that stay down hold their joints still
        weights = hinges.stuck(1.05 * gait.stride_seconds) * ~(faults.locked | faults.lost)
        if (weights < 1).all() or 2 * np.count_nonzero(weights >= 1) > len(weights):
            return
        # A limp joint may rest for a while, and for good against its stop.
        rests = hinges.at_stop() | (hinges.stuck(3 * gait.stride_seconds) < 1)
        for hinge in np.flatnonzero((weights >= 1) & ~((faults.strength < 0.5) & rests)).tolist():
            yield self._stuck(hinge, gait.stride_seconds, weights[hinge])

    def _stuck(self, hinge: int, seconds: float, weight: float) -> Finding:
        self._found_stuck.add(int(hinge))
        return self._words.locked(hinge, float(self._hinges.angles(seconds)[hinge]), weight)

    def _weaknesses(self) -> Iterator[Finding]:
        faults, strength = self._faults, self._faults.strength
        for hinge in np.flatnonzero(
            self._hinges.collapsed() & ~(faults.locked | faults.lost)
        ).tolist():
            if strength[hinge]:
                yield self._words.strength(hinge, 0, 1.5)
        shares = faults.length[self._lasts]
        least, most = np.append(-strength, SHORTEST - shares), np.append(1 - strength, 1 - shares)
        changes, merits = self._evidence.weigh(least, most)
        for memory, needed in enumerate(MERITS):
            second, best = np.argsort(merits[memory])[-2:]
            is_suspect = best < len(strength) and strength[best] < 1
            weight = merits[memory, best] / needed * (2 if is_suspect else 1)
            if weight >= 1 and best == len(least):
                self._evidence.doubt_the_load()
            if (
                weight < 1
                or best >= len(strength)
                or merits[memory, best] < _LEAD * merits[memory, second]
            ):
                continue
            change = changes[memory, best]
            if abs(change) < (_LEAST_WEAKNESS if strength[best] == 1 else _LEAST_CORRECTION):
                continue
            # A locked joint's error tells of a torque that is not there, as a limp one's does.
            if self._hinges.still(_GLIMPSE_SECONDS)[best] and strength[best] == 1:
                if self._hinges.stuck(2 * _GLIMPSE_SECONDS)[best] >= 1:
                    yield self._stuck(best, _GLIMPSE_SECONDS, weight)
                return
            if not memory and change < 0:  # it has only just begun, so it is worse than it looks
                change *= _SUDDEN
            finding = self._words.strength(best, strength[best] + change, weight)
            if any(self._task.get(name, 1) != value for name, value in finding.changes.items()):
                yield finding

    def _lengths(self) -> Iterator[Finding]:
        shares, (changes, fits) = self._faults.length[self._lasts], self._footing.changes()
        changes = changes.clip(SHORTEST - shares, 1 - shares)
        weights = np.abs(changes) / np.where(shares == 1, _LEAST_SHORTENING, _LEAST_REFIT)
        if weights.max() >= 1:
            leg = np.where(weights >= 0.7, fits, -1).argmax()
            yield self._words.length(self._lasts[leg], shares[leg] + changes[leg], weights[leg])

    def _loads(self) -> Iterator[Finding]:
        """A model that is too light looks like a load, so a small one must be seen to arrive."""
        faults, load = self._faults, self._load
        is_unsure = (faults.locked | faults.lost | self._silence.is_silent).any()
        if is_unsure or self._evidence.seconds - self._load_since < _LOAD_SECONDS:
            return
        if self._usual_load is None:
            self._usual_load = self._evidence.load * (self._evidence.load < _FIRST_LOAD)
        believed = self._task.get(PAYLOAD, 0.0)
        extra = (load - self._usual_load) * self._mass
        weight = abs(self._payload + extra - believed) / (_LATER_LOAD * self._mass)
        if weight >= (1 if believed == self._payload else 0.4):
            is_slight = abs(extra) < _LATER_LOAD * self._mass / 2
            payload = self._payload if is_slight else float(f"{max(self._payload + extra, 0):.2g}")
            if payload != believed:
                yield Finding({PAYLOAD: payload}, f"it carries {payload:g} kg", weight)

    def _from(self, hinge: int) -> slice:
        """A hinge, and those beyond it."""
        return slice(hinge, self._lasts[self._books.limbs.leg_of[hinge]] + 1)
