"""When each foot of a recorded robot was on the ground."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.assembly import Assembly
from monet_ros.bodies.reading.frames import turning
from monet_ros.bodies.reading.solids import Solid
from monet_ros.bodies.reading.tree import Tree
from monet_ros.bodies.templated import Task
from monet_ros.bodies.words import leg_names
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.build import Build
from monet_ros.physics.robots import AnyRobot

_TOUCHING = 0.005  # in units of leg length, above the ground


class Footfall(NamedTuple):
    leg: str
    is_down: Mask
    """(frames,). A stump counts as a foot, and a leg that is gone is never down."""


def footfalls(robot: AnyRobot, task: Task, build: Build, track: Floats) -> list[Footfall]:
    """On flat ground. It goes by heights, and so is the same for either engine."""
    heights = dict(_lowest_points(build, track))
    near = _TOUCHING * build.assembly.leg_length
    never = np.zeros(len(track), dtype=bool)
    return [
        Footfall(name, never if part is None else heights[part] < near)
        for name, part in _feet(robot, task, build.assembly)
    ]


def _feet(robot: AnyRobot, task: Task, assembly: Assembly) -> list[tuple[str, int | None]]:
    """Each leg's name, and the number of the last part that it has."""
    if isinstance(robot, Robot):
        tree = Tree(robot.urdf(task))
        numbers = {part.hinge.name: part.number for part in assembly.parts}
        return [(foot, numbers.get(tree.above.get(foot, ""))) for foot in robot.feet]
    lasts = {part.leg: part.number for part in assembly.parts}
    legs = robot.nominal.legs
    # Left and then right, each from the front, as gait diagrams have them.
    order = sorted(range(len(legs)), key=lambda n: (legs[n].tip[1] <= 0, -legs[n].tip[0]))
    names = leg_names(robot.nominal)
    return [(names[leg], lasts.get(leg)) for leg in order]


def _lowest_points(build: Build, track: Floats) -> Iterator[tuple[int, Floats]]:
    """Of each part, frame by frame. Only heights matter, so each carries just "up" along."""
    trunk = Rotation.from_quat(track[:, 3:7]) * Rotation.from_quat(build.root_orientation).inv()
    up, angles = trunk.as_matrix()[:, 2], track[:, 7:]
    frames: dict[int | None, tuple[Floats, Floats]] = {
        None: (track[:, 2] - up @ build.root_position, up)
    }
    for part in build.assembly.parts:
        hinge, (height, up) = part.hinge, frames[part.parent]
        angle = angles[:, part.number] if part.locked_at is None else part.locked_at
        motion, axis = np.broadcast_to(angle - hinge.stand, len(track)), np.array(hinge.axis)
        height = height + up @ hinge.position
        if part.slides:
            height = height + motion * (up @ axis)
        else:
            up = np.einsum("fi,fij->fj", up, turning(axis, motion))
        frames[part.number] = height, up
        depths = [Solid.of(shape).reach(-up) for shape in hinge.link.shapes]
        yield part.number, height - np.max(depths, axis=0, initial=0)
