"""A simulated robot that is about to walk with one of an archive's gaits, and does not adapt."""

import math
from contextlib import ExitStack, closing

from monet_ros.archive.archive import Archive, Match
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.templated import Task
from monet_ros.control.command import VelocityCommand
from monet_ros.control.walker import Walker
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.robots import AnyRobot
from monet_ros.physics.simulation.opening import open_simulation
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.simulation.walks import AnyWalk, RigWalk, TableWalk
from monet_ros.physics.viewing.window import Window
from monet_ros.physics.world import FLAT, Engine, Ground

RUN_UP_SECONDS = 1.0
"""In which a robot that steers gathers speed, and which do not count towards that."""


def set_off(
    closer: ExitStack,
    archive: Archive,
    robot: AnyRobot,
    task: Task,
    match: Match,
    engine: Engine,
    drive: tuple[float, float, float] | None = None,
    ground: Ground = FLAT,
    gui: bool = False,
    believed: Task | None = None,
) -> AnyWalk:
    """Without `drive` it goes ahead at full speed. The gait is fitted to `believed`, if given."""
    believed = task if believed is None else believed
    if isinstance(robot, Robot):
        simulation = closer.enter_context(
            closing(open_simulation(engine, robot, task, ground, gui=gui))
        )
        walk = TableWalk(simulation, robot, match.solution)
        if believed is not task:
            walk.player.play(robot.gait(match.solution, believed))
        if drive:
            command = VelocityCommand(*drive).for_gait(top_speed(archive, robot, match))
            walk.player.drive(command.pace, command.turn_rate)
        return walk

    walker = Walker(archive, adapt=False)
    walker.report(believed)
    walker.play(match)
    walker.drive(*(drive or (robot.speed, 0.0, 0.0)))
    body = robot.body(task)
    rig = closer.enter_context(
        Rig(engine, body, Faults.of(body, task), ground, noise_seed=0, pose=walker.stand)
    )
    window = None
    if gui:
        window = closer.enter_context(closing(Window(robot, rig.world.terrain, body.leg_length)))
    return RigWalk(rig, task, walker.step, window)


def top_speed(archive: Archive, robot: AnyRobot, match: Match) -> float:
    """What a legged robot's gaits were made for; or what another's made on its own task."""
    if not isinstance(robot, Robot):
        return robot.speed
    speed = math.nan
    if "speed" in archive.trait_names:
        speed = float(archive.traits[match.task_index, archive.trait_names.index("speed")])
    return max(speed if math.isfinite(speed) else match.fitness, 0.0)
