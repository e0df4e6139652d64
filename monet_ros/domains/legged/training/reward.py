"""What the policy is paid for. Speeds are in units of √(g · leg length)."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.design import Design
from monet_ros.physics.lanes.privileged import FootTruth, TrunkTruth

_FALL_COST = 15.0
_LEAST = -0.3  # or a fall would be a way out of a bad spot
_PLAIN_REWARD = 0.8
_AIM_BEYOND = 0.03  # of the command, as every cost pulls the speed down
_TALL, _LOW = 0.8, 0.25  # shares of the standing clearance, under which the belly costs
_NEAR_STOP = 0.2  # radians. A stop bears load for nothing, but wears, and hides a fault


class RewardScales(NamedTuple):
    cruise: float
    clearance: float
    """Of the belly, while the robot stands."""
    free_range: Floats
    """(2, hinges): from the standing angles to near the stops."""

    @classmethod
    def of(cls, design: Design) -> "RewardScales":
        body, length = design.nominal, design.nominal.leg_length
        cruise = design.cruising_speed / math.sqrt(GRAVITY * length)
        ends = np.array([(h.lower + _NEAR_STOP, h.upper - _NEAR_STOP) for h in body.hinges]).T
        free_range = (ends - body.stand).clip([[-np.inf], [0]], [[0], [np.inf]])
        return cls(cruise, (body.height + body.belly[0][2]) / length, free_range.astype(np.float32))


def rewards_of(
    seen: Mapping[str, Floats],
    trunk: TrunkTruth,
    feet: FootTruth,
    actions: Floats,
    scales: RewardScales,
) -> Floats:
    """(episodes, ticks − 1), for the tick that led to each state but the first.

    `seen` has the policy's inputs by name, of the trunk and of the hinges. `actions` (episodes,
    ticks, some) are not mirrored.
    """
    command = np.hypot(seen["command_ahead"], seen["command_left"]) / 4
    tolerance = 0.6 * scales.cruise + 0.4 * command
    miss = (trunk.miss_ahead**2 + trunk.miss_left**2) / tolerance**2
    aim = _AIM_BEYOND * seen["command_ahead"] / 4
    drift = np.hypot(trunk.drift_ahead - aim, trunk.drift_left) / tolerance
    yaw_miss = seen["yaw_rate"] - seen["command_turn"] / 2
    turns, is_sound = seen["angle"] / 3, seen["is_fixed"] + seen["weakness"] == 0
    near_stops = np.abs(turns - turns.clip(*scales.free_range)) * is_sound
    reward = (
        _PLAIN_REWARD
        + 0.4 * np.exp(-2 * miss)
        - 0.9 * np.minimum(drift, 1.2)
        - 0.12 * np.abs(seen["heading_error"])
        - 0.06 * np.minimum(yaw_miss**2, 4)
        - 0.08 * np.minimum(seen["roll"] ** 2, 3)
        - 0.008 * seen["pitch"] ** 2
        - 0.02 * np.minimum(seen["roll_rate"] ** 2 + seen["pitch_rate"] ** 2, 10)
        - 0.5 * trunk.climb**2
        - 0.6 * np.maximum(_TALL * scales.clearance - trunk.belly_clearance, 0)
        - 3.0 * np.maximum(_LOW * scales.clearance - trunk.belly_clearance, 0)
        - 0.5 * trunk.load
        - 1.5 * near_stops.sum(axis=-1)
        - 0.15 * trunk.knees_down
        - 0.5 * trunk.crowding
        - 5.0 * feet.shin_depth.sum(axis=-1)
        - 0.1 * np.minimum(feet.slip, 1).sum(axis=-1)
    )[:, 1:]
    jerk, size = np.diff(actions, axis=1), actions[:, 1:]
    reward -= 0.12 * (jerk * jerk).mean(axis=-1) + 0.08 * (size * size).mean(axis=-1)
    return np.where(trunk.is_up[:, 1:] > 0, np.maximum(reward, _LEAST), np.float32(-_FALL_COST))
