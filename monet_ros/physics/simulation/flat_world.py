"""A templated robot in the flat world that scored it, as a `Simulation`."""

from collections.abc import Collection

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import PHYSICS_STEP, Task
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.bullet.flat_world import FlatWorld
from monet_ros.physics.pose import JointStates, Pose, Twist
from monet_ros.physics.robots import joint_names
from monet_ros.physics.simulation.base import Simulation

_STEPS_TO_STAND = round(0.5 / PHYSICS_STEP)  # longer than a gait holds any target
_STILL = 1e-9


class FlatWorldSimulation(Simulation):
    def __init__(self, world: FlatWorld, robot: Robot, task: Task) -> None:
        self._world, self._body = world, world.add(robot, task)
        self.joint_names, self.task = joint_names(robot, task), dict(task)
        self._pose, self._steps_in_pose = robot.rest_pose, 0
        world.settle()

    @property
    def is_open(self) -> bool:
        return self._world.is_open

    @property
    def is_tipped(self) -> bool:
        return self.pose().tilt >= self._body.robot.fall_angle

    def step(self, targets: Floats) -> None:
        targets = targets[: len(self._body.robot.joints)]
        self._anchor_while_standing(targets)
        self._body.command(targets)
        self._world.step()

    def pose(self) -> Pose:
        return self._body.pose()

    def twist(self) -> Twist:
        return self._body.twist()

    def joint_states(self) -> JointStates:
        return self._body.joint_states()

    def change_body(self, task: Task) -> None:
        self._world.change_body(self._body, task)
        self.task, self._steps_in_pose = dict(task), 0

    def harm(self, jammed: Collection[str], limp: Collection[str]) -> None:
        self._body.repair()
        held = {joint.name for joint in self._body.robot.parked}
        for joint in set(jammed) - held:
            self._body.jam(joint)
        for joint in set(limp) - held:
            self._body.go_limp(joint)

    def set_upright(self) -> None:
        self._body.set_upright()

    def show(self) -> None:
        self._world.follow(self._body)

    def close(self) -> None:
        self._world.close()

    def _anchor_while_standing(self, targets: Floats) -> None:
        """Bullet's feet creep under stiff motors. Gaits were scored so, but a stand was not."""
        if np.abs(targets - self._pose).max() > _STILL:
            if self._steps_in_pose >= _STEPS_TO_STAND:
                self._body.set_anchored(False)
            self._pose, self._steps_in_pose = targets.copy(), 0
        self._steps_in_pose += 1
        if self._steps_in_pose == _STEPS_TO_STAND:
            self._body.set_anchored(True)
