"""A URDF's links and joints as numbers, checked."""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.frames import length, pose_of
from monet_ros.errors import InputError, unknown_name

HINGES = ("revolute", "continuous")
MOVABLE = (*HINGES, "prismatic")
_KINDS = (*MOVABLE, "fixed", "floating", "planar")
_SERVO_FIGURES = ("torque", "stiffness", "damping", "drag", "armature", "friction")
_LARGEST = 1e12
_WHOLE_TURN = math.tau - 0.1


class Geometry(NamedTuple):
    kind: str
    pose: Floats
    half_size: Floats
    """Of a mesh, its scale."""
    mesh: str = ""


class UrdfLink(NamedTuple):
    name: str
    mass: float
    center: Floats
    inertia: Floats
    """In the link's axes."""
    collisions: list[Geometry]
    visuals: list[Element]
    """Unread, as they are seldom needed and a fault in one should not matter."""


class UrdfJoint(NamedTuple):
    name: str
    kind: str
    parent: str
    child: str
    origin: Floats
    axis: Floats
    lower: float
    upper: float
    """Infinite for a continuous joint."""
    effort: float
    velocity: float
    damping: float
    friction: float
    mimic: str | None
    lacks_limits: bool
    """Whether it is revolute with none. ROS takes those as 0, and PyBullet as continuous."""
    servo: dict[str, float]
    """The figures that only an MJCF gives."""
    home: float | None
    """Its angle in an MJCF's standing keyframe."""
    is_passive: bool
    """Whether an MJCF has actuators, and none for it."""

    @property
    def is_limited(self) -> bool:
        """Whether its range says anything about the robot, as ±10 does not."""
        return self.upper - self.lower < _WHOLE_TURN

    @property
    def middle(self) -> float:
        """Of a range of over a turn, that of the turn which is nearest to zero."""
        if self.upper - self.lower > math.tau:
            return min(max(0.0, self.lower + math.pi), self.upper - math.pi)
        return (self.lower + self.upper) / 2

    @property
    def has_odd_limits(self) -> bool:
        """Past a turn, and not one of the usual ways to say that there are none, such as ±10."""
        farthest = max(abs(self.lower), abs(self.upper))
        if self.kind != "revolute" or not math.tau + 0.1 < farthest < math.inf:
            return False
        return not math.isclose(self.lower, -self.upper, rel_tol=0.01) or 15 <= farthest <= 360

    @property
    def rest(self) -> float:
        return 0.0 if self.lower <= 0 <= self.upper else self.middle


def read_link(tag: Element) -> UrdfLink:
    inertial = tag.find("inertial")
    frame, moments = _origin(inertial), _child(inertial, "inertia")
    xx, yy, zz, xy, xz, yz = (
        _number(moments, key) for key in ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")
    )
    if (mass := _number(_child(inertial, "mass"), "value")) < 0:
        raise InputError(f"its mass is {mass:g}")
    inertia = frame[:3, :3] @ np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]) @ frame[:3, :3].T
    collisions = read_geometries(tag.findall("collision"))
    return UrdfLink(_name(tag), mass, frame[:3, 3], inertia, collisions, tag.findall("visual"))


def read_joint(tag: Element) -> UrdfJoint:
    if (kind := tag.get("type", "").strip()) not in _KINDS:
        raise unknown_name("type", kind, _KINDS)
    ends = [_child(tag, end).get("link") for end in ("parent", "child")]
    if not (ends[0] and ends[1]):
        raise InputError("it needs a <parent link=...> and a <child link=...>")
    axis = np.array(
        _numbers(_child(tag, "axis"), "xyz", (1, 0, 0)) if kind in MOVABLE else [1, 0, 0]
    )
    if length(axis) < 1e-9:
        raise InputError("its axis is 0 0 0")
    mjcf = _child(tag, "mjcf")
    limit, dynamics, mimic = _child(tag, "limit"), _child(tag, "dynamics"), tag.find("mimic")
    lower, upper = _number(limit, "lower"), _number(limit, "upper")
    lacks_limits = kind == "revolute" and not {"lower", "upper"} & set(limit.attrib)
    if kind == "continuous" or lacks_limits:
        lower, upper = -math.inf, math.inf
    return UrdfJoint(
        _name(tag),
        kind,
        parent=ends[0],
        child=ends[1],
        origin=_origin(tag),
        axis=axis / length(axis),
        lower=lower,
        upper=upper,
        effort=_number(limit, "effort", may_be_huge=True),
        velocity=_number(limit, "velocity", may_be_huge=True),
        damping=_number(dynamics, "damping"),
        friction=_number(dynamics, "friction"),
        mimic=None if mimic is None else mimic.get("joint", ""),
        lacks_limits=lacks_limits,
        servo={key: abs(_number(mjcf, key)) for key in _SERVO_FIGURES if key in mjcf.attrib},
        home=_number(mjcf, "home") if "home" in mjcf.attrib else None,
        is_passive="passive" in mjcf.attrib,
    )


def read_geometries(tags: list[Element]) -> list[Geometry]:
    """Without those that have no volume."""
    found = [_geometry(shape, _origin(tag)) for tag in tags for shape in tag.findall("geometry/*")]
    return [geometry for geometry in found if geometry.half_size.all()]


def _geometry(tag: Element, pose: Floats) -> Geometry:
    if tag.tag == "mesh":
        scale = _numbers(tag, "scale", (1,) * (1 if len(tag.get("scale", "").split()) == 1 else 3))
        return Geometry("hull", pose, np.ones(3) * scale, tag.get("filename", "").strip())
    if tag.tag == "box":
        return Geometry("box", pose, np.abs(_numbers(tag, "size", (0, 0, 0))) / 2)
    if tag.tag not in ("sphere", "cylinder", "capsule"):
        raise unknown_name("shape", tag.tag, ("box", "sphere", "cylinder", "capsule", "mesh"))
    radius = _number(tag, "radius")
    half_length = radius if tag.tag == "sphere" else _number(tag, "length") / 2
    return Geometry(tag.tag, pose, np.abs([radius, radius, half_length]))


def _name(tag: Element) -> str:
    if not (name := tag.get("name")):
        raise InputError("it has no name")
    return name


def _child(parent: Element | None, name: str) -> Element:
    found = None if parent is None else parent.find(name)
    return Element(name) if found is None else found


def _origin(parent: Element | None) -> Floats:
    origin = _child(parent, "origin")
    return pose_of(_numbers(origin, "xyz", (0, 0, 0)), _numbers(origin, "rpy", (0, 0, 0)))


def _number(tag: Element, key: str, may_be_huge: bool = False) -> float:
    return _numbers(tag, key, (0,), may_be_huge)[0]


def _numbers(
    tag: Element, key: str, default: tuple[float, ...], may_be_huge: bool = False
) -> list[float]:
    if not (text := tag.get(key, "").strip()):
        return list(map(float, default))
    try:
        numbers = [float(word) for word in text.split()]
    except ValueError:
        numbers = []
    largest = math.inf if may_be_huge else _LARGEST
    if len(numbers) != len(default) or not all(abs(number) <= largest for number in numbers):
        wanted = "a finite number" if len(default) == 1 else "three finite numbers"
        hint = ", with a decimal point and no commas" if "," in text else ""
        raise InputError(f"{key} of <{tag.tag}> is {text!r:.60}; give {wanted}{hint}")
    return numbers
