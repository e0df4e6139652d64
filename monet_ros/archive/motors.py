"""What a robot's motors must be set to, and what its gaits ask of them."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats


class Needs(NamedTuple):
    """Arrays (gaits, joints). NaN for an empty node, and for a joint that is held still."""

    peak_torque: Floats
    rms_torque: Floats
    """What heats a motor, and so after its back-EMF."""
    peak_speed: Floats


class Motors(NamedTuple):
    """The settings with which the gaits were scored: a value for each joint."""

    joints: tuple[str, ...]
    stiffness: Floats
    damping: Floats
    torque_limit: Floats
    speed_limit: Floats

    @property
    def need_names(self) -> tuple[str, ...]:
        """Of the traits as which `Needs` pass through a search."""
        return tuple(f"{joint}.{need}" for need in Needs._fields for joint in self.joints)

    def needs(self, traits: Floats) -> Needs:
        """From traits that end with `need_names`."""
        return Needs(*np.hsplit(traits[:, -len(self.need_names) :], len(Needs._fields)))
