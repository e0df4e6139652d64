"""What playing an archive's gaits takes, whichever kind they are."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

from monet_ros.arrays import Floats
from monet_ros.control.senses import Imu
from monet_ros.gaits.tables.player import Window


class Motion(NamedTuple):
    pace: float = 0.0
    """The share of the gait's full speed, from -1 to 1."""
    turn_rate: float = 0.0
    side_pace: float = 0.0
    """To the left."""


STAND = Motion()
FULL_AHEAD = Motion(pace=1.0)


class Playback(ABC):
    """It has no clock, and no targets before `start`. Arrays follow `joint_names`."""

    joint_names: list[str]
    rest: Floats
    """Where a joint is taken to start, if it was not measured."""
    fall_angle: float
    steers: bool
    full_speed: float | None = None
    """m/s, where all gaits are made for one speed."""

    def measured(self, angles: Mapping[str, float]) -> Floats:
        pose = self.rest.copy()
        for index, name in enumerate(self.joint_names):
            pose[index] = angles.get(name, pose[index])
        return pose

    def named(self, angles: Floats) -> dict[str, float]:
        return dict(zip(self.joint_names, angles.tolist(), strict=True))

    def check(self, task: Mapping[str, float]) -> None:  # noqa: B027
        """Refuse a body that cannot be built."""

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

    @abstractmethod
    def start(self, pose: Floats) -> None: ...

    @abstractmethod
    def play(self, solution: Floats, task: Mapping[str, float]) -> None:
        """Switch gaits, or bodies. What is playing already goes on unbroken."""

    @abstractmethod
    def drive(self, motion: Motion) -> None: ...

    @abstractmethod
    def hold(self) -> None:
        """Freeze in the present pose until driven again."""

    @abstractmethod
    def advance(self, seconds: float, imu: Imu) -> None: ...

    @abstractmethod
    def window(self) -> Window:
        """What will be played if nothing changes. Looking ahead moves nothing."""

    @abstractmethod
    def tilt(self, imu: Imu) -> float | None:
        """Of the trunk, as `fall_angle` measures it."""
