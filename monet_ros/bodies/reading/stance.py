"""Works out a standing pose from where the hinges are and how far they turn."""

import itertools
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.chain import Chain
from monet_ros.bodies.reading.frames import across, unit
from monet_ros.errors import InputError

# From the thigh's hinge to the foot, in leg lengths. Either way the leg is 72% stretched.
_UPRIGHT_DEPTH = 0.72
_SPRAWLED_REACH, _SPRAWLED_DEPTH = 0.4, 0.6
_CLEARANCE = 0.2  # under the trunk, in leg lengths
_MARGIN = 0.15  # of a range, kept free at each end so that the leg can step
_MOST_MARGIN = 0.25  # rad
_KNEE_ROOM = 0.3  # between knees that point at each other, in leg lengths
_ROUGH_ROUNDS, _ROUNDS, _FINALISTS = 15, 200, 8
_AS_NEAR = 0.02  # to its goal, in leg lengths
_NUDGE, _CONVERGED = 1e-6, 1e-10
_MISS_COST, _TASTE, _FIRMLY, _GENTLY = 30.0, 0.05, 10.0, 0.4


class TrunkFrame(NamedTuple):
    """The trunk, in the frame that the chains are in."""

    center: Floats
    up: Floats
    lengthwise: Floats
    belly: float
    """How high its lowest point is, along `up`."""
    given: Mapping[str, float]


class Stance(NamedTuple):
    angles: dict[str, float]
    strain: float
    """Of the mean leg: how far it is from its goal and from the middle of its ranges."""
    guessed: list[str]
    """The knees that would stand as well if they pointed the other way."""


def find_stance(legs: list[Chain], setting: TrunkFrame) -> Stance:
    """Each leg finds its own best pose, and then all agree on where the ground is."""
    fits = [_Fit(leg, setting, len(legs)) for leg in legs]
    poses = [fit.best() for fit in fits]
    strain = np.mean([fit.strain(pose[None]) for fit, pose in zip(fits, poses, strict=True)])
    soles = [fit.sole(pose) for fit, pose in zip(fits, poses, strict=True)]
    lowest = setting.belly - _CLEARANCE * np.mean([fit.length for fit in fits])
    # Legs that the config sets in full cannot give way.
    rigid = [sole for fit, sole in zip(fits, soles, strict=True) if fit.is_given]
    ground = float(np.mean(rigid) if rigid else min(np.mean(soles), lowest))
    for _ in range(2):
        poses = [fit.settled(pose[None], ground)[0] for fit, pose in zip(fits, poses, strict=True)]
        reached = max(fit.sole(pose) for fit, pose in zip(fits, poses, strict=True))
        ground = ground if rigid else max(ground, reached)
    angles = {
        name: float(angle)
        for fit, pose in zip(fits, poses, strict=True)
        for name, angle in zip(fit.leg.names, fit.wrapped(pose), strict=True)
    }
    return Stance(angles, float(strain), [name for fit in fits for name in fit.guessed])


