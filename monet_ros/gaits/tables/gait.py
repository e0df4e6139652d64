"""A periodic gait: what a solution's genes stand for."""

from dataclasses import dataclass, replace

import numpy as np

from monet_ros.arrays import Floats, Mask


@dataclass(frozen=True)
class Gait:
    """Joint targets over one period. Leading axes, where there are any, make it a batch."""

    targets: Floats
    """(..., samples, joints), in radians."""
    period: Floats
    """(...), in seconds."""
    absent: Mask
    """(..., joints): those that the body lacks. They are held at 0."""
    limits: Floats | None = None
    """(3, joints): the lowest angle, the highest and the top speed, if the body has its own."""

    @classmethod
    def of(cls, targets: Floats, period: Floats | float) -> "Gait":
        """A gait for a whole body."""
        absent = np.zeros_like(targets[..., 0, :], dtype=bool)
        return cls(targets, np.broadcast_to(period, targets.shape[:-2]), absent)

    def without(self, absent: Mask) -> "Gait":
        """The same gait on a body that lacks some joints."""
        targets = np.where(absent[..., None, :], 0.0, self.targets)
        return replace(self, targets=targets, absent=np.broadcast_to(absent, self.absent.shape))

    def at(self, phase: Floats) -> Floats:
        """The targets (..., joints) at a share of the period, interpolated between samples."""
        samples, joints = self.targets.shape[-2:]
        before, share = np.divmod(np.reshape(phase, -1) * samples, 1)
        tables = self.targets.reshape(-1, samples, joints)
        gaits, sample = np.arange(len(tables)), before.astype(int)
        first, second = tables[gaits, sample % samples], tables[gaits, (sample + 1) % samples]
        return (first + share[:, None] * (second - first)).reshape(self.absent.shape)
