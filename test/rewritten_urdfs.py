"""The same robot as another author might have described it."""

import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.inputs.robot_files.packages import Packages

_PLACED = ("inertial", "visual", "collision")


def rewritten(urdf_text: str, seed: int, source: Path | None = None) -> str:
    """With other names, frames, axis signs, zeros and order.

    The root link's x still points forward, and its z or its y up. Meshes keep their names, unless
    the `source` file is given: then their paths become absolute, so the result can be anywhere.
    """
    rng, robot = np.random.default_rng(seed), ElementTree.fromstring(urdf_text)
    links, joints = robot.findall("link"), robot.findall("joint")
    children = {joint.find("child").get("link") for joint in joints}
    frames = {
        link.get("name"): _pose(Rotation.from_quat(rng.normal(size=4)))
        if link.get("name") in children
        else _pose(
            Rotation.from_rotvec([rng.integers(2) * math.pi / 2, 0, 0]), rng.normal(0, 0.02, 3)
        )
        for link in links
    }
    for link in links:
        for part in (tag for tag in link if tag.tag in _PLACED):
            _set_origin(part, np.linalg.inv(frames[link.get("name")]) @ _origin(part))
    for joint in joints:
        _reframe(joint, frames, rng)
    _rename(links, joints, rng)
    for mesh in robot.iter("mesh") if source else ():
        if path := Packages(str(source)).mesh(mesh.get("filename")):
            mesh.set("filename", str(path.resolve()))
    parts = links + joints
    robot[:] = [*robot.findall("material"), *(parts[n] for n in rng.permutation(len(parts)))]
    return ElementTree.tostring(robot, encoding="unicode")


def _reframe(joint, frames, rng):
    parent, child = (frames[joint.find(end).get("link")] for end in ("parent", "child"))
    origin = _origin(joint)
    if joint.get("type") in ("revolute", "continuous", "prismatic"):
        tag = _child(joint, "axis")
        axis, sign = np.array(tag.get("xyz", "1 0 0").split(), dtype=float), rng.choice([-1, 1])
        zero = 0.0 if joint.get("type") == "prismatic" else rng.uniform(-1.5, 1.5)
        origin = origin @ _pose(Rotation.from_rotvec(zero * axis / np.linalg.norm(axis)))
        tag.set("xyz", _text(sign * child[:3, :3].T @ axis))
        if (limit := joint.find("limit[@upper]")) is not None:
            ends = sorted(sign * (float(limit.get(end, 0)) - zero) for end in ("lower", "upper"))
            limit.attrib.update(lower=_text(ends[:1]), upper=_text(ends[1:]))
        for tag in joint.findall("safety_controller"):  # it holds angles too
            joint.remove(tag)
    _set_origin(joint, np.linalg.inv(parent) @ origin @ child)


def _rename(links, joints, rng):
    link_names, joint_names = (
        {
            tag.get("name"): f"{stem}{n}"
            for tag, n in zip(tags, rng.permutation(len(tags)), strict=True)
        }
        for stem, tags in (("part", links), ("axle", joints))
    )
    for link in links:
        link.set("name", link_names[link.get("name")])
    for joint in joints:
        joint.set("name", joint_names[joint.get("name")])
        for end in (joint.find("parent"), joint.find("child")):
            end.set("link", link_names[end.get("link")])
        for mimic in joint.findall("mimic"):
            mimic.set("joint", joint_names[mimic.get("joint")])


def _pose(rotation, position=(0, 0, 0)):
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = rotation.as_matrix(), position
    return pose


def _origin(parent):
    tag = _child(parent, "origin")
    xyz, rpy = (np.array(tag.get(key, "0 0 0").split(), dtype=float) for key in ("xyz", "rpy"))
    return _pose(Rotation.from_euler("xyz", rpy), xyz)


def _set_origin(parent, pose):
    # Taking the roll out first stays exact at a pitch of 90°, where Euler angles are not unique.
    roll = math.atan2(pose[2, 1], pose[2, 2])
    rest = pose[:3, :3] @ Rotation.from_rotvec([-roll, 0, 0]).as_matrix()
    rpy = roll, math.atan2(-rest[2, 0], rest[2, 2]), math.atan2(-rest[0, 1], rest[1, 1])
    _child(parent, "origin").attrib.update(xyz=_text(pose[:3, 3]), rpy=_text(rpy))


def _child(parent, name):
    found = parent.find(name)
    return ElementTree.SubElement(parent, name) if found is None else found


def _text(numbers):
    return " ".join(repr(float(number)) for number in numbers)
