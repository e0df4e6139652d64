"""A URDF as a tree of links, which can be put in any pose."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from typing import TypeVar
from xml.etree.ElementTree import Element

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.frames import length, turning
from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bodies.reading.notes import listed
from monet_ros.bodies.reading.tags import MOVABLE, UrdfJoint, UrdfLink, read_joint, read_link
from monet_ros.errors import InputError, unknown_name
from monet_ros.limits import MOST_LINKS, MOST_MOVABLE_JOINTS, MOST_SHAPES

_T = TypeVar("_T", UrdfLink, UrdfJoint)


class Tree:
    def __init__(self, urdf: str, limits: Mapping[str, tuple[float, float]] | None = None) -> None:
        robot = parse_xml(urdf, "the URDF")
        self.links = _read_all(robot, "link", read_link)
        if not self.links:
            raise InputError("it has no <link>. Is it a file of macros that another includes?")
        if sum(len(link.collisions) for link in self.links.values()) > MOST_SHAPES:
            raise InputError(f"its collision shapes pass the limit of {MOST_SHAPES:,}")
        self.below: dict[str, list[str]] = {name: [] for name in self.links}
        """The joints that hang from each link."""
        self.above: dict[str, str] = {}
        """The joint from which each link hangs."""
        joints = _read_all(robot, "joint", read_joint)
        for joint in joints.values():
            self._connect(joint)
        self.root = self._root()
        self.joints: dict[str, UrdfJoint] = {}
        """Each after the one that carries it."""
        waiting = self.below[self.root][::-1]
        while waiting:
            joint = self.joints[waiting[-1]] = joints[waiting[-1]]
            waiting[-1:] = self.below[joint.child][::-1]
        if loop := joints.keys() - self.joints.keys():
            raise _closed_linkage(f"the joints {listed(sorted(loop))} form a loop")
        if len(self.movable) > MOST_MOVABLE_JOINTS:
            raise InputError(f"its movable joints pass the limit of {MOST_MOVABLE_JOINTS}")
        self.limit(limits or {})

    @property
    def movable(self) -> dict[str, UrdfJoint]:
        return {name: joint for name, joint in self.joints.items() if joint.kind in MOVABLE}

    @property
    def size(self) -> float:
        """Twice the longest way from the root to a joint."""
        reach = {self.root: 0.0}
        for joint in self.joints.values():
            reach[joint.child] = reach[joint.parent] + length(joint.origin[:3, 3])
        return 2 * max(reach.values())

    def limit(self, limits: Mapping[str, tuple[float, float]]) -> None:
        for name in limits.keys() & self.joints.keys():
            lower, upper = limits[name]
            self.joints[name] = self.joints[name]._replace(
                lower=lower, upper=upper, lacks_limits=False
            )

    def poses(self, angles: Mapping[str, float], root: Floats | None = None) -> dict[str, Floats]:
        """Of every link. A joint that is left out is at 0."""
        poses = {self.root: np.eye(4) if root is None else root}
        for joint in self.joints.values():
            pose = poses[joint.child] = poses[joint.parent] @ joint.origin
            if (angle := angles.get(joint.name)) and joint.kind == "prismatic":
                pose[:3, 3] += pose[:3, :3] @ joint.axis * angle
            elif angle:
                pose[:3, :3] = pose[:3, :3] @ turning(joint.axis, angle)
        return poses

    def link_axes(
        self, angles: Mapping[str, float], moving: Collection[str]
    ) -> dict[str, Floats | None]:
        """Each link's, in the root link's frame; None for one beyond a `moving` joint."""
        return {
            link: pose[:3, :3] if set(moving).isdisjoint(self.path(link)) else None
            for link, pose in self.poses(angles).items()
        }

    def carried(self, link: str, without: Collection[str]) -> list[str]:
        """The link and all beyond it, short of the joints `without`."""
        links = [link]
        for name in links:
            links += [self.joints[j].child for j in self.below[name] if j not in without]
        return links

    def path(self, link: str) -> list[str]:
        """The joints from the root to a link."""
        joints = []
        while link in self.above:
            joints.append(self.above[link])
            link = self.joints[joints[-1]].parent
        return joints[::-1]

    def _connect(self, joint: UrdfJoint) -> None:
        for link in (joint.parent, joint.child):
            if link not in self.links:
                error = unknown_name("link", link, self.links)
                raise InputError(f"the joint {joint.name:.100}: {error}")
        if other := self.above.get(joint.child):
            raise _closed_linkage(f"{joint.child:.100} hangs from {listed([other, joint.name])}")
        self.above[joint.child] = joint.name
        self.below[joint.parent].append(joint.name)

    def _root(self) -> str:
        roots = [name for name in self.links if name not in self.above]
        roots = [name for name in roots if self.below[name]] or roots[:1]
        if not roots:
            raise _closed_linkage("every link hangs from another")
        if len(roots) > 1:
            raise InputError(f"it is in pieces: no joint joins {listed(roots)}")
        return roots[0]


def _closed_linkage(cause: str) -> InputError:
    return InputError(
        f"{cause}. A closed linkage cannot be simulated: describe each leg as one chain"
    )


def _read_all(robot: Element, kind: str, read: Callable[[Element], _T]) -> dict[str, _T]:
    tags = robot.findall(kind)
    if len(tags) > MOST_LINKS:
        raise InputError(f"its {len(tags):,} {kind}s pass the limit of {MOST_LINKS:,}")
    found = []
    for tag in tags:
        try:
            found.append(read(tag))
        except InputError as error:
            raise InputError(f"the {kind} {tag.get('name', '')!r:.100}: {error}") from None
    if twice := [name for name, n in Counter(item.name for item in found).items() if n > 1]:
        raise InputError(f"more than one {kind} is named {listed(twice)}")
    return {item.name: item for item in found}
