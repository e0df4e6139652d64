"""Gives a URDF the masses that its robot was scored with, where the file's were put right."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Link
from monet_ros.bodies.design import Design
from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bodies.reading.masses import NEGLIGIBLE_SHARE, LumpedMass
from monet_ros.bodies.reading.tree import Tree
from monet_ros.physics.markup import numbers

_MOMENTS = {f"i{'xyz'[i]}{'xyz'[j]}": (i, j) for i in range(3) for j in range(i, 3)}


def scored_urdf(design: Design) -> str:
    """Of links that move as one, the first gets all of their mass. Sound ones stay as they are."""
    urdf, body = design.urdf({}), design.nominal
    robot, tree, root = parse_xml(urdf, "the robot's URDF"), Tree(urdf), np.eye(4)
    root[:3, :3] = Rotation.from_quat(body.root_orientation).as_matrix()
    root[:3, 3] = body.root_position
    poses, hinges = tree.poses(design.layout.stand, root), [hinge.name for hinge in body.hinges]
    tags = {tag.get("name", ""): tag for tag in robot.findall("link")}
    parts = [(tree.root, body.trunk, np.zeros(3))]
    for hinge in body.hinges:
        child = tree.joints[hinge.name].child
        parts.append((child, hinge.link, poses[child][:3, 3]))
    for first, link, origin in parts:
        names = tree.carried(first, hinges)
        filed = LumpedMass.of(first, [tree.links[name] for name in names], poses, np.zeros((2, 3)))
        if not _are_alike(filed, link):
            _replace(tags, tree, names, link, origin, poses[link.name])
    return tostring(robot, encoding="unicode")


def _are_alike(filed: LumpedMass, link: Link) -> bool:
    return bool(
        np.isclose(filed.mass, link.mass, rtol=1e-4)
        and np.allclose(filed.inertia, link.inertia, atol=1e-4 * np.trace(link.inertia))
    )


def _replace(
    tags: Mapping[str, Element],
    tree: Tree,
    names: list[str],
    link: Link,
    origin: Floats,
    pose: Floats,
) -> None:
    """A link on a joint that is held still keeps a trace, as simulators drop one with none."""
    for name in names:
        tags[name][:] = [child for child in tags[name] if child.tag != "inertial"]
        if name not in (names[0], link.name) and tree.above.get(name) in tree.movable:
            least = NEGLIGIBLE_SHARE * np.trace(link.inertia) * np.eye(3)
            _add_inertial(tags[name], NEGLIGIBLE_SHARE * link.mass, np.zeros(3), least)
    axes, center = pose[:3, :3], origin + link.center - pose[:3, 3]
    _add_inertial(tags[link.name], link.mass, axes.T @ center, axes.T @ link.inertia @ axes)


def _add_inertial(tag: Element, mass: float, center: Floats, inertia: Floats) -> None:
    inertial = SubElement(tag, "inertial")
    SubElement(inertial, "origin", xyz=numbers(center))
    SubElement(inertial, "mass", value=numbers([mass]))
    SubElement(inertial, "inertia", {name: numbers([inertia[at]]) for name, at in _MOMENTS.items()})
