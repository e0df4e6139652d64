"""What Nav2 must know of a robot: its outline, and how fast it can go."""

from typing import NamedTuple

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.bodies.design import Design
from monet_ros.control.command import TopSpeeds
from monet_ros.control.walker import Walker
from monet_ros.errors import InputError

_STRIDE_MARGIN = 0.2  # in units of leg length: how far feet reach beyond where they stand
_SPEEDING_UP_SECONDS = 0.6


class Mobility(NamedTuple):
    footprint: list[list[float]]
    """The corners of a rectangle, in the root link's frame."""
    radius: float
    speeds: TopSpeeds
    acceleration: float
    step: float
    """The height of what it walks over, and so of what is no obstacle."""


def mobility_of(archive: Archive) -> Mobility:
    if not archive.has_legged_robot:
        raise InputError("--nav2 is for the archive of a `legged` robot")
    design = Design.from_description(archive.robot)
    body = design.nominal
    if abs(body.root_orientation[3]) < 0.999:
        raise InputError(
            "Nav2 needs a root link with x ahead and z up, and this robot's is turned. Give its "
            "URDF such a root, and optimise again with --start-from"
        )
    reached = [
        np.cumsum([*(h.position for h in leg.hinges), leg.foot], axis=0) for leg in body.legs
    ]
    points = (np.vstack([*reached, body.belly]) - body.root_position)[:, :2]
    margin = _STRIDE_MARGIN * body.leg_length
    (back, right), (front, left) = np.round(
        [points.min(0) - margin, points.max(0) + margin], 3
    ).tolist()
    corners = [[front, left], [front, right], [back, right], [back, left]]
    speeds = TopSpeeds(*(round(speed, 2) for speed in Walker(archive, adapt=False).top_speeds))
    return Mobility(
        corners,
        round(float(np.linalg.norm(corners, axis=1).max()), 3),
        speeds,
        round(speeds.forward / _SPEEDING_UP_SECONDS, 2),
        round(design.terrain.step / 2 if design.terrain else 0.1 * body.leg_length, 3),
    )
