"""The gate for trajectories that joint_trajectory_controller follows.

That controller joins each trajectory to its own last command, and takes the first step of that
line up to twice as fast as the rest. Nor can we know just where on the last trajectory it was. So
the gate keeps bounds on that, and puts each first point within half a joint's reach of both.
"""

from collections.abc import Callable

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.safety.gates import MESSAGE_LATENCY, Gate, Source
from monet_ros.control.safety.limits import SPEED_SHARE, Limits
from monet_ros.gaits.trajectory import HORIZON_SECONDS, Trajectory, point_times

JITTER = 0.005
"""By how many seconds a trajectory may be taken up early or late, counted from the one before."""

_FIRST_POINT = 2 * JITTER
_CLOSEST_POINTS = 0.001


class TrajectoryGate(Gate):
    latency = MESSAGE_LATENCY

    def __init__(self, clock: Callable[[], float]) -> None:
        """`clock` tells when a trajectory leaves, as working it out takes time."""
        self._clock = clock
        self._times: Floats = np.zeros(1)
        self._bounds: Floats = np.empty(0)
        """(times, 2, joints): the least and the most that the follower commands."""
        self._sent_at = 0.0
        self._other_poses: list[Floats] = []

    def start(self, pose: Floats) -> None:
        if not self._bounds.size:  # or else the follower still holds the last trajectory
            self._bounds = np.array([[pose, pose]])
        self.is_settled = False

    def take_over(self, pose: Floats) -> None:
        self._times, self._bounds, self.is_settled = np.zeros(1), np.array([[pose, pose]]), True

    def allow_for(self, *poses: Floats) -> None:
        self._other_poses += poses

    def limit(self, source: Source, seconds: float) -> Trajectory:
        assert source.targets is not None
        if self.is_settled:
            wanted = source.trajectory()
        else:
            wanted = Trajectory(times := point_times(), np.tile(source.targets, (len(times), 1)))
        return self._limited(wanted, self._clock(), source.limits)

    def _limited(self, wanted: Trajectory, now: float, limits: Limits) -> Trajectory:
        low, high = self._follower_at(now)
        middle = limits.clip((low + high) / 2)
        goals = limits.clip(np.where(np.isfinite(wanted.positions), wanted.positions, middle))
        if limits.are_ignored:
            self.is_settled = True
            self._remember(now, middle, middle, trajectory := Trajectory(wanted.times, goals))
            return trajectory
        # A pose that is to be held is gone to directly, however long that must take.
        aim = middle if np.ptp(goals, axis=0).any() else goals[0]
        half_speeds = SPEED_SHARE * limits.speeds / 2
        first = max(_FIRST_POINT, (np.maximum(aim - low, high - aim) / half_speeds).max())
        self.is_settled |= bool(first <= 1.01 * _FIRST_POINT)
        times = np.array([first, *wanted.times])
        times = np.maximum(times, first + _CLOSEST_POINTS * np.arange(len(times)))

        reach = half_speeds * first
        path = np.array([2 * goals[0] - goals[1], *goals])  # drawn back to the present
        goals = limits.clip(_at(times, np.array([0.0, *wanted.times]), path))
        positions = [
            limits.clip(goals[0].clip(high - reach, low + reach)) if aim is middle else aim
        ]
        for goal, seconds in zip(goals[1:], np.diff(times).tolist(), strict=True):
            positions.append(limits.towards(positions[-1], goal, seconds))
        self._remember(now, low, high, trajectory := Trajectory(times, np.array(positions)))
        return trajectory

    def _remember(self, now: float, low: Floats, high: Floats, trajectory: Trajectory) -> None:
        self._sent_at, self._times, self._other_poses = now, np.array([0.0, *trajectory.times]), []
        self._bounds = np.stack(
            [[low, *trajectory.positions], [high, *trajectory.positions]], axis=1
        )

    def _follower_at(self, now: float) -> tuple[Floats, Floats]:
        elapsed, times = now - self._sent_at, self._times
        early, late = elapsed - JITTER, elapsed + JITTER
        if not 0 <= elapsed <= HORIZON_SECONDS:  # the clock may have jumped, and so says nothing
            early, late = 0.0, times[-1]
        if len(times) > 1:
            late = max(late, times[1])  # on the way to the first point it may be well ahead
        moments = np.array([early, late, *times[(early < times) & (times < late)]])
        bounds = _at(moments, times, self._bounds)
        poses = np.array([*bounds[:, 0], *bounds[:, 1], *self._other_poses])
        return poses.min(axis=0), poses.max(axis=0)


def _at(moments: Floats, times: Floats, path: Floats) -> Floats:
    """On straight lines between a path's points, and at its ends beyond them."""
    before, share = np.divmod(np.interp(moments, times, np.arange(len(times))), 1)
    start = path[before.astype(int)]
    end = path[np.minimum(before.astype(int) + 1, len(times) - 1)]
    return start + share.reshape(-1, *[1] * (path.ndim - 1)) * (end - start)
