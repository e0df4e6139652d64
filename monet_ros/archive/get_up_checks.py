"""Checks stored motions for getting up against their robot."""

import numpy as np

from monet_ros.archive.checks import Unreadable
from monet_ros.gaits.get_up.motions import KEY_POSES, GetUpMotions, Lying
from monet_ros.tasks.fault_space import FaultSpace
from monet_ros.tasks.space import TaskSpace


def check_get_up(motions: GetUpMotions, space: TaskSpace) -> None:
    bodies = motions.tasks.shape[:1]
    is_sound = (
        isinstance(space, FaultSpace)
        and motions.tasks.shape == (*bodies, len(space))
        and motions.key_poses.shape == (*bodies, len(Lying), KEY_POSES, len(space.hinges))
        and motions.seconds.shape == (*bodies, len(Lying) - 1)
        and np.isfinite(motions.tasks).all()
    )
    if not is_sound:
        raise Unreadable("is inconsistent: /get_up has no motions of its robot. Copy it again")
