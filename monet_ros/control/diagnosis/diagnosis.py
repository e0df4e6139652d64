"""Takes in targets and readings, and says when the body is not what it is believed to be."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.design import PAYLOAD, Design
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.diagnosis.books import Books, Sample
from monet_ros.control.diagnosis.evidence import Evidence
from monet_ros.control.diagnosis.findings import Finding, Findings
from monet_ros.control.diagnosis.footing import Footing
from monet_ros.control.diagnosis.gaps import Gaps
from monet_ros.control.diagnosis.hinges import Hinges
from monet_ros.control.diagnosis.load import Load
from monet_ros.control.diagnosis.silence import Silence
from monet_ros.control.diagnosis.trace import Trace
from monet_ros.control.diagnosis.verdicts import Verdicts

_SHORTEST_GAP, _LONGEST_GAP = 0.014, 0.09  # seconds between samples
_WARM_UP_SECONDS = _SETTING_OFF_SECONDS = 0.4
_CAUTION = 1.5  # times the usual evidence, from a robot that stands or is setting off
_DOUBT_SECONDS = 0.12
_LEAST_UPRIGHT = math.cos(math.radians(40))


class Gait(NamedTuple):
    """What the robot is being asked to do."""

    stride_seconds: float
    speed: float
    """If straight ahead, else 0: other steps tell too poorly which feet are down."""
    is_striding: bool
    is_on_its_feet: bool


class Diagnosis:
    """It has no clock, and is told the time of all that it is given."""

    def __init__(self, design: Design) -> None:
        body = design.nominal
        self.trace = Trace()
        self.hears_the_joints = False
        self._design, self._words = design, Findings(body)
        self._hinges = Hinges(body, self.trace)
        self._evidence = Evidence(len(body.hinges), len(body.legs))
        self._samples: deque[Sample] = deque(maxlen=3)
        self._doubted_until = -math.inf
        self._gaps: Gaps[tuple[Floats | None, Gait]] = Gaps(len(body.hinges))
        self._last_time, self._last_angles, self._striding_for = -math.inf, body.stand, 0.0
        self.believe({})
        self._silence = Silence(self._books.limbs.leg_of, Skeleton.of(body).tips[0])

    def believe(self, task: Mapping[str, float], is_reported: bool = True) -> None:
        """Go on from this body."""
        if is_reported:
            reported = self._design.body(task)
            self._load, self._reported_locks = Load(reported), Faults.of(reported, task).locked
        # A payload that was found stays among the evidence's unknowns.
        body = self._design.body({**task, PAYLOAD: self._load.reported})
        self._faults, bones = Faults.of(body, task), Skeleton.of(body)
        self._firsts = bones.firsts[:-1]
        self._books = Books(bones, self._faults.rows(None))
        self._footing = Footing(body.leg_length, self._faults.length[bones.lasts])
        self._verdicts = Verdicts(self._words, self._faults, bones.firsts, self._hinges)
        self._samples.clear()
        self._evidence.restart()
        self._believed_for = 0.0

    def doubt_the_timing(self, time: float) -> None:
        """Targets or readings were late, so for a moment a joint's error says nothing."""
        self._doubted_until = time + _DOUBT_SECONDS

    def observe(
        self, time: float, trunk: Floats | None, angles: Floats, gait: Gait
    ) -> Finding | None:
        """`trunk` has its axes as columns. An angle that was not heard is NaN."""
        # Readings that are repeated to the last digit are old ones.
        is_repeat = np.array_equal(angles, self._last_angles, equal_nan=True)
        self.hears_the_joints = bool(np.isfinite(angles).any()) and not is_repeat
        if not self.hears_the_joints or 0 <= time - self._last_time < _SHORTEST_GAP:
            return None
        self._last_time, self._last_angles = time, angles
        whole = list(self._gaps.add(time, angles, (trunk, gait)))
        for sample_time, sample, (its_trunk, its_gait) in whole:
            self._take(sample_time, its_trunk, sample, its_gait)
        return next(self._findings(gait), None) if whole and gait.is_on_its_feet else None

    def _take(self, time: float, trunk: Floats | None, angles: Floats, gait: Gait) -> None:
        aim, is_heard, gap = self.trace.aim(time), np.isfinite(angles), time - self.trace.latest
        if aim is None:
            return
        if not 0 < gap < _LONGEST_GAP:
            self._samples.clear()
        if not 0 < gap < gait.stride_seconds / 2 or not gait.is_on_its_feet:
            self.trace.clear()
        gap = min(max(gap, 0), _LONGEST_GAP)
        self._believed_for += gap
        self._striding_for = gait.is_striding * (self._striding_for + gap)
        self.trace.add(time, angles, aim)
        if 0 < self._doubted_until - time < 2 * _DOUBT_SECONDS:
            self._samples.clear()
            self._evidence.restart()
        elif gait.is_on_its_feet:
            self._keep_books(time, trunk, np.where(is_heard, angles, aim), is_heard, gait)

    def _keep_books(
        self, time: float, trunk: Floats | None, angles: Floats, is_heard: Mask, gait: Gait
    ) -> None:
        if self._samples and self._samples[-1].has_tilt != (trunk is not None):
            self._samples.clear()
        posture = self._books.limbs.posture(time, np.eye(3) if trunk is None else trunk, angles)
        self._samples.append(Sample(posture, is_heard, trunk is not None))
        if len(self._samples) < 3:
            return
        times, faults = [sample.posture.time for sample in self._samples], self._faults
        seconds, loads = times[2] - times[1], None
        if posture.trunk[2, 2] > _LEAST_UPRIGHT:
            aims = np.array([self.trace.aim(time) for time in times])
            entry = self._books.entry(list(self._samples), aims)
            loads = self._evidence.add(entry, seconds, self._striding_for > _SETTING_OFF_SECONDS)
            self.trace.correct_delay(self._evidence.take_delay())
        self._silence.add(is_heard, posture.trunk, loads, seconds)
        if loads is None:
            return
        is_unknown = faults.locked | faults.lost | ~is_heard
        if gait.is_striding and not (is_unknown | (faults.strength < 1)).any():
            self._load.add(self._evidence.load, seconds)
        if trunk is not None and (is_heard | faults.lost).all():
            is_unfit = np.logical_or.reduceat(is_unknown | (faults.strength < 0.5), self._firsts)
            self._footing.add(self._samples[1].posture, loads * ~is_unfit, gait.speed * seconds)

    def _findings(self, gait: Gait) -> Iterator[Finding]:
        """The surest kinds first."""
        verdicts, silence = self._verdicts, self._silence
        yield from verdicts.repairs(silence.back(), self._believed_for)
        yield from verdicts.losses(silence.gone(gait.stride_seconds), silence.is_silent)
        yield from verdicts.frozen_legs(self._reported_locks)
        # Feet that stay down hold their joints still.
        if self._striding_for > _SETTING_OFF_SECONDS + gait.stride_seconds:
            yield from verdicts.locks(gait.stride_seconds, self._evidence.strains)
        if self._evidence.seconds > _WARM_UP_SECONDS:
            yield from verdicts.collapses()
            is_steady = self._striding_for > _SETTING_OFF_SECONDS
            yield from verdicts.weaknesses(self._evidence, 1 if is_steady else _CAUTION)
            yield from verdicts.lengths(self._footing)
            yield from self._load.changes()
