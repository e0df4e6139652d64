"""A templated robot that walks on the stage that scored it."""

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import Task
from monet_ros.gaits.tables.robot import Robot
from monet_ros.physics.bullet.stage import Stage
from monet_ros.physics.bullet.staged import StagedSimulation
from monet_ros.physics.walks import TableWalk


class Walk(TableWalk):
    def __init__(self, world: Stage, robot: Robot, task: Task, solution: Floats) -> None:
        super().__init__(StagedSimulation(world, robot, task), robot, solution)
