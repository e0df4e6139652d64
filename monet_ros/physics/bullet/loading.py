"""Gives PyBullet an assembly, by way of a URDF."""

from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import Assembly
from monet_ros.bodies.body import Link
from monet_ros.physics.bullet.client import load_urdf, pybullet
from monet_ros.physics.bullet.urdf_parts import add_origin, add_shape
from monet_ros.physics.markup import numbers

BASE = -1

_FLAGS = (
    pybullet.URDF_USE_INERTIA_FROM_FILE
    | pybullet.URDF_USE_IMPLICIT_CYLINDER
    | pybullet.URDF_USE_SELF_COLLISION
)
_GROUND_BIT, _TRUNK_BIT, _FIRST_LEG_BIT = 1, 2, 4


class LoadedAssembly:
    """PyBullet's base is the trunk's centre of mass, along its principal axes."""

    def __init__(self, client: int, assembly: Assembly) -> None:
        urdf = _Urdf(assembly)
        text = tostring(urdf.root, encoding="unicode")
        self.id, joints, _ = load_urdf(client, text, urdf.meshes, flags=_FLAGS)
        self.links = {part.number: joints[f"hinge{part.number}"] for part in assembly.parts}
        """PyBullet's index for each part."""
        self.center = np.array(assembly.trunk.center)
        self.principal_axes = Rotation.from_matrix(_principal(assembly.trunk.inertia)[1])
        # Alone, because a call that sets these goes to the base, whichever link it names.
        pybullet.changeDynamics(
            self.id, BASE, linearDamping=0.0, angularDamping=0.0, physicsClientId=client
        )
        legs = {part.number: part.leg for part in assembly.parts}
        for number, index in [(None, BASE), *self.links.items()]:
            # Its URDF reader drops an inertia that no solid has, as one with armature may be.
            pybullet.changeDynamics(
                self.id,
                index,
                localInertiaDiagonal=urdf.moments[number],
                lateralFriction=1.0,  # it multiplies this by the ground's
                physicsClientId=client,
            )
            leg = None if number is None else legs[number]
            own = _TRUNK_BIT if leg is None else _FIRST_LEG_BIT << leg
            touches = _GROUND_BIT if leg is None else ~(own | _TRUNK_BIT)
            pybullet.setCollisionFilterGroupMask(self.id, index, own, touches, client)


def collide_as_ground(client: int, body: int) -> None:
    pybullet.setCollisionFilterGroupMask(body, BASE, _GROUND_BIT, ~_GROUND_BIT, client)


class _Urdf:
    """Its angles are from the standing pose."""

    def __init__(self, assembly: Assembly) -> None:
        self.root = Element("robot", name="robot")
        self.meshes: dict[str, str] = {}
        self.moments: dict[int | None, list[float]] = {}
        self._add_link(None, assembly.trunk, np.array(assembly.trunk.inertia))
        for part in assembly.parts:
            hinge, is_free = part.hinge, part.locked_at is None
            kind = "fixed" if not is_free else "prismatic" if part.slides else "revolute"
            joint = SubElement(self.root, "joint", name=f"hinge{part.number}", type=kind)
            SubElement(joint, "parent", link=f"link{part.parent}")
            SubElement(joint, "child", link=f"link{part.number}")
            position, turn = part.placement(assembly.idle[part.number])
            add_origin(joint, position, Rotation.from_rotvec(turn))
            SubElement(joint, "axis", xyz=numbers(hinge.axis))
            lower, upper = (numbers([angle - hinge.stand]) for angle in (hinge.lower, hinge.upper))
            SubElement(joint, "limit", lower=lower, upper=upper, effort="0", velocity="0")
            armature = is_free * hinge.servo.armature * np.outer(hinge.axis, hinge.axis)
            self._add_link(part.number, hinge.link, armature + hinge.link.inertia)

    def _add_link(self, number: int | None, link: Link, inertia: Floats) -> None:
        element = SubElement(self.root, "link", name=f"link{number}")
        moments, axes = _principal(inertia)
        self.moments[number] = moments.tolist()
        inertial = SubElement(element, "inertial")
        add_origin(inertial, link.center, Rotation.from_matrix(axes))
        SubElement(inertial, "mass", value=numbers([link.mass]))
        SubElement(inertial, "inertia", ixx="1", iyy="1", izz="1", ixy="0", ixz="0", iyz="0")
        for shape in link.shapes:
            add_shape(SubElement(element, "collision"), shape, self.meshes)


def _principal(inertia: object) -> tuple[Floats, Floats]:
    moments, axes = np.linalg.eigh(np.array(inertia, dtype=float))
    return moments.clip(min=1e-12), axes * np.sign(np.linalg.det(axes))
