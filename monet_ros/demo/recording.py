"""What one robot did in a scene."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.demo.cases import Outcome
from monet_ros.physics.pose import FALL_ANGLE, Frame


class Recording(NamedTuple):
    frames: Sequence[Frame]
    """Their times count from the change. Their captions say what the controller does."""
    named_after: float = math.inf

    @property
    def meters_before(self) -> float:
        return -self.meters_at(self.frames[0].time)

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.meters_at(math.inf), math.isfinite(self.fell_at), self.named_after)

    @property
    def fell_at(self) -> float:
        """It stands in the first frame, which tells how its root link is turned in its trunk."""
        turns = Rotation.from_quat([frame.orientation for frame in self.frames])
        upright = (turns * turns[0].inv()).apply([0, 0, 1])[:, 2]
        fallen = np.flatnonzero(upright < math.cos(FALL_ANGLE))
        return self.frames[fallen[0]].time if len(fallen) else math.inf

    def meters_at(self, time: float) -> float:
        """Ahead of where the change found it. A fall ends the count."""
        times, places = np.transpose([(frame.time, frame.position[0]) for frame in self.frames])
        then, start = np.interp([min(time, self.fell_at), 0], times, places)
        return float(then - start)
