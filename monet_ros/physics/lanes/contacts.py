"""A sphere on the ground: a stiff spring and dampers, taken at the end of the step.

A force that falls with the coming velocity acts on its link as extra inertia would. So contacts
are terms of the one pass over the links, and need no solver.
"""

from monet_ros.physics.lanes.model import STEP
from monet_ros.physics.lanes.spatial import Inertia, Spatial, plus_dyad, plus_point, power
from monet_ros.physics.lanes.terrain import Plane
from monet_ros.simd.compiling import inlined
from monet_ros.simd.lanes import Lanes, LaneTuple, maximum, minimum, select, splat
from monet_ros.simd.vectors import Vector, cross, dot, norm

_LAG = STEP + 0.004  # the damping, over the stiffness: one step for being implicit, and its own
_MOST_GRIP = 20.0  # the sideways damping of a foot that sticks, over the normal one
_CREEP = 1e-4  # m/s


class Contact(LaneTuple):
    plane: Plane
    """Of the ground nearby. It is looked up once a tick."""
    center: Vector
    """From the trunk's origin."""
    direction: Spatial
    """Of the normal force."""
    force: Lanes
    """Along the normal: in the last step, or during a step, before the link has accelerated."""
    yielding: Lanes
    """By how much acceleration along the normal lessens that force. 0 where nothing touches."""


@inlined
def sensed(
    last: Contact, center: Vector, radius: Lanes, origin: Vector, link: Spatial, stiffness: Lanes
) -> Contact:
    """For a sphere on a link that moves so, with the trunk's origin at `origin`."""
    normal = last.plane.normal
    direction = Spatial(cross(center, normal), normal)
    depth = last.plane.offset + radius - dot(center + origin, normal)
    rising = power(direction, link)
    force = stiffness * (depth - _LAG * rising)
    touches = (last.force > 0.0) | ((force > 0.0) & (depth > STEP * rising))
    yielding = select(touches, STEP * _LAG * stiffness, 0.0)
    return Contact(last.plane, center, direction, select(touches, force, 0.0), yielding)


@inlined
def pressed(
    inertia: Inertia, bias: Spatial, contact: Contact, radius: Lanes, link: Spatial, grip: Lanes
) -> tuple[Inertia, Spatial]:
    """A link's inertia and bias with the contact's. `grip` is the most that friction can give."""
    normal = contact.plane.normal
    point = contact.center - normal * radius
    velocity = link.linear + cross(link.angular, point)
    slip = velocity - normal * dot(velocity, normal)
    sideways = minimum(STEP * grip / maximum(norm(slip), _CREEP), _MOST_GRIP * contact.yielding)
    force = normal * contact.force - slip * (sideways * (1 / STEP))
    inertia = plus_point(inertia, sideways, point)
    inertia = plus_dyad(
        inertia, contact.direction * (contact.yielding - sideways), contact.direction
    )
    return inertia, bias - Spatial(cross(point, force), force)


@inlined
def settled(contact: Contact, acceleration: Spatial) -> Contact:
    """With the force that it did give. One that pulled lets go in the next step."""
    force = maximum(contact.force - contact.yielding * power(contact.direction, acceleration), 0.0)
    return Contact(contact.plane, contact.center, contact.direction, force, contact.yielding)


@inlined
def over(contact: Contact, plane: Plane) -> Contact:
    return Contact(plane, contact.center, contact.direction, contact.force, contact.yielding)


@inlined
def in_the_air(plane: Plane, center: Vector) -> Contact:
    return Contact(plane, center, Spatial(center, center), splat(0.0), splat(0.0))
