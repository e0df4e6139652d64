"""Changes of body to demonstrate, each measured without ROS so that a typical one can be shown."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.bodies.templated import Task
from monet_ros.control.refine import refine
from monet_ros.domains.space import Parameter
from monet_ros.gaits.tables.gait import Gait
from monet_ros.gaits.tables.robot import Robot
from monet_ros.physics.bullet.stage import Stage
from monet_ros.physics.bullet.walk import Walk
from monet_ros.search.archive_domain import domain_of

SECONDS_BEFORE, SECONDS_AFTER = 3.0, 5.0

_CASES = 12
_NEAR_NOMINAL = 0.15


class Change(NamedTuple):
    name: str
    before: Task
    after: Task
    is_in_view: bool = True
    """The camera sees the robot's right side."""


class Case(NamedTuple):
    change: Change
    kept: float
    """Metres ahead in `SECONDS_AFTER`, from a stand on the new body, with the old gait."""
    recovered: float
    """The same with the gait that a refined lookup gives."""


def loses_legs(archive: Archive) -> bool:
    return any(parameter.switch for parameter in archive.space.parameters)


def measure_cases(archive: Archive) -> list[Case]:
    domain, robot = domain_of(archive), Robot.from_description(archive.robot)
    if fast_model := domain.fast_model():
        fast_model.prepare()
    gaits: dict[bytes, Gait] = {}

    def meters(body: Task, gait_for: Task) -> float:
        row = archive.space.row(gait_for)
        if row.tobytes() not in gaits:
            gaits[row.tobytes()] = robot.gait(refine(archive, domain, row)[0].solution, gait_for)
        return _walk(robot, body, gaits[row.tobytes()])

    return [
        Case(change, meters(change.after, change.before), meters(change.after, change.after))
        for change in _changes(archive, robot)
    ]


def typical(cases: list[Case]) -> Case:
    """Of those in view, the one whose two distances lie nearest to the averages of all."""
    average = np.mean([(case.kept, case.recovered) for case in cases], axis=0)
    in_view = [case for case in cases if case.change.is_in_view] or cases
    return min(in_view, key=lambda case: math.dist((case.kept, case.recovered), average))


def _changes(archive: Archive, robot: Robot) -> Iterator[Change]:
    """Bodies that the archive does not hold: each leg lost in turn, or else all lengths new."""
    random = np.random.default_rng(0)
    lengths = [parameter for parameter in archive.space.parameters if not parameter.switch]
    losses = [parameter.name for parameter in archive.space.parameters if parameter.switch]
    if not losses:
        for _ in range(_CASES):
            after = {length.name: random.uniform(length.low, length.high) for length in lengths}
            yield Change("new leg lengths", {}, after)
        return
    for _ in range(max(_CASES // len(losses), 1)):
        before = {length.name: _near_nominal(length, random) for length in lengths}
        for loss in losses:
            name = f"leg {loss.rpartition('_')[2]} lost"
            is_right = any(joint.unless == loss and joint.side < 0 for joint in robot.joints)
            yield Change(name, before, before | {loss: 1.0}, is_right)


def _near_nominal(length: Parameter, random: np.random.Generator) -> float:
    assert length.nominal is not None
    return length.nominal * (1 + random.uniform(-_NEAR_NOMINAL, _NEAR_NOMINAL))


def _walk(robot: Robot, body: Task, gait: Gait) -> float:
    with Stage() as world:
        walk = Walk(world, robot, body, np.zeros(robot.pattern.genes))
        walk.player.play(gait)
        walk.run_until(SECONDS_AFTER)
        return walk.pose.position[0]
