"""Follows a stream of trajectories as ros2_control's joint_trajectory_controller does."""

from collections.abc import Sequence

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies import templated
from monet_ros.bodies.body import Body, Joint
from monet_ros.errors import InputError, unknown_name
from monet_ros.gaits.tables.robot import Robot


class Follower:
    """Each trajectory replaces the last. Points are joined by lines, and the last one is held."""

    def __init__(self, robot: Robot | Body, pose: Floats | None = None) -> None:
        """Until the first trajectory it holds `pose`, or else stands."""
        joints: Sequence[Joint | templated.Joint] = robot.joints
        self._columns = {joint.name: column for column, joint in enumerate(joints)}
        self._limits = np.array([(joint.lower, joint.upper) for joint in joints]).T
        stand = np.array([j.stand if isinstance(j, Joint) else j.rest for j in joints])
        self._times: Floats = np.zeros(1)
        self._positions: Floats = (stand if pose is None else pose)[None]

    def accept(
        self,
        now: float,
        names: Sequence[str],
        times: Sequence[float],
        positions: Sequence[Sequence[float]],
    ) -> None:
        """Follow points at `times` from now. Joints that are not named stay where they are."""
        self._check(names, times, positions)
        points = np.tile(self.targets(now), (1 + len(times), 1))
        points[1:, [self._columns[name] for name in names]] = positions
        self._times, self._positions = now + np.array([0.0, *times]), np.clip(points, *self._limits)

    def targets(self, now: float) -> Floats:
        after = int(np.searchsorted(self._times, now, side="right"))
        if after == len(self._times):
            return self._positions[-1]
        start, end = self._times[after - 1 : after + 1]
        first, second = self._positions[after - 1 : after + 1]
        return first + (now - start) / (end - start) * (second - first)

    def _check(
        self, names: Sequence[str], times: Sequence[float], positions: Sequence[Sequence[float]]
    ) -> None:
        for name in names:
            if name not in self._columns:
                raise unknown_name("joint", name, self._columns)
        if not names or not times or len(set(names)) < len(names):
            raise InputError("give at least one point, and name each joint once")
        if any(len(point) != len(names) for point in positions):
            raise InputError(f"give each point {len(names)} positions, one for each joint named")
        if not np.isfinite(positions).all():
            raise InputError("a position is NaN or infinite; give finite numbers")
        if times[0] < 0 or (np.diff(times) <= 0).any():
            raise InputError("time_from_start must rise from each point to the next")
