"""The poses in which a body rests: standing, and with its legs tucked in and its trunk down."""

import numpy as np

from monet_ros.bodies.assembly import corners_of
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.gaits.feet.genes import gene_count
from monet_ros.gaits.feet.player import FeetPlayer
from monet_ros.gaits.get_up.sequence import RestPoses

_SOLE_CLEARANCE = 0.02  # in units of leg length
_STRETCH = 0.8  # of the way from the tuck to the stand, and beyond that


def rest_poses(body: Body, faults: Faults) -> RestPoses:
    """A row for each row of `faults`. The stand is that of a plain trot."""
    count = len(faults.lost)
    bodies = Skeleton.of(body).rows(np.zeros(count, dtype=int))
    player = FeetPlayer(bodies, faults, np.full((count, gene_count(len(body.legs))), 0.5), 1.0)
    tuck, stretch = player.sitting(sole_height(body)), player.stand.copy()
    stretch[:, body.lasts] += _STRETCH * (stretch - tuck)[:, body.lasts]
    limits = np.array([(hinge.lower, hinge.upper) for hinge in body.hinges]).T
    return RestPoses(tuck, player.stand, stretch.clip(*limits))


def sole_height(body: Body) -> float:
    """Of a robot that sits: just above the higher end of its belly, which a chin may hang below."""
    centers, radii = corners_of(body.trunk.shapes)
    lowest = centers[:, 2] - radii
    underside = max(lowest[sign * centers[:, 0] >= 0].min() for sign in (1, -1))
    return float(underside) + _SOLE_CLEARANCE * body.leg_length
