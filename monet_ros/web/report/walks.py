"""Walks an archive's gaits for its report, on every core."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.bodies.words import build_of, faults_in
from monet_ros.control.simulated_walk import RUN_UP_SECONDS, set_off
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.robots import AnyRobot, robot_from
from monet_ros.physics.simulation.rig import MOST_TRUNK_SHARE
from monet_ros.physics.simulation.walks import RigWalk
from monet_ros.physics.world import Engine
from monet_ros.tasks.fault_space import FaultSpace
from monet_ros.workers.pool import LocalPool
from monet_ros.workers.process import Worker

FRAME_SECONDS = 0.04

_FEWEST_FOR_WORKERS = 30  # starting one costs about as much as ten walks


class WalkProtocol(NamedTuple):
    """Flat ground, straight ahead at full speed, as `monet walk` has it."""

    engine: Engine
    """The one whose scores the archive stores."""
    other_engine: Engine
    seconds: float
    run_up: float
    """Seconds in which it gathers speed, and which do not count."""

    @classmethod
    def of(cls, robot: AnyRobot) -> "WalkProtocol":
        if not isinstance(robot, Robot):
            return cls("mujoco", "pybullet", 5.0, RUN_UP_SECONDS)
        return cls("pybullet", "mujoco", *((5.0, RUN_UP_SECONDS) if robot.steers else (3.0, 0.0)))


class WalkRequest(NamedTuple):
    node: int
    engine: Engine
    is_adapted: bool = True
    """If not, the body walks as though it were whole."""


class Walk(NamedTuple):
    speed: float
    """m/s ahead after the run-up. A fall ends the distance."""
    fell: bool
    dragged: bool
    """Whether the trunk was on the ground for too long."""
    track: Floats
    """(frames, 7 + joints): the root link's position and orientation, and the joints' angles."""


def walked_row(archive: Archive, node: int) -> Floats:
    """Faults are all walked on the nominal build, so that their speeds can be compared."""
    space = archive.space
    row = space.full(archive.tasks[node]).copy()
    if isinstance(space, FaultSpace) and faults_in(space, space.named(row)):
        row[space.build_columns] = space.nominal[space.build_columns]
    return row


def walk(archive: Archive, order: WalkRequest) -> Walk:
    robot, space = robot_from(archive.robot), archive.space
    course, row = WalkProtocol.of(robot), walked_row(archive, order.node)
    task = space.named(row)
    match, believed = archive.nearest(row, 1)[0], None
    if not order.is_adapted:
        whole = space.named(space.middle())
        believed = whole if isinstance(robot, Robot) else whole | build_of(space, task)
        match = archive.lookup(believed)

    rows, start = [], 0.0
    with ExitStack() as closer:
        going = set_off(closer, archive, robot, task, match, order.engine, believed=believed)
        for number in range(1 + round(course.seconds / FRAME_SECONDS)):
            going.run_until(number * FRAME_SECONDS)
            frame = going.frame()
            rows.append([*frame.position, *frame.orientation, *frame.joint_positions])
            if number <= round(course.run_up / FRAME_SECONDS):
                start = going.pose.position[0]
            if going.fell:
                break
        speed = (going.pose.position[0] - start) / (course.seconds - course.run_up)
        dragged = isinstance(going, RigWalk) and going.rig.trunk_share > MOST_TRUNK_SHARE
    return Walk(speed, bool(going.fell), dragged, np.array(rows))


def walk_all(
    archive: Archive,
    orders: Sequence[WalkRequest],
    workers: int | None,
    show_progress: Callable[[float], None],
) -> dict[WalkRequest, Walk]:
    walks: dict[WalkRequest, Walk] = {}
    if workers == 1 or len(orders) < _FEWEST_FOR_WORKERS:
        for order in orders:
            walks[order] = walk(archive, order)
            show_progress(len(walks) / len(orders))
        return walks
    # Workers get the archive itself, since a run may replace its file meanwhile.
    set_up = partial(_keep, replace(archive, checkpoint={}))
    with closing(LocalPool(workers, set_up)) as pool, closing(pool.stream(_errand, orders)) as done:
        for finished in done:
            walks |= {orders[index]: outcome for index, outcome in finished}
            show_progress(len(walks) / len(orders))
    return walks


_archive_of_worker: Archive


def _keep(archive: Archive) -> None:
    global _archive_of_worker
    _archive_of_worker = archive


def _errand(worker: Worker, order: WalkRequest) -> Walk:
    return worker.call(_walk_in_worker, order)


def _walk_in_worker(order: WalkRequest) -> Walk:
    return walk(_archive_of_worker, order)
