"""Logs as arrays in the URDF's terms, cut into segments on the simulators' own time step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation, Slerp

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.errors import InputError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.logs.base import RobotLog
from monet_ros.physics.assembled import STEP

_MOST_SECONDS = 600.0  # that are read of one log
_LONGEST_GAP = 0.11  # seconds between two readings within a segment
_SETTLING_SECONDS = 0.15  # after a log's first target, as earlier ones may still have been due
_FEWEST_SEGMENTS = 4


class Series(NamedTuple):
    times: Floats
    values: Floats


class Commands:
    """Each hinge's targets. One waits for the delay, and is then approached over a `period`."""

    def __init__(self, steps: Sequence[Series]) -> None:
        self._integrals = []
        for times, values in steps:
            ends = np.append(times, times[-1] + 2 * _MOST_SECONDS)
            self._integrals.append(Series(ends, np.append(0, np.cumsum(values * np.diff(ends)))))
        gaps = np.concatenate([np.diff(times) for times, _ in steps])
        self.period = float(np.clip(np.median(gaps) if len(gaps) else 1, STEP, TICK_SECONDS))
        """Seconds from one command to the next, within what our simulators can play."""

    def at(self, times: Floats, delay: float) -> Floats:
        """(*times.shape, hinges), for a step of the simulators that starts at each time."""
        ends, ramp = times + STEP - delay, self.period
        means = [
            (np.interp(ends, *sums) - np.interp(ends - ramp, *sums)) / ramp
            for sums in self._integrals
        ]
        return np.stack(means, axis=-1)


class Segments(NamedTuple):
    """Arrays are (segments, steps, ...)."""

    times: Floats
    angles: Floats
    trunks: Floats
    """The trunk's axes. Level, where a log has no orientation."""
    commands: Commands

    def segments(self, which: np.ndarray) -> "Segments":
        return Segments(self.times[which], self.angles[which], self.trunks[which], self.commands)


def read_recording(
    logs: Sequence[RobotLog], body: Body, mounting: Mounting, seconds: float, most: int
) -> Segments:
    """Segments of so many `seconds`. Of more than `most`, those with the most motion are kept."""
    parts, steps = [], []
    for number, log in enumerate(logs):
        targets, angles, turns = _read(log, body, mounting, start=3 * _MOST_SECONDS * number)
        times = _segment_times(targets, angles, seconds)
        sampled = np.stack([CubicSpline(*series)(times) for series in angles], axis=-1)
        parts.append((times, sampled, _trunks(turns, times, body)))
        steps.append(targets)
    joined = [
        Series(*map(np.concatenate, zip(*own, strict=True))) for own in zip(*steps, strict=True)
    ]
    times, sampled, trunks = map(np.concatenate, zip(*parts, strict=True))
    if len(times) < _FEWEST_SEGMENTS:
        raise InputError(
            f"the logs have {len(times) * seconds:g} s in which every joint is read at least "
            f"{1 / _LONGEST_GAP:.0f} times a second. Give {_FEWEST_SEGMENTS * seconds + 1:g} s at "
            "the very least; a minute is plenty"
        )
    liveliest = np.sort(np.argsort(-np.abs(np.diff(sampled, axis=1)).sum(axis=(1, 2)))[:most])
    return Segments(times, sampled, trunks, Commands(joined)).segments(liveliest)


def _read(
    log: RobotLog, body: Body, mounting: Mounting, start: float
) -> tuple[list[Series], list[Series], Series]:
    names = [hinge.name for hinge in body.hinges]
    targets, angles, turns = (list[tuple[float, Sequence[float]]]() for _ in range(3))
    for time, sent, read, imu in log.entries(spacing=STEP / 2):
        if time > _MOST_SECONDS:
            break
        for rows, values in ((targets, sent), (angles, read)):
            if values:
                rows.append((start + time, mounting.from_servos(values)[: len(names)].tolist()))
        if turn := mounting.of_root(imu, log.imu_frame).orientation:
            turns.append((start + time, turn))

    def by_hinge(rows: list[tuple[float, Sequence[float]]], what: str) -> list[Series]:
        times = np.array([time for time, _ in rows])
        columns = np.reshape([row for _, row in rows], (len(rows), len(names))).T
        found = [_latest_at_each_time(times, column) for column in columns]
        for name, series in zip(names, found, strict=True):
            if len(series.times) < (2 if what == "angles" else 1):
                raise InputError(f"{log.path} has no {what} of {name}, and the fit needs them")
        stands = zip(found, body.stand, strict=True)
        return [
            Series(t, q - np.round((q - stand) / (2 * np.pi)) * 2 * np.pi)
            for (t, q), stand in stands
        ]

    times, first = np.unique([time for time, _ in turns], return_index=True)
    orientations = Series(times, np.reshape([turn for _, turn in turns], (-1, 4))[first])
    return by_hinge(targets, "targets"), by_hinge(angles, "angles"), orientations


def _latest_at_each_time(times: Floats, values: Floats) -> Series:
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    is_last = np.diff(times, append=np.inf) > 1e-6
    return Series(times[is_last], values[is_last])


def _segment_times(targets: list[Series], angles: list[Series], seconds: float) -> Floats:
    first = max(series.times[0] for series in (*targets, *angles)) + _SETTLING_SECONDS
    first = angles[0].times[np.searchsorted(angles[0].times[:-1], first)]
    starts = np.arange(first, min(series.times[-1] for series in angles) - seconds, seconds)
    for times, _ in angles:
        for gap in np.flatnonzero(np.diff(times) > _LONGEST_GAP):
            starts = starts[(starts + seconds < times[gap]) | (starts > times[gap + 1])]
    return starts[:, None] + STEP * np.arange(round(seconds / STEP))


def _trunks(turns: Series, times: Floats, body: Body) -> Floats:
    if len(turns.times) < 2 or not times.size:
        return np.broadcast_to(np.eye(3), (*times.shape, 3, 3))
    roots = Slerp(turns.times, Rotation.from_quat(turns.values))
    within = times.ravel().clip(turns.times[0], turns.times[-1])
    trunks = roots(within) * Rotation.from_quat(body.root_orientation).inv()
    return trunks.as_matrix().reshape(*times.shape, 3, 3)
