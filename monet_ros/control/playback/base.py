"""What playing an archive's gaits takes, whichever kind they are."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import Orientation
from monet_ros.bodies.reading.tree import Tree
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.control.command import STAND, GaitCommand, Posture, TopSpeeds
from monet_ros.control.estimation.attitude import Attitude
from monet_ros.control.estimation.odometry import Odometer
from monet_ros.control.estimation.root_odometry import RootPose
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.health import Health
from monet_ros.control.safety.limits import Limits
from monet_ros.control.watching import Watched
from monet_ros.errors import InputError
from monet_ros.gaits.get_up.sequence import GetUpSequence
from monet_ros.gaits.trajectory import Trajectory


class Playback(ABC):
    """It has no clock, and no targets before `start`. Arrays follow `joint_names`."""

    joint_names: list[str]
    moved_joints: int
    """How many of them, from the first, gaits move."""
    limits: Limits
    absent: Mask
    """Both are of the present body."""
    trajectory_period = 0.025
    """Seconds from one trajectory to the next. The gate takes 10 ms of a joint's top speed from
    each, so at the loop's own rate a Go2 would walk 7% slower.
    """
    rest: Floats
    """Where a joint is taken to start, if it was not measured."""
    root_orientation: Orientation = (0.0, 0.0, 0.0, 1.0)
    """Of the URDF's root link, in the trunk's frame."""
    fall_angle: float
    steers: bool
    full_speed: float | None = None
    """m/s, where all gaits are made for one speed."""
    servo_law: ServoLaw | None = None
    """Of every joint, where the robot's servos are known. Only such a robot can sit, get up, hold
    a posture or spare a motor.
    """

    def named(self, angles: Floats) -> dict[str, float]:
        return dict(zip(self.joint_names, angles.tolist(), strict=True))

    def check_body(self, task: Mapping[str, float]) -> None:  # noqa: B027
        """Refuse a body that cannot be built."""

    def delay(self, usual: float) -> float:
        """Seconds that a target waits: what the robot's config declares, if it does."""
        return usual

    def new_odometer(self) -> Odometer:
        return Odometer()

    def twist_of(self, command: GaitCommand, gait_speed: float) -> Floats:
        """m/s ahead, m/s to the left and rad/s that it makes for under this command."""
        return self.is_walking * np.array([command.pace * gait_speed, 0.0, command.turn_rate])

    def sense(self, estimate: StateEstimate) -> Attitude:
        """Take a step's readings, whether or not it moves. It returns the attitude to walk by."""
        return estimate.attitude

    def describe(self, health: Health) -> None:  # noqa: B027
        """Add what holds it back."""

    def take_archive_of(self, newer: "Playback") -> None:  # noqa: B027
        """Go on without a pause, with what else another archive of the same robot has learnt."""

    def moves_for(self, command: GaitCommand) -> bool:
        return command != STAND

    def sit(self, sits: bool) -> None:  # noqa: B027
        """Lower the trunk to the ground, or rise again, where the gaits know how."""

    def set_posture(self, posture: Posture) -> None:
        raise NotImplementedError

    def get_up_sequence(self) -> GetUpSequence:
        """From the present targets, for the present body."""
        raise NotImplementedError

    def join_in(self, watched: Watched, twist: Floats) -> None:  # noqa: B027
        """Go on from another controller's stride, if the gaits can, and not by way of a stand."""

    def whole_pose(self, of_hinges: Floats) -> Floats:
        """With the joints that gaits do not move."""
        return np.append(of_hinges, self.rest[self.moved_joints :])

    def legs_bear_weight(self, angles: Floats) -> bool:
        """Whether these angles, against the targets, show that. False where nothing could."""
        return False

    @cached_property
    def root_pose(self) -> RootPose:
        return RootPose(
            self._tree.root if self._tree else "base_link", (0, 0, 0), self.root_orientation
        )

    def link_axes(self) -> dict[str, Floats | None]:
        """Each link's axes in the root link's frame; None for one that gaits move."""
        if (tree := self._tree) is None:
            return {}
        return tree.link_axes(self.named(self.rest), self.joint_names[: self.moved_joints])

    def dimensions(self) -> list[float]:
        """Figures that tell this robot from another whose joints have the same names."""
        joints = self._tree.joints if self._tree else {}
        moved = (joints[name] for name in self.joint_names[: self.moved_joints] if name in joints)
        return [float(np.linalg.norm(joint.origin[:3, 3])) for joint in moved]

    @property
    @abstractmethod
    def targets(self) -> Floats | None:
        """Where the joints should be now."""

    @property
    @abstractmethod
    def stand(self) -> Floats:
        """The pose in which the present body stands."""

    @property
    @abstractmethod
    def is_walking(self) -> bool: ...

    @property
    @abstractmethod
    def is_rising(self) -> bool:
        """Whether it has yet to bring the robot from where it started to its stand."""

    @abstractmethod
    def top_speeds(self, gait_speed: float) -> TopSpeeds:
        """For a gait that made `gait_speed` when it was scored at full pace."""

    @abstractmethod
    def urdf(self) -> str:
        """Of the nominal body."""

    @abstractmethod
    def start(self, pose: Floats) -> None:
        """Once driven it rises from there, gently, and only then sets off."""

    @abstractmethod
    def play(self, solution: Floats, task: Mapping[str, float]) -> None:
        """Switch gaits, or bodies. What is playing already goes on unbroken."""

    @abstractmethod
    def check_gait(self, solution: Floats, task: Mapping[str, float]) -> None:
        """Refuse what `play` would, and change nothing."""

    @abstractmethod
    def drive(self, command: GaitCommand) -> None: ...

    @abstractmethod
    def hold(self) -> None:
        """Freeze in the present pose until driven again."""

    @abstractmethod
    def advance(self, seconds: float, attitude: Attitude) -> None: ...

    @abstractmethod
    def trajectory(self) -> Trajectory:
        """What will be played if nothing changes. Looking ahead moves nothing."""

    @cached_property
    def _tree(self) -> Tree | None:
        try:
            return Tree(self.urdf())
        except InputError:  # PyBullet takes more than we do, and older archives rely on it
            return None
