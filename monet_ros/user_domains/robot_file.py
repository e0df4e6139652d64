"""A `robot` domain's URDF for each task, made fit for PyBullet."""

import copy
from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from monet_ros.errors import InputError
from monet_ros.user_domains.xacro_file import XacroFile, as_text

ADDED_PARAMETERS = ("payload", "friction")
"""Any robot has these, unless its file declares arguments of the same names."""

_REAL_SHARE = 0.05  # of the robot's mass
_WEIGHTLESS = """<inertial><mass value="1e-4"/>
<inertia ixx="1e-8" iyy="1e-8" izz="1e-8" ixy="0" ixz="0" iyz="0"/></inertial>"""


def robot_urdf(file: XacroFile, task: Mapping[str, float]) -> str:
    robot = file.robot(task)
    added = {name: value for name, value in task.items() if name not in file.arguments}
    links, root = robot.findall("link"), _root(robot)
    if robot.find("link/collision") is None:
        _collide_as_drawn(links)
    for link in links:
        # With no mass PyBullet gives a link a kilogram, and with 0 it pins a root in the air.
        if link.find("inertial/mass") is None or (link is root and not _mass(link)):
            link[:] = [tag for tag in link if tag.tag != "inertial"]
            link.append(ElementTree.fromstring(_WEIGHTLESS))
        if "friction" in added:
            contact = _child(link, "contact")
            _child(contact, "lateral_friction").set("value", repr(added["friction"]))
    if "payload" in added:
        trunk = _trunk(robot)
        _child(_child(trunk, "inertial"), "mass").set(
            "value", repr(_mass(trunk) + added["payload"])
        )
    return as_text(robot)


def _collide_as_drawn(links: list[Element]) -> None:
    for link in links:
        for visual in link.findall("visual"):
            parts = (copy.deepcopy(tag) for tag in visual if tag.tag != "material")
            SubElement(link, "collision").extend(parts)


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
    return max(links.values(), key=_mass)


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
    return 0.0 if mass is None else float(mass.get("value", 0))


def _child(parent: Element, tag: str) -> Element:
    found = parent.find(tag)
    return SubElement(parent, tag) if found is None else found
