"""Tucks the legs in, sees how the robot lies, plays a motion for that, and so on until it is up.

The verification in MuJoCo and the control loop both play this.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.gaits.get_up.motions import KEY_POSES, STANDING_TILT, Lying, lying_of

LAST_TRY_SECONDS = 20.0
"""After which no motion begins."""

_TUCKING_SPEED = 2.5  # rad/s on average
_LEAST_PAUSE = 0.2
_ROLLS_A_STRETCH = 2
_TRIES_A_WAY = 4  # different motions, which then repeat
_ROLLING = Lying.BACK, Lying.LEFT_SIDE, Lying.RIGHT_SIDE


class RestPoses(NamedTuple):
    tuck: Floats
    stand: Floats
    stretch: Floats
    """The stand with straighter knees, which frees legs that are hooked together."""

    def straight_rise(self) -> Floats:
        """Key poses on the line from one to the other."""
        return np.linspace(self.tuck, self.stand, KEY_POSES + 2)[1:-1]


def choices_from(key_poses: Floats) -> dict[Lying, list[Floats]]:
    """The first few distinct motions for each way of lying, of bodies in the order to try them."""
    choices = {}
    for way in Lying:
        found = {poses.tobytes(): poses for poses in key_poses[:, way] if np.isfinite(poses).all()}
        choices[way] = list(found.values())[:_TRIES_A_WAY]
    return choices


class GetUpSequence:
    def __init__(
        self,
        pose: Floats,
        rest: RestPoses,
        choices: dict[Lying, list[Floats]],
        seconds_a_pose: float,
    ) -> None:
        self.is_up = self.has_given_up = False
        self.motion: tuple[Lying, int] | None = None
        """Which of `choices` it is playing."""
        self._rest, self._choices, self._seconds_a_pose = rest, choices, seconds_a_pose
        self._tries: Counter[Lying] = Counter()
        self._seconds, self._poses, self._failed_rolls = 0.0, [pose], 0
        self._tuck()

    @property
    def is_over(self) -> bool:
        return self.is_up or self.has_given_up

    @property
    def can_roll_over(self) -> bool:
        return any(self._choices[way] for way in _ROLLING)

    def targets(self, ahead: float = 0.0) -> Floats:
        """Now, or so many seconds from now."""
        last = len(self._poses) - 1
        key, done = divmod(min((self._played + ahead) / self._pace, last), 1)
        before, after = self._poses[int(key)], self._poses[min(int(key) + 1, last)]
        return before + (after - before) * (done * done * (3 - 2 * done))

    def advance(self, seconds: float, up: Floats | None, is_still: bool) -> None:
        """`up` is the world's vertical in the trunk's axes. No motion begins unless it is still."""
        self._seconds += seconds
        self._played += seconds
        if self.is_over or self._played < self._pace * (len(self._poses) - 1) + _LEAST_PAUSE:
            return
        if self._is_rising and up is not None and up[2] > math.cos(STANDING_TILT):
            self.is_up = True
        elif self._is_rising:
            self._tuck()
        elif self._seconds > LAST_TRY_SECONDS:
            self.has_given_up = True
        elif self._failed_rolls == _ROLLS_A_STRETCH and up is not None and lying_of(up):
            self._play([self._rest.stretch, self._rest.tuck], 1.5 * self._seconds_a_pose, False)
            self.motion, self._failed_rolls = None, 0
        elif is_still and up is not None:
            self._try(Lying(int(lying_of(up))))

    def _tuck(self) -> None:
        seconds = np.abs(self._poses[-1] - self._rest.tuck).max() / _TUCKING_SPEED
        self._play([self._rest.tuck], max(seconds, self._seconds_a_pose), is_rising=False)
        self.motion = None

    def _try(self, way: Lying) -> None:
        if way is not Lying.BELLY and not self._choices[way]:
            # A robot that never rested so in the search has no motion for it.
            way = next((other for other in _ROLLING if self._choices[other]), way)
        choices, rises = self._choices[way], way is Lying.BELLY
        if not (choices or rises):
            self.has_given_up = True
            return
        self.motion = (way, self._tries[way] % len(choices)) if choices else None
        self._tries[way] += 1
        self._failed_rolls = 0 if rises else self._failed_rolls + 1
        poses = choices[self.motion[1]] if self.motion else self._rest.straight_rise()
        end = self._rest.stand if rises else self._rest.tuck
        self._play([*poses, end], self._seconds_a_pose, rises)

    def _play(self, poses: Sequence[Floats], pace: float, is_rising: bool) -> None:
        self._poses, self._pace, self._played = [self._poses[-1], *poses], pace, 0.0
        self._is_rising = is_rising
