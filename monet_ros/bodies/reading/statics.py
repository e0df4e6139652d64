"""Where a standing body's parts are, and what its weight asks of its hinges."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY, Body, Leg


def origins_of(leg: Leg) -> Floats:
    """Of its hinges, in the trunk's frame."""
    return np.cumsum([hinge.position for hinge in leg.hinges], axis=0)


def center_of_mass(body: Body) -> Floats:
    moment = (body.trunk.mass + body.payload) * np.array(body.trunk.center)
    for leg in body.legs:
        for hinge, origin in zip(leg.hinges, origins_of(leg), strict=True):
            moment += hinge.link.mass * (origin + hinge.link.center)
    return moment / body.mass


def standing_torques(body: Body) -> Floats:
    """At each hinge, with the weight shared evenly among the feet."""
    force, torques = np.array([0, 0, body.mass * GRAVITY / len(body.legs)]), []
    for leg in body.legs:
        origins = origins_of(leg)
        centers = origins + np.array([hinge.link.center for hinge in leg.hinges])
        weights = np.outer([hinge.link.mass for hinge in leg.hinges], [0, 0, -GRAVITY])
        for n, hinge in enumerate(leg.hinges):
            own = np.cross(centers[n:] - origins[n], weights[n:]).sum(axis=0)
            torques.append(abs((np.cross(leg.tip - origins[n], force) + own) @ hinge.axis))
    return np.array(torques)
