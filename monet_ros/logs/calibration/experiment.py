"""What a way of recording offers the fit: errors, for any figures that it might try."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.logs.calibration.recording import Segments


class Figures(NamedTuple):
    law: ServoLaw
    delay: float
    mass: float
    """Of the robot, over its model's."""

    @classmethod
    def of_vector(cls, vector: Floats) -> "Figures":
        return cls(ServoLaw(*vector[:-2].reshape(len(ServoLaw._fields), -1)), *vector[-2:].tolist())

    @property
    def vector(self) -> Floats:
        return np.append(self.law, self[1:])


class Errors(NamedTuple):
    """With a row for each set of figures."""

    angles: Floats
    """(rows, segments, samples, hinges): the model's less the robot's. NaN where it cannot say."""
    others: Floats
    """(rows, some), in units of their standard deviations."""


class Experiment(ABC):
    segment_seconds: float
    most_segments: int
    steps_a_sample: int
    most_independent: float
    """Of one joint's errors. A model's own faults repeat, and do not average out."""
    has_true_errors: bool
    """Whether they are those of a replay, which one figure can shrink in place of another."""

    def __init__(self, recording: Segments) -> None:
        self.recording = recording

    @abstractmethod
    def errors(self, tried: list[Figures]) -> Errors: ...

    def focus(self, figures: Figures) -> None:  # noqa: B027
        """Choose again which samples count, by these better figures."""

    def rms_error(self, figures: Figures) -> float:
        errors = self.errors([figures]).angles
        known = errors[np.isfinite(errors)]
        return float(np.sqrt(np.mean(known**2))) if known.size else np.nan
