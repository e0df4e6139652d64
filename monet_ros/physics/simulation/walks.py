"""A robot that walks with its gait in the loop, and no ROS."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import PHYSICS_STEP, Task
from monet_ros.gaits.tables.player import make_player
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.bullet.client import pybullet
from monet_ros.physics.pose import Frame, Pose
from monet_ros.physics.simulation.base import Simulation
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.viewing.window import Window


class AnyWalk(ABC):
    """Starts from a stand at the origin, facing along x."""

    pose: Pose
    fell: bool

    @property
    @abstractmethod
    def seconds(self) -> float: ...

    @property
    @abstractmethod
    def interrupted(self) -> bool:
        """Whether the user has closed the window."""

    @abstractmethod
    def run_until(self, seconds: float) -> None:
        """Walk on until a time since the start, unless the robot falls or is interrupted."""

    @abstractmethod
    def frame(self, caption: str = "") -> Frame: ...


class TableWalk(AnyWalk):
    """Of a templated robot. It goes straight ahead unless `player` is told else."""

    def __init__(self, simulation: Simulation, robot: Robot, solution: Floats) -> None:
        self.player = make_player(robot)
        self.player.play(robot.gait(solution, simulation.task))
        self.player.drive(1.0)
        self._simulation, self._fall_angle = simulation, robot.fall_angle
        self._steps = 0
        self._look()

    @property
    def seconds(self) -> float:
        return self._steps * PHYSICS_STEP

    @property
    def interrupted(self) -> bool:
        return not self._simulation.is_open

    def run_until(self, seconds: float) -> None:
        try:
            while self._steps < round(seconds / PHYSICS_STEP) and not self.fell:
                self._simulation.step(self.player.targets)
                self._steps += 1
                self._look()
                self.player.advance(PHYSICS_STEP, self.pose.yaw)
            self._simulation.show()
        except pybullet.error:
            if not self.interrupted:
                raise

    def frame(self, caption: str = "") -> Frame:
        return self._simulation.frame(self.seconds, caption)

    def _look(self) -> None:
        self.pose = self._simulation.pose()
        self.fell = self.pose.tilt >= self._fall_angle


class RigWalk(AnyWalk):
    """Of a legged robot, under the test conditions. Its pose is the trunk's."""

    def __init__(
        self,
        rig: Rig,
        task: Task,
        step: Callable[..., Mapping[str, float]],
        window: Window | None = None,
    ) -> None:
        """`step` is a Walker's."""
        self.rig, self._task, self._step, self._window = rig, task, step, window
        self.on_step: Callable[[float, Mapping[str, float], dict[str, Any]], None] | None = None
        """It is given the time, the targets, and the readings that they came of."""
        self._look()

    @property
    def seconds(self) -> float:
        return self.rig.seconds

    @property
    def interrupted(self) -> bool:
        return self._window is not None and not self._window.is_open

    def run_until(self, seconds: float) -> None:
        rig = self.rig
        while rig.seconds < seconds - TICK_SECONDS / 2 and not rig.fell:
            targets = self._step(TICK_SECONDS, **(readings := rig.readings()))
            if self.on_step:
                self.on_step(rig.seconds, targets, readings)
            rig.tick(targets)
        self._look()
        if self._window:
            self._window.show(self.frame())

    def frame(self, caption: str = "") -> Frame:
        return self.rig.frame(self._task, caption)

    def _look(self) -> None:
        state = self.rig.world.state()
        self.pose, self.fell = Pose.of(state.position, state.orientation), self.rig.fell
