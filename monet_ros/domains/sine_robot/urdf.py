"""A `robot` domain's URDF for each task, made fit for PyBullet."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement

from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.xacro_file import XacroFile, as_text, multiply

ADDED_PARAMETERS = ("payload", "friction")
"""Any robot has these, unless its file declares arguments of the same names."""

DEFAULT_EFFORT, DEFAULT_VELOCITY = 10.0, 7.0

_REAL_SHARE = 0.05  # of the robot's mass
_WEIGHTLESS = 1e-4  # kg
_GYRATION = 0.01  # m; PyBullet needs it only for a link with no shape


@dataclass
class RobotFile:
    """The user's file, and what is put right in each of its expansions."""

    xacro: XacroFile
    limits: dict[str, dict[str, float]] = field(default_factory=dict)
    """Attributes of <limit>, by joint."""
    torque_share: float = 1.0
    undamped: set[str] = field(default_factory=set)
    """The joints whose damping is left out."""
    masses: dict[str, float] = field(default_factory=dict)
    mass_scale: float = 1.0
    drawn: set[str] = field(default_factory=set)
    """The links that collide with their visual shapes."""
    mesh_scales: dict[tuple[str, str], float] = field(default_factory=dict)
    """By the mesh's name and its scale in the file."""
    mesh_names: dict[str, str] = field(default_factory=dict)
    """Of the hulls that stand in for meshes."""

    def urdf(self, task: Mapping[str, float]) -> str:
        robot = self.xacro.robot(task)
        added = {name: value for name, value in task.items() if name not in self.xacro.arguments}
        root = _root(robot)
        robot.attrib.setdefault("name", "robot")  # or PyBullet refuses the file
        for link in robot.findall("link"):
            self._mend_shapes(link)
            self._mend_mass(link, link is root)
            if "friction" in added:
                contact = _child(link, "contact")
                _child(contact, "lateral_friction").set("value", repr(added["friction"]))
        for joint in robot.findall("joint"):
            self._mend_joint(joint)
        if "payload" in added:
            trunk = _trunk(robot)
            _child(_child(trunk, "inertial"), "mass").set(
                "value", repr(_mass(trunk) + added["payload"])
            )
        return as_text(robot)

    def _mend_joint(self, joint: Element) -> None:
        if joint.get("type") in ("floating", "planar"):  # they tie it to a world, and it is free
            joint.set("type", "fixed")
        if joint.get("type") in ("revolute", "prismatic"):
            _child(joint, "limit")  # or PyBullet refuses the file
        for key, value in self.limits.get(joint.get("name", ""), {}).items():
            _child(joint, "limit").set(key, repr(value))
            if key == "lower" and joint.get("type") == "continuous":
                joint.set("type", "revolute")
        if self.torque_share != 1 and joint.get("type") != "fixed":
            multiply(_child(joint, "limit"), "effort", self.torque_share)
        if joint.get("name") in self.undamped:
            joint[:] = [tag for tag in joint if tag.tag != "dynamics"]

    def _mend_shapes(self, link: Element) -> None:
        if link.get("name") in self.drawn:
            for visual in link.findall("visual"):
                parts = (copy.deepcopy(tag) for tag in visual if tag.tag != "material")
                SubElement(link, "collision").extend(parts)
        for mesh in link.findall("collision//mesh"):
            name = mesh.get("filename", "")
            if factor := self.mesh_scales.get((name, mesh.get("scale", ""))):
                multiply(mesh, "scale", factor, default="1 1 1")
            mesh.set("filename", self.mesh_names.get(name, name))

    def _mend_mass(self, link: Element, is_root: bool) -> None:
        mass, shape = self.masses.get(link.get("name", "")), link.find("collision/origin")
        if mass and shape is not None and link.find("inertial/origin") is None:
            SubElement(_child(link, "inertial"), "origin", xyz=shape.get("xyz", "0 0 0"))
        # With no mass PyBullet gives a link a kilogram, and with 0 it pins a root in the air.
        if not mass and (link.find("inertial/mass") is None or (is_root and not _mass(link))):
            mass = _WEIGHTLESS
            link[:] = [tag for tag in link if tag.tag != "inertial"]
        if mass:
            _child(_child(link, "inertial"), "mass").set("value", f"{mass:.6g}")
            _child(_child(link, "inertial"), "inertia").attrib.clear()
        elif self.mass_scale != 1:
            for tag in link.findall("inertial/mass") + link.findall("inertial/inertia"):
                for key in tag.attrib:
                    multiply(tag, key, self.mass_scale)
        inertia = _child(_child(link, "inertial"), "inertia")  # PyBullet wants every number
        for key in ("ixx", "iyy", "izz"):
            inertia.attrib.setdefault(key, f"{_mass(link) * _GYRATION**2:.6g}")
        for key in ("ixy", "ixz", "iyz"):
            inertia.attrib.setdefault(key, "0")


def _trunk(robot: Element) -> Element:
    """Of the links that are fixed to the root, the nearest that has a real mass."""
    links = {link.get("name"): link for link in robot.findall("link")}
    fixed, total = [_root(robot)], sum(map(_mass, links.values()))
    for link in fixed:
        if _mass(link) > _REAL_SHARE * total:
            return link
        fixed += [
            links[child]
            for joint in robot.findall("joint[@type='fixed']")
            if _end(joint, "parent") == link.get("name")
            and (child := _end(joint, "child")) in links
            and links[child] not in fixed
        ]
    return max(fixed, key=_mass)


def _root(robot: Element) -> Element:
    children = {_end(joint, "child") for joint in robot.findall("joint")}
    for link in robot.findall("link"):
        if link.get("name") not in children:
            return link
    raise InputError("it has no root: no <link> that hangs from no joint")


def _end(joint: Element, end: str) -> str | None:
    return next((tag.get("link") for tag in joint.findall(end)), None)


def _mass(link: Element) -> float:
    mass = link.find("inertial/mass")
    return 0.0 if mass is None else float(mass.get("value") or 0)


def _child(parent: Element, tag: str) -> Element:
    found = parent.find(tag)
    return SubElement(parent, tag) if found is None else found
