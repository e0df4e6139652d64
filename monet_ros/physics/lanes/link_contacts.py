"""Lets the trunk, hips and thighs lie on the ground. Walks are compiled without any of this."""

from monet_ros.bodies.body import MOST_HINGES, MOST_LEGS
from monet_ros.physics.lanes.contacts import pressed, sensed, settled
from monet_ros.physics.lanes.spatial import Inertia, SpatialVector
from monet_ros.simd.compiling import inlined
from monet_ros.simd.lanes import Lanes, LaneTuple, any_lane
from monet_ros.simd.memory import Stack
from monet_ros.simd.vectors import Matrix, Vector, times

SPHERES_OF_TRUNK, SPHERES_A_LINK = 10, 4
ALL_SPHERES = SPHERES_OF_TRUNK + SPHERES_A_LINK * MOST_LEGS * MOST_HINGES
TRUNK = -1
"""In place of a hinge's number."""

LinkContacts = tuple[Stack, Stack]
"""Each `Sphere`, and its `Contact`: the trunk's, and then those of each hinge's link."""


class Sphere(LaneTuple):
    center: Vector
    """In its link's frame."""
    radius: Lanes


class LinkMotion(LaneTuple):
    origin: Vector
    axes: Matrix
    velocity: SpatialVector


@inlined
def pressed_by_ground(
    inertia: Inertia,
    bias: SpatialVector,
    link_contacts: LinkContacts,
    hinge: int,
    link: LinkMotion,
    position: Vector,
    stiffness: Lanes,
    friction: Lanes,
) -> tuple[Inertia, SpatialVector]:
    """A link's inertia and bias with those of its contacts. `position` is the trunk's."""
    spheres, contacts = link_contacts
    first, end = _spheres_of(hinge)
    for index in range(first, end):
        (offset, radius), last = spheres[index], contacts[index]
        center = link.origin + times(link.axes, offset)
        contact = sensed(last, center, radius, position, link.velocity, stiffness)
        if any_lane(contact.yielding > 0.0):
            grip = friction * last.force
            inertia, bias, contact = pressed(inertia, bias, contact, radius, link.velocity, grip)
        contacts[index] = contact
    return inertia, bias


@inlined
def settle_link(link_contacts: LinkContacts, hinge: int, acceleration: SpatialVector) -> None:
    contacts, (first, end) = link_contacts[1], _spheres_of(hinge)
    for index in range(first, end):
        contacts[index] = settled(contacts[index], acceleration)


@inlined
def _spheres_of(hinge: int) -> tuple[int, int]:
    end = SPHERES_OF_TRUNK + SPHERES_A_LINK * (hinge + 1)
    return 0 if hinge == TRUNK else end - SPHERES_A_LINK, end
