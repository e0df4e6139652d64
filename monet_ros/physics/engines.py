"""Opens a world in the engine that is named, and imports no other."""

from typing import get_args

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import Assembly
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.faulty_body import assemble
from monet_ros.errors import unknown_name
from monet_ros.physics.assembled import AssembledWorld
from monet_ros.physics.world import FLAT, Engine, Ground

ENGINES: tuple[Engine, ...] = get_args(Engine)


def open_world(
    engine: Engine,
    body: Body,
    faults: Faults,
    ground: Ground = FLAT,
    pose: Floats | None = None,
    level: bool = True,
) -> AssembledWorld:
    """With no pose, the robot stands. A locked hinge is at its angle, whatever the pose.

    A level robot drops on to a slope, and may topple. Without `level` it starts parallel to it.
    """
    return open_assembly(engine, assemble(body, faults), ground, pose, level)


def open_assembly(
    engine: Engine,
    assembly: Assembly,
    ground: Ground = FLAT,
    pose: Floats | None = None,
    level: bool = True,
) -> AssembledWorld:
    pose = assembly.idle if pose is None else pose
    if engine == "mujoco":
        from monet_ros.physics.mujoco.world import MujocoWorld

        return MujocoWorld(assembly, ground, pose, level)
    if engine == "pybullet":
        from monet_ros.physics.bullet.world import BulletWorld

        return BulletWorld(assembly, ground, pose, level)
    raise unknown_name("physics engine", engine, ENGINES)
