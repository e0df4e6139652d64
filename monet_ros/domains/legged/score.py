"""Scores a walk from its log, whichever simulator wrote that."""

from functools import cache
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Scores
from monet_ros.domains.legged.randomization import SEGMENT_SECONDS, Conditions
from monet_ros.gaits.timing import COMMAND_SECONDS

TRAITS = ("speed", "falls", "load")
"""m/s on bumps, asked for full speed; the share of walks that end in a fall; and the root mean
square of the share of their torque that the servos give."""
TERRAIN_TRAITS = ("step", "slope")
"""Metres and degrees that it gets over. They are measured for the whole robot alone."""

_SMOOTHING = 5  # segments: a trunk may surge and sway within a stride
_RESIDUAL_COST, _CROUCH_COST = 0.1, 0.6
_TURN_WEIGHT = 0.5  # for each rad/s
_FALL_COST, _TILT_COST, _LOAD_COST, _KNEE_COST, _CROWDING_COST = 0.4, 1.0, 0.35, 0.15, 0.5


class Log(NamedTuple):
    """Arrays (walks, segments): where each segment ended, then means over it."""

    x: Floats
    y: Floats
    yaw: Floats
    up: Floats
    """The share of it with the trunk off the ground. 0 from a fall on."""
    tilt: Floats
    """Its sine, squared."""
    load: Floats
    """The share of a servo's torque, squared."""
    knees_down: Floats
    crowding: Floats
    """Of neighbouring shins, in a simulator that lets them pass through each other."""
    residual: Floats
    """What the policy makes up for, which the gait would lack without it."""
    crouch: Floats
    """It steadies a gait, but leaves the policy no room for stairs."""


def score(log: Log, conditions: Conditions, speed: float) -> Scores:
    """1 for doing just as asked, about 0.3 for standing still, and less for a fall."""
    motion, twists = velocities(log), conditions.twists(speed)
    softening, smoothing = _filters(log.x.shape[1])
    commanded = _filtered(np.moveaxis(twists, -1, 0), softening)
    miss_ahead, miss_left, miss_turn = _filtered(motion - commanded, smoothing)
    reward = (
        1
        - np.hypot(miss_ahead, miss_left) / (speed * conditions.pace[:, None])
        - _TURN_WEIGHT * np.abs(miss_turn)
        - _TILT_COST * log.tilt
        - _LOAD_COST * log.load
        - _KNEE_COST * log.knees_down
        - _CROWDING_COST * log.crowding
        - _CROUCH_COST * log.crouch * conditions.uses_policy[:, None]
    )
    fell = log.up[:, -1] == 0
    fitness = (log.up * reward.clip(-_FALL_COST / 2)).mean(axis=1) - _FALL_COST * fell

    at_speed = commanded[0] > 0.95 * speed
    pace = np.where(at_speed & (log.up > 0), motion[0], 0).sum(axis=1)
    pace /= at_speed.sum(axis=1).clip(1)
    pace[(conditions.pace < 1) | conditions.is_on_terrain] = np.nan
    load = np.sqrt(log.load.sum(axis=1) / (log.up > 0).sum(axis=1).clip(1))
    return Scores(fitness, np.stack([pace, fell, load], axis=1))


def reliance_cost(log: Log) -> Floats:
    """For the offline search alone: it says nothing of how well the robot walked."""
    return _RESIDUAL_COST * log.residual.mean(axis=1)


def velocities(log: Log) -> Floats:
    """(3, walks, segments): ahead, to the left, and round."""
    along_x, along_y, turn = (
        np.diff(place, axis=1, prepend=place.dtype.type(0)) / SEGMENT_SECONDS
        for place in (log.x, log.y, log.yaw)
    )
    heading = log.yaw - turn * (SEGMENT_SECONDS / 2)
    cosine, sine = np.cos(heading), np.sin(heading)
    return np.array([cosine * along_x + sine * along_y, cosine * along_y - sine * along_x, turn])


def mean_over_seeds(scores: Scores, seeds: int) -> Scores:
    """For rows that come in runs of `seeds`. Of the needs that follow `TRAITS`, the largest."""
    rows = len(scores.fitness) // seeds
    traits = scores.traits.reshape(rows, seeds, scores.traits.shape[1])
    own, needs = traits[..., : len(TRAITS)], traits[..., len(TRAITS) :]
    means = np.ma.masked_invalid(own).mean(axis=1).filled(np.nan)
    return Scores(
        scores.fitness.reshape(rows, seeds).mean(axis=1),
        np.hstack([means, needs.max(axis=1)]),
    )


def _filtered(signals: Floats, matrix: Floats) -> Floats:
    """Row by row: in one product, a row's last digit would depend on how many others there are."""
    return (np.ascontiguousarray(signals)[..., None, :] @ matrix)[..., 0, :]


@cache
def _filters(segments: int) -> tuple[Floats, Floats]:
    """Matrices that soften a command as the gait does, and that average the last segments."""
    age = np.arange(segments) - np.arange(segments)[:, None]
    kept = COMMAND_SECONDS / (COMMAND_SECONDS + SEGMENT_SECONDS)
    softening = np.where(age >= 0, (1 - kept) * kept ** np.abs(age), 0)
    return softening, ((age >= 0) & (age < _SMOOTHING)) / _SMOOTHING
