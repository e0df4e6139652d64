"""What a log holds, whichever kind of file it is."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from monet_ros.control.sensing.readings import Imu
from monet_ros.errors import InputError

LARGEST_ANGLE = 20.0
"""Past this many radians, a number is in degrees or in a servo's own counts."""


class Entry(NamedTuple):
    """What came at one moment. Any part may be empty."""

    time: float
    """Seconds since the log began."""
    targets: Mapping[str, float]
    angles: Mapping[str, float]
    imu: Imu = Imu()


class RobotLog(ABC):
    path: Path
    commanded: set[str]
    measured: set[str]
    """Both are among the joints that were asked for."""
    has_imu: bool
    imu_frame = ""

    @abstractmethod
    def entries(self, spacing: float = 0.0) -> Iterator[Entry]:
        """In order of time, and never all in memory. Readings nearer than `spacing` may go."""

    def lacks(self, joints: Sequence[str]) -> list[str]:
        """In words, as in "targets of knee"."""
        absent = {
            "targets": [name for name in joints if name not in self.commanded],
            "angles": [name for name in joints if name not in self.measured],
        }
        return [f"{what} of {', '.join(names)}" for what, names in absent.items() if names]


def check_radians(what: str, value: float) -> None:
    if abs(value) > LARGEST_ANGLE:
        raise InputError(f"{what} is {value:g}, which cannot be radians. Is it in degrees?")
