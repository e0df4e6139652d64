"""Shapes and frames, as elements of a URDF."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.bodies.body import Shape
from monet_ros.bodies.meshes import pack
from monet_ros.physics.markup import hull_file, numbers, roll_pitch_yaw_of


def add_origin(element: Element, position: Iterable[float], turn: Rotation) -> None:
    SubElement(element, "origin", xyz=numbers(position), rpy=numbers(roll_pitch_yaw_of(turn)))


def add_shape(element: Element, shape: Shape, meshes: dict[str, str]) -> None:
    """Fill a <collision> or a <visual>. A hull's file goes into `meshes`."""
    add_origin(element, shape.position, Rotation.from_quat(shape.orientation))
    geometry = SubElement(element, "geometry")
    radius, _, half_length = shape.half_size
    if shape.kind == "hull":
        name = f"{len(meshes)}.obj"
        meshes[name] = pack(hull_file(np.array(shape.points)).encode())
        SubElement(geometry, "mesh", filename=name)
    elif shape.kind == "box":
        SubElement(geometry, "box", size=numbers(np.multiply(2, shape.half_size)))
    else:
        length = numbers([2 * half_length])
        SubElement(geometry, shape.kind, radius=numbers([radius]), length=length)
