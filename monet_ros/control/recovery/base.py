"""What the control loop asks of a way to cope with damage that nobody reports."""

from typing import NamedTuple

from monet_ros.arrays import Floats
from monet_ros.control.adaptation.selection import Selection
from monet_ros.control.adaptation.trials.base import Trials
from monet_ros.control.command import GaitCommand
from monet_ros.control.estimation.odometry import Odometry
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.health import Health
from monet_ros.control.sensing.readings import USUAL_ANGLE_NOISE
from monet_ros.control.state_machine import ControlState
from monet_ros.control.watching import Watched
from monet_ros.errors import InputError

BODY_CHANGED = "the body or the archive changed"


class RecoverySettings(NamedTuple):
    detects: bool
    searches: bool
    effort: float | None = None
    """Scales what a step may spend on simulating. With None, a worker process does that."""
    angle_noise: float = USUAL_ANGLE_NOISE


class Recovery:
    """This one does nothing: the robot plays whatever is selected."""

    finding: tuple[str, float] | None = None
    """The last since a report, in words, and how sure it is."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection

    @property
    def can_walk(self) -> bool:
        return True

    @property
    def warnings(self) -> list[str]:
        return []

    @property
    def has_found_a_fault(self) -> bool:
        """Since the last report. A payload is none."""
        return False

    @property
    def is_searching(self) -> bool:
        return False

    @property
    def is_requested(self) -> bool:
        """Whether someone asked for the present trials, and so for the robot to walk."""
        return False

    @property
    def gait_speed(self) -> float:
        """How fast the selected gait should go at full pace, where gaits differ in that."""
        return self._selection.trait("speed") or 0.0

    def detect(self, estimate: StateEstimate, state: ControlState, command: GaitCommand) -> None:
        """Judge what the robot did in this state, and under this command."""

    def watch(self, estimate: StateEstimate, watched: Watched, odometry: Odometry) -> None:
        """In place of `detect` and `adapt`, while another controller drives."""

    def adapt(self, estimate: StateEstimate, state: ControlState, command: GaitCommand) -> None:
        """Go on with the search, or with the trials, and select what they find."""

    def follow_selection(self) -> None:
        """Take note of a body that was reported, and of a gait that another chose."""

    def go_on_after_a_fall(self) -> None:
        """The robot has been set upright."""

    def expect(self, times: Floats, targets: Floats) -> None:
        """The servos should aim at these targets (points, joints) at these times."""

    def request_trials(self, most: int, seconds: float, has_imu: bool, has_odom: bool) -> Trials:
        """Begin trials now, in place of any that began by themselves. A 0 is the default."""
        raise InputError("this controller does not adapt")

    def end_trials(self, interruption: str = "") -> None:
        """If there are any. The best gait that they found is kept."""

    def describe(self, health: Health) -> None:
        """Add what it has found, and what it is doing about that."""

    def close(self) -> None:
        self.end_trials(BODY_CHANGED)
