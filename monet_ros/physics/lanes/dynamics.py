"""One step of a robot, by Featherstone's articulated-body algorithm."""

from monet_ros.arrays import Ints
from monet_ros.bodies.body import GRAVITY, MOST_HINGES, MOST_LEGS
from monet_ros.physics.lanes.contacts import pressed, sensed, settled
from monet_ros.physics.lanes.link_contacts import (
    TRUNK,
    LinkContacts,
    LinkMotion,
    pressed_by_ground,
    settle_link,
)
from monet_ros.physics.lanes.model import STEP, LinkModel, Mass, Trunk
from monet_ros.physics.lanes.motors import driven
from monet_ros.physics.lanes.spatial import (
    Inertia,
    SpatialVector,
    Symmetric,
    applied,
    full,
    plus_dyad,
    plus_point,
    power,
    rotated,
    solved,
)
from monet_ros.physics.lanes.stairs import StairProfile, has_stairs, pressed_by_stairs
from monet_ros.simd.compiling import inlined
from monet_ros.simd.lanes import Lanes, LaneTuple, any_lane, splat
from monet_ros.simd.memory import Stack, record_type, stack
from monet_ros.simd.vectors import (
    Matrix,
    Quaternion,
    Vector,
    cross,
    hinged,
    rotation,
    times,
    turned,
    unit,
    zero_vector,
)

ALL_HINGES = MOST_LEGS * MOST_HINGES
ON_STAIRS = 2 * MOST_LEGS
"""Contacts begin with one on the ground for each sphere. From here, each has two on the stairs."""
ALL_CONTACTS = 3 * ON_STAIRS


class TrunkState(LaneTuple):
    """Of the trunk, in the world's axes."""

    position: Vector
    orientation: Quaternion
    velocity: SpatialVector


class HingeState(LaneTuple):
    angle: Lanes
    speed: Lanes
    load: Lanes


class LinkFrame(LaneTuple):
    """Where a link is, and how it would accelerate if no hinge did and the trunk were held up."""

    origin: Vector
    orientation: Quaternion
    axes: Matrix
    velocity: SpatialVector
    turning: Vector
    acceleration: Vector
    """Of its origin."""


class _Link(LaneTuple):
    center: Vector
    inertia: Symmetric
    bias: SpatialVector


class _Response(LaneTuple):
    """A hinge accelerates by `alone`, less the power of `resisting` on its parent's."""

    axis: SpatialVector
    resisting: SpatialVector
    alone: Lanes


_LINK, _RESPONSE = record_type(_Link), record_type(_Response)
_SPATIAL, _MOTION = record_type(SpatialVector), record_type(LinkMotion)


@inlined
def step(  # noqa: C901 (a third of its branches are decided by the compiler)
    pose: TrunkState,
    trunk: Trunk,
    link_models: Stack,
    shins: Stack,
    firsts: Ints,
    joints: Stack,
    contacts: Stack,
    targets: Stack,
    friction: Lanes,
    stairs: StairProfile,
    link_contacts: LinkContacts | None,
) -> TrunkState:
    """Also updates `joints` and `contacts`, of which each leg has its foot's and its knee's.

    Without `link_contacts` nothing else touches, and the compiler leaves their code out.
    """
    links, axes = stack(_LINK, MOST_HINGES), stack(_SPATIAL, MOST_HINGES)
    responses, motions = stack(_RESPONSE, ALL_HINGES), stack(_MOTION, MOST_HINGES)
    base, with_stairs = frame_of(pose), has_stairs(stairs)
    link = _link(base, trunk.mass)
    whole_inertia, whole_bias = _with_link(_no_inertia(), link, trunk.mass), link.bias
    if link_contacts is not None:
        whole_inertia, whole_bias = pressed_by_ground(
            whole_inertia, whole_bias, link_contacts, TRUNK, _motion(base), pose.position,
            trunk.ground_stiffness, friction,
        )  # fmt: skip

    for leg in range(len(firsts) - 1):
        first, end, frame = firsts[leg], firsts[leg + 1], base
        for hinge in range(first, end):
            frame, axes[hinge - first] = next_frame(frame, link_models[hinge], joints[hinge])
            links[hinge - first] = _link(frame, link_models[hinge].mass)
            if link_contacts is not None:
                motions[hinge - first] = _motion(frame)

        inertia, bias = _no_inertia(), SpatialVector(zero_vector(), zero_vector())
        shin = shins[leg]
        for index in range(2 * leg, 2 * leg + 2):
            center, radius = frame.origin, shin.knee_radius
            if index == 2 * leg:
                center, radius = center + times(frame.axes, shin.foot), shin.foot_radius
            last = contacts[index]
            contacts[index] = contact = sensed(
                last, center, radius, pose.position, frame.velocity, trunk.ground_stiffness
            )
            if any_lane(contact.yielding > 0.0):
                grip = friction * last.force
                inertia, bias, contact = pressed(
                    inertia, bias, contact, radius, frame.velocity, grip
                )
                contacts[index] = contact
        if with_stairs:
            for index in range(2 * leg, 2 * leg + 2):
                radius = shin.foot_radius if index == 2 * leg else shin.knee_radius
                inertia, bias = pressed_by_stairs(
                    inertia, bias, stairs, contacts, ON_STAIRS + 2 * index, contacts[index].center,
                    radius, pose.position, frame.velocity, trunk.ground_stiffness, friction,
                )  # fmt: skip

        for hinge in range(end - 1, first - 1, -1):
            link_model, joint, link = link_models[hinge], joints[hinge], links[hinge - first]
            inertia, bias = _with_link(inertia, link, link_model.mass), bias + link.bias
            if link_contacts is not None and hinge < end - 1:
                inertia, bias = pressed_by_ground(
                    inertia, bias, link_contacts, hinge, motions[hinge - first], pose.position,
                    trunk.ground_stiffness, friction,
                )  # fmt: skip
            torque, rotor, load = driven(link_model.motor, targets[hinge], joint.angle, joint.speed)
            joints[hinge] = HingeState(joint.angle, joint.speed, load * link_model.is_free)
            axis = axes[hinge - first]
            resisting = applied(inertia, axis)
            lightness = link_model.is_free / (power(axis, resisting) + rotor + 1e-12)
            alone = (torque - power(axis, bias)) * lightness
            responses[hinge] = _Response(axis, resisting * lightness, alone)
            inertia = plus_dyad(inertia, -(resisting * lightness), resisting)
            bias += resisting * alone
        whole_inertia, whole_bias = whole_inertia + inertia, whole_bias + bias

    acceleration = solved(whole_inertia, -whole_bias)
    _accelerate_legs(acceleration, responses, firsts, joints, contacts, with_stairs, link_contacts)
    velocity: Lanes = pose.velocity + acceleration * STEP
    orientation = turned(pose.orientation, velocity.angular * STEP)
    return TrunkState(pose.position + velocity.linear * STEP, orientation, velocity)


