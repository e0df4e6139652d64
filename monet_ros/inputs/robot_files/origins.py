"""Puts every <origin> as roll, pitch and yaw, and finds the attributes that nothing would read."""

from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.errors import InputError, closest_name
from monet_ros.physics.markup import roll_pitch_yaw_of

_QUATERNION = "quat_xyzw"  # of URDF 1.1
_KNOWN = {
    "origin": ("xyz", "rpy"),
    "limit": ("lower", "upper", "effort", "velocity"),
    "axis": ("xyz",),
}


def convert_quaternions(robot: Element) -> None:
    for origin in robot.iter("origin"):
        if (text := origin.attrib.pop(_QUATERNION, None)) is None:
            continue
        if "rpy" in origin.attrib:
            raise InputError(f"an <origin> has both rpy and {_QUATERNION}; keep one")
        try:
            quaternion = np.array(text.split(), dtype=float)
            if not np.isfinite(quaternion).all():
                raise ValueError
            angles = roll_pitch_yaw_of(Rotation.from_quat(quaternion))
        except ValueError:
            raise InputError(
                f"{_QUATERNION} is {text!r:.60}; give four numbers, not all 0"
            ) from None
        origin.set("rpy", " ".join(map(repr, angles.tolist())))


def unread_attributes(robot: Element) -> set[str]:
    """Any of an <origin>, and those of other tags that look like a slip of the pen."""
    return {
        f"{key:.40} of <{tag.tag}>"
        for tag in robot.iter()
        for key in (tag.attrib.keys() - _KNOWN[tag.tag] if tag.tag in _KNOWN else ())
        if tag.tag == "origin"
        or closest_name(key, _KNOWN[tag.tag] - tag.attrib.keys(), cutoff=0.75)
    }
