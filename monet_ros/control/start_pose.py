"""Makes each start begin where the robot is, so that its first command is no jump."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.playback.base import Playback
from monet_ros.control.playback.blend import RISEN
from monet_ros.control.safety.gates import Gate

_SAG = 0.15  # radians by which a loaded servo may be short of its command
_LAG = 0.3  # the same for the median joint of a robot that walks


class StartPose:
    def __init__(self, gate: Gate) -> None:
        self._gate = gate
        self._must_start = self._is_unknown = True
        self._must_check = False

    def forget(self, is_unknown: bool = False) -> None:
        """Start anew. A joint that says nothing is at its last target, unless the pose is lost."""
        self._must_start = True
        self._is_unknown |= is_unknown

    def take_over(self, pose: Floats) -> None:
        """From another controller's last command, and so with no new start."""
        self._gate.take_over(pose)
        self._must_start = self._must_check = self._is_unknown = False

    def check(self) -> None:
        """Start anew only if the robot turns out not to have been following."""
        self._must_check = True

    def synchronize(
        self, playback: Playback, angles: Floats, is_starting_up: bool, is_getting_up: bool
    ) -> bool:
        """False while it is worth waiting for more joints to report."""
        if not (self._must_start or self._must_check):
            return True
        is_read, gate = playback.limits.are_plausible(angles), self._gate
        is_placed = is_read | playback.absent
        if playback.targets is None and is_starting_up and not is_placed.all():
            return False
        assumed = playback.rest if playback.targets is None else playback.targets
        pose = np.where(is_read, angles, assumed)
        is_moving = playback.is_walking or is_getting_up
        if self._must_start or _has_strayed(np.abs(pose - assumed)[is_read], is_moving):
            playback.start(pose)
            gate.start(playback.limits.clip(pose))
            gate.allow_for(pose - _SAG * is_read, pose + _SAG * is_read)
        if self._is_unknown:  # a joint that says nothing may be anywhere
            gate.allow_for(*np.where(is_placed, pose, playback.limits[:2]))
        if is_read.any():
            gate.allow_for(pose)
        self._must_start = self._must_check = self._is_unknown = False
        return True


def _has_strayed(errors: Floats, is_moving: bool) -> bool:
    if is_moving:
        return errors.size > 0 and bool(np.median(errors) > _LAG)
    return bool((errors > RISEN).any())