@inlined
def frame_of(pose: TrunkState) -> LinkFrame:
    still, axes = zero_vector(), rotation(pose.orientation)
    return LinkFrame(still, pose.orientation, axes, pose.velocity, still, unit(2) * GRAVITY)


@inlined
def next_frame(
    parent: LinkFrame, link_model: LinkModel, joint: HingeState
) -> tuple[LinkFrame, SpatialVector]:
    """A link's frame, and the motion that one rad/s of its hinge gives it."""
    offset, axis = times(parent.axes, link_model.position), times(parent.axes, link_model.axis)
    origin = parent.origin + offset
    motion = SpatialVector(axis, cross(origin, axis))
    orientation = hinged(parent.orientation, link_model.axis, joint.angle - link_model.stand)
    frame = LinkFrame(
        origin,
        orientation,
        rotation(orientation),
        parent.velocity + motion * joint.speed,
        parent.turning + cross(parent.velocity.angular, axis * joint.speed),
        _acceleration_at(parent, offset),
    )
    return frame, motion


@inlined
def _motion(frame: LinkFrame) -> LinkMotion:
    return LinkMotion(frame.origin, frame.axes, frame.velocity)


@inlined
def _acceleration_at(frame: LinkFrame, offset: Vector) -> Vector:
    spin = frame.velocity.angular
    return frame.acceleration + cross(frame.turning, offset) + cross(spin, cross(spin, offset))


@inlined
def _link(frame: LinkFrame, mass: Mass) -> _Link:
    offset, spin = times(frame.axes, mass.center), frame.velocity.angular
    center, inertia = frame.origin + offset, rotated(mass.inertia, frame.axes)
    force = _acceleration_at(frame, offset) * mass.kilograms
    torque = times(full(inertia), frame.turning) + cross(spin, times(full(inertia), spin))
    return _Link(center, inertia, SpatialVector(torque + cross(center, force), force))


@inlined
def _with_link(inertia: Inertia, link: _Link, mass: Mass) -> Inertia:
    spinning = Inertia(inertia.angular + link.inertia, inertia.coupling, inertia.linear)
    return plus_point(spinning, mass.kilograms, link.center)


@inlined
def _no_inertia() -> Inertia:
    zero, row = splat(0.0), zero_vector()
    none = Symmetric(zero, zero, zero, zero, zero, zero)
    return Inertia(none, Matrix(row, row, row), none)


@inlined
def _accelerate_legs(
    of_trunk: SpatialVector,
    responses: Stack,
    firsts: Ints,
    joints: Stack,
    contacts: Stack,
    with_stairs: bool,
    link_contacts: LinkContacts | None,
) -> None:
    if link_contacts is not None:
        settle_link(link_contacts, TRUNK, of_trunk)
    for leg in range(len(firsts) - 1):
        acceleration = of_trunk
        for hinge in range(firsts[leg], firsts[leg + 1]):
            response, joint = responses[hinge], joints[hinge]
            gain = response.alone - power(response.resisting, acceleration)
            acceleration += response.axis * gain
            speed = joint.speed + STEP * gain
            joints[hinge] = HingeState(joint.angle + STEP * speed, speed, joint.load)
            if link_contacts is not None and hinge < firsts[leg + 1] - 1:
                settle_link(link_contacts, hinge, acceleration)
        for index in range(2 * leg, 2 * leg + 2):
            contacts[index] = settled(contacts[index], acceleration)
        if with_stairs:
            for index in range(ON_STAIRS + 4 * leg, ON_STAIRS + 4 * leg + 4):
                contacts[index] = settled(contacts[index], acceleration)
