"""A robot that walks in PyBullet with the player in the loop, and no ROS."""

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import PHYSICS_STEP, Task
from monet_ros.gaits.tables.player import make_player
from monet_ros.gaits.tables.robot import Robot
from monet_ros.physics.bullet.client import pybullet
from monet_ros.physics.bullet.stage import Stage
from monet_ros.physics.pose import Frame


class Walk:
    """Starts from a stand at the origin, and goes straight ahead unless `player` is told else."""

    def __init__(self, world: Stage, robot: Robot, task: Task, solution: Floats) -> None:
        self.player = make_player(robot)
        self.player.play(robot.gait(solution, task))
        self.player.drive(1.0)
        self._world = world
        self._body = world.add(robot, task)
        self._steps = 0
        world.settle()
        self.pose = self._body.pose()

    @property
    def seconds(self) -> float:
        return self._steps * PHYSICS_STEP

    @property
    def fell(self) -> bool:
        return self.pose.tilt >= self._body.robot.fall_angle

    @property
    def interrupted(self) -> bool:
        """Whether the user has closed the window."""
        return not self._world.is_open

    def run_until(self, seconds: float) -> None:
        """Walk on until a time since the start, unless the robot falls or is interrupted."""
        try:
            while self._steps < round(seconds / PHYSICS_STEP) and not self.fell:
                self._body.command(self.player.targets)
                self._world.step()
                self._steps += 1
                self.pose = self._body.pose()
                self.player.advance(PHYSICS_STEP, self.pose.yaw)
            self._world.follow(self._body)
        except pybullet.error:
            if not self.interrupted:
                raise

    def frame(self, caption: str = "") -> Frame:
        position, orientation, _ = self.pose
        joints = self._body.joint_states().positions
        return Frame(self.seconds, self._body.task, position, orientation, joints, caption)