class _Fit:
    """Damped least squares for one leg, from many starts at once."""

    def __init__(self, leg: Chain, setting: TrunkFrame, legs: int) -> None:
        self.leg, self.setting, up = leg, setting, setting.up
        self.thigh, self.is_sprawled = leg.thigh(up), leg.is_sprawled(up)
        self.length = leg.span(self.thigh)
        if self.length <= 1e-6 * leg.span():
            raise InputError(
                f"{leg.names[self.thigh]} cannot lift its foot, which lies on its axis. "
                "Check that axis"
            )
        self.middle = np.array([joint.middle for joint in leg.joints])
        self.is_limited = np.array([joint.is_limited for joint in leg.joints])
        self.half = np.where(
            self.is_limited, [(j.upper - j.lower) / 2 for j in leg.joints], math.pi
        )
        room = np.where(
            self.is_limited, self.half - np.minimum(2 * _MARGIN * self.half, _MOST_MARGIN), np.inf
        )
        self.given = np.array([setting.given.get(name, np.nan) for name in leg.names])
        self.is_given = not np.isnan(self.given).any()
        self.lower = np.where(np.isnan(self.given), self.middle - room, self.given)
        self.upper = np.where(np.isnan(self.given), self.middle + room, self.given)
        self.guessed: list[str] = []
        self.offset = across(leg.hip - setting.center, up)
        self.sideways = unit(across(self.offset, setting.lengthwise))
        # With more than four, legs that point straight out from the centre would stride sideways.
        self.outward = unit(unit(self.offset) + (legs > 4) * self.sideways)

    def best(self) -> Floats:
        grid = np.array(list(itertools.product((-0.7, 0.05, 0.6), repeat=len(self.middle))))
        poses = (self.middle + grid * self.half).clip(self.lower, self.upper)
        for rounds, kept in ((_ROUGH_ROUNDS, _FINALISTS), (_ROUNDS, 1)):
            poses = self.settled(poses, None, rounds)
            if kept == _FINALISTS and not self.is_sprawled and self._bends_either_way(poses):
                self.guessed = [self.leg.names[self.thigh + 1]]
            poses = poses[(self.strain(poses) - _TASTE * self._grace(poses)).argsort()[:kept]]
        return poses[0]

    def settled(self, poses: Floats, ground: float | None, rounds: int = _ROUNDS) -> Floats:
        count, hinges = poses.shape
        nudges = _NUDGE * np.vstack([np.zeros(hinges), np.eye(hinges), -np.eye(hinges)])
        for number in range(rounds):
            misses = self._misses((poses[:, None] + nudges).reshape(-1, hinges), ground)
            misses = misses.reshape(count, len(nudges), -1)
            slopes = (misses[:, 1 : hinges + 1] - misses[:, hinges + 1 :]) / (2 * _NUDGE)
            pull = -(slopes @ misses[:, 0, :, None])
            is_stopped = np.where(pull[..., 0] > 0, poses >= self.upper, poses <= self.lower)
            slopes[is_stopped], pull[is_stopped] = 0, 0
            damping = 0.02 * 0.5**number + 1e-6 + 0.7 * np.linalg.norm(misses[:, 0], axis=1)
            normal = slopes @ slopes.swapaxes(1, 2) + damping[:, None, None] * np.eye(hinges)
            step = np.linalg.solve(normal, pull)[..., 0].clip(-0.5, 0.5)
            poses = (poses + step).clip(self.lower, self.upper)
            if np.abs(step).max() < _CONVERGED:
                break
        return poses

    def strain(self, poses: Floats) -> Floats:
        off_centre = self.is_limited * (poses - self.middle) / self.half
        misses = self._misses(poses, None)
        return _MISS_COST * (misses**2).sum(axis=1) + (off_centre**2).sum(axis=1)

    def sole(self, pose: Floats) -> float:
        return float(self.leg.bent(pose[None])[0, -1] @ self.setting.up) - self.leg.foot.radius

    def wrapped(self, pose: Floats) -> Floats:
        """Of the angles that are whole turns apart, the one nearest to the middle of the range."""
        nearest = self.middle + (pose - self.middle + math.pi) % math.tau - math.pi
        limits = np.array([(joint.lower, joint.upper) for joint in self.leg.joints]).T
        return np.where(np.isnan(self.given), nearest.clip(*limits), self.given)

    def _bends_either_way(self, poses: Floats) -> bool:
        if self.thigh + 1 >= len(self.middle):
            return False
        points = self.leg.bent(poses) / self.length
        misses = np.linalg.norm(self._misses(poses, None), axis=1)
        ahead = (points[:, self.thigh + 1] - points[:, self.thigh]) @ self.setting.lengthwise
        ahead = ahead[misses < misses.min() + _AS_NEAR]
        return bool(ahead.min() < -0.1 and ahead.max() > 0.1)

    def _misses(self, poses: Floats, ground: float | None) -> Floats:
        up, points = self.setting.up, self.leg.bent(poses) / self.length
        foot = points[:, -1] - points[:, self.thigh]
        level = foot - np.outer(foot @ up, up)
        if ground is None:
            height = foot @ up + (_SPRAWLED_DEPTH if self.is_sprawled else _UPRIGHT_DEPTH)
        else:
            height = _FIRMLY * (points[:, -1] @ up - (ground + self.leg.foot.radius) / self.length)
        misses = [height[:, None]]
        if not self.is_sprawled:
            misses.append(level)
        elif self.is_limited[0]:
            reach = np.linalg.norm(level, axis=1) - _SPRAWLED_REACH
            misses.append(np.c_[reach, poses[:, 0] - self.middle[0]])
        else:
            misses.append(level - _SPRAWLED_REACH * self.outward)
        if len(self.middle) - self.thigh > 2:  # a hinge to spare: stand the last link upright
            last = points[:, -1] - points[:, -2]
            misses.append(_GENTLY * (last - np.outer(last @ up, up)))
        return np.hstack(misses)

    def _grace(self, poses: Floats) -> Floats:
        """Decides what the limits leave open: legs outside the trunk, and which way knees bend."""
        setting = self.setting
        points = (self.leg.bent(poses) - self.leg.hip) / self.length
        knee = points[:, min(self.thigh + 1, len(self.middle) - 1)] - points[:, self.thigh]
        if self.is_sprawled:
            return 20 * (points[:, -1] @ self.outward + knee @ setting.up)
        ahead = (self.leg.anchors[self.thigh] - setting.center) @ setting.lengthwise / self.length
        has_room = 2 * abs(ahead) - math.sqrt(1 - _UPRIGHT_DEPTH**2) > _KNEE_ROOM
        inward = -np.sign(ahead if has_room else 1) * setting.lengthwise
        outside = points[:, self.thigh] @ self.sideways
        return 20 * outside + 10 * knee @ inward + knee @ self.sideways
