"""Gets a fallen robot up once that is asked for, and once nobody is holding it."""

import math

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.estimation.stillness import Stillness
from monet_ros.control.playback.base import Playback
from monet_ros.gaits.get_up.sequence import LAST_TRY_SECONDS, GetUpSequence
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import HORIZON_SECONDS, Trajectory, point_times

_STILL_TO_BEGIN, _STILL_TO_GO_ON = 0.7, 0.15  # seconds

_IS_HELD = "it does not get up while it is moved, as someone may be holding it; put it down"
_WAS_HELD = "it did not get up, as it never lay still; put it down, and ask again"
_GAVE_UP = "it could not get up, and has given up; set it upright, or ask again"
_NO_MOTIONS = (
    "it cannot get up, as its archive has no motion that rolls it over; set it upright. "
    "`monet info` says whether any was searched for"
)


class GettingUp:
    """While it is `under_way`, it is the gate's source."""

    def __init__(self) -> None:
        self._warning = ""
        self.has_got_up = False
        self._sequence: GetUpSequence | None = None
        self._stillness = Stillness()
        self._waited: float | None = None  # since it was asked
        self._since_giving_up = math.inf

    @property
    def warnings(self) -> list[str]:
        return [self._warning] * bool(self._warning)

    @property
    def is_under_way(self) -> bool:
        return self._sequence is not None

    @property
    def lies_where_it_gave_up(self) -> bool:
        return self._stillness.seconds >= self._since_giving_up

    def request(self) -> None:
        if not self._sequence and self._waited is None:
            self._waited, self._since_giving_up, self._warning = 0.0, math.inf, ""

    def cancel(self) -> None:
        self._sequence, self._waited, self._since_giving_up, self._warning = (
            None,
            None,
            math.inf,
            "",
        )
        self._stillness.seconds, self.has_got_up = 0.0, False

    def update(self, estimate: StateEstimate, playback: Playback) -> None:
        """In each step of a robot that has fallen. It leaves `playback` at its own targets."""
        seconds, up = min(estimate.seconds, HORIZON_SECONDS), estimate.attitude.up
        self._stillness.update(estimate)
        self._since_giving_up += estimate.seconds
        self.has_got_up = False
        if self._waited is not None and playback.targets is not None:
            self._wait(seconds, playback)
        if not (sequence := self._sequence):
            return
        sequence.advance(seconds, up, self._stillness.seconds >= _STILL_TO_GO_ON)
        assert playback.targets is not None
        self._playback, self.limits = playback, playback.limits
        self.targets: Floats = self._towards(playback.targets, seconds, 0.0)
        playback.start(self.targets)
        if sequence.is_over:
            self._sequence, self.has_got_up = None, sequence.is_up
            if sequence.has_given_up:
                self._since_giving_up = 0.0
                self._warning = _GAVE_UP if sequence.can_roll_over else _NO_MOTIONS

    def trajectory(self) -> Trajectory:
        times, poses = point_times(TICK_SECONDS), [self.targets]
        for ahead in times.tolist():
            poses.append(self._towards(poses[-1], times[0], ahead))
        return Trajectory(times, np.array(poses[1:]))

    def _wait(self, seconds: float, playback: Playback) -> None:
        assert self._waited is not None
        self._waited += seconds
        if self._stillness.seconds >= _STILL_TO_BEGIN:
            self._sequence, self._waited, self._warning = playback.get_up_sequence(), None, ""
        elif self._waited > LAST_TRY_SECONDS:
            self._waited, self._warning = None, _WAS_HELD
        elif self._waited > 2 * _STILL_TO_BEGIN:
            self._warning = _IS_HELD

    def _towards(self, pose: Floats, seconds: float, ahead: float) -> Floats:
        assert self._sequence is not None
        goal = self._playback.whole_pose(self._sequence.targets(ahead))
        return self.limits.towards(pose, goal, seconds)
