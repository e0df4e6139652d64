"""Finds faults in a log, by the same detection that watches a live robot."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.control.walker import Walker
from monet_ros.errors import InputError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.logs.base import Entry, RobotLog
from monet_ros.logs.ticks import ticks

_MOST_BINS, _FIRST_BIN_SECONDS = 1024, 0.1
_MOST_WARNINGS = 12


class BeliefChange(NamedTuple):
    """In what is believed of the body."""

    time: float
    body: dict[str, float]
    words: str
    sureness: float


class TrackingTimeline:
    """Each joint's rms distance from its target, in bins that widen as the log goes on."""

    def __init__(self, joints: list[str]) -> None:
        self.joints, self.bin_seconds = joints, _FIRST_BIN_SECONDS
        self._sums = np.zeros((_MOST_BINS, 2, len(joints)))

    @property
    def errors(self) -> Floats:
        """(bins, joints). NaN where a joint had no reading."""
        squares, counts = self._sums.swapaxes(0, 1)
        return np.sqrt(squares / np.where(counts > 0, counts, np.nan))

    def add(self, tick: Entry) -> None:
        while tick.time >= _MOST_BINS * self.bin_seconds:
            merged = self._sums[::2] + self._sums[1::2]
            self._sums, self.bin_seconds = np.vstack([merged, 0 * merged]), 2 * self.bin_seconds
        gaps = [tick.targets.get(j, np.nan) - tick.angles.get(j, np.nan) for j in self.joints]
        squares = np.square(gaps)
        is_known = squares >= 0
        self._sums[int(tick.time / self.bin_seconds)] += np.where(is_known, squares, 0), is_known


class Diagnosis(NamedTuple):
    changes: list[BeliefChange]
    warnings: dict[str, float]
    """Each with the time at which it was first given."""
    seconds: float
    striding_seconds: float
    timeline: TrackingTimeline


class Replay(Walker):
    """Watches a log, once. It searches no gaits, as it will never take over."""

    def __init__(
        self,
        archive: Archive,
        log: RobotLog,
        imu_frame: str = "",
        zero_offsets: Mapping[str, float] | None = None,
        directions: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(
            archive, thinking=0, imu_frame=imu_frame, zero_offsets=zero_offsets,
            directions=directions,
        )  # fmt: skip
        self._log = log
        self._loop.mounting.default_to(log.imu_frame)

    def run(self) -> Diagnosis:
        playback, changes, warnings = self._playback, list[BeliefChange](), dict[str, float]()
        timeline = TrackingTimeline(playback.joint_names[: playback.moved_joints])
        last, believed, striding = None, self._selection.body, 0.0
        for tick in ticks(self._log.entries(spacing=TICK_SECONDS / 5)):
            if not tick.targets:
                continue
            seconds, last = TICK_SECONDS if last is None else tick.time - last, tick.time
            orientation, spin, acceleration = tick.imu
            self.watch(seconds, tick.targets, orientation, spin, tick.angles, acceleration)
            timeline.add(tick)
            striding += min(seconds, 0.1) * self._loop.is_striding
            if self._selection.body is not believed:
                believed, finding = self._selection.body, self._loop.recovery.finding
                words, sureness = finding or ("what it found as it fell is dropped", 0.5)
                if self.body != (changes[-1].body if changes else {}):
                    changes.append(BeliefChange(tick.time, self.body, words, sureness))
            self._note_warnings(tick.time, warnings)
        if last is None:
            raise InputError(f"{self._log.path} has no moment with both targets and angles")
        return Diagnosis(changes, warnings, last, striding, timeline)

    def _note_warnings(self, time: float, warnings: dict[str, float]) -> None:
        """One that differs from an earlier one only in its figures is the same."""
        for warning in [*self.warnings, *["the robot has fallen"] * self.state.is_down]:
            is_new = _without_figures(warning) not in map(_without_figures, warnings)
            if is_new and len(warnings) < _MOST_WARNINGS:
                warnings[warning] = time


def _without_figures(text: str) -> str:
    return text.translate(dict.fromkeys(map(ord, "0123456789")))
