"""An archive's robot on servos that obey the law, in a `World`, as a `Simulation`."""

import math
from collections.abc import Collection

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import PHYSICS_STEP, SETTLING_STEPS, Task
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.build import Build
from monet_ros.physics.engines import open_assembly
from monet_ros.physics.pose import FALL_ANGLE, JointStates, Pose, Twist
from monet_ros.physics.robots import AnyRobot, build, joint_names
from monet_ros.physics.simulation.base import Simulation
from monet_ros.physics.simulation.delay_line import DelayLine
from monet_ros.physics.viewing.window import Window
from monet_ros.physics.world import FLAT, Engine, Ground


class ServoedSimulation(Simulation):
    """It starts at rest in `pose`, or else standing. The friction is the robot's own."""

    def __init__(
        self,
        engine: Engine,
        robot: AnyRobot,
        task: Task,
        ground: Ground = FLAT,
        pose: Floats | None = None,
        gui: bool = False,
    ) -> None:
        self.joint_names, self.task = joint_names(robot, task), dict(task)
        self._robot, self._build = robot, build(robot, task)
        self._jammed: dict[int, float] = {}
        self._limp: set[int] = set()
        if not isinstance(robot, Robot):
            body = robot.body(task)
            self._rest = np.array([joint.stand for joint in body.joints])
            self._reach = PHYSICS_STEP * np.array([hinge.servo.speed for hinge in body.hinges])
            self._fall_angle, delay = FALL_ANGLE, body.usual_delay(0.0)
        else:
            self._rest = np.array([joint.rest for joint in (*robot.joints, *robot.parked)])
            self._fall_angle, delay = robot.fall_angle, 0.0
            self._reach = np.full(len(robot.joints), np.inf)  # the targets of held gaits jump
        # The joints that move come first, both among all joints and among the world's hinges.
        self._moved = slice(len(self._reach))
        start, assembly = self._rest if pose is None else pose, self._build.assembly
        self._targets = assembly.idle.copy()
        self._targets[self._moved] = start[self._moved]
        self._delay = DelayLine(start[self._moved], delay, PHYSICS_STEP)
        ground = ground._replace(friction=self._build.friction)
        self.world = open_assembly(engine, assembly, ground, self._targets, level=False)
        self._window = Window(robot, self.world.terrain, assembly.leg_length) if gui else None
        for _ in range(SETTLING_STEPS):
            self.step(start)

    @property
    def is_open(self) -> bool:
        return self._window is None or self._window.is_open

    @property
    def is_tipped(self) -> bool:
        x, y, _, _ = self.world.state().orientation
        return bool(1 - 2 * (x * x + y * y) < math.cos(self._fall_angle))

    @property
    def silent_joints(self) -> set[str]:
        if isinstance(self._robot, Robot):
            return set()
        present = {part.number for part in self._build.assembly.parts}
        lost = {self.joint_names[n] for n in range(len(self._reach)) if n not in present}
        return lost.union(self._robot.nominal.without_feedback)

    def step(self, targets: Floats) -> None:
        last, due = self._targets[self._moved], self._delay.send(targets[self._moved])
        last[:] = np.clip(due, last - self._reach, last + self._reach)
        self.world.step(self._targets, PHYSICS_STEP)

    def pose(self) -> Pose:
        return self._build.root_pose(self.world.state())

    def twist(self) -> Twist:
        state, root = self.world.state(), Rotation.from_quat(self._build.root_orientation)
        linear = Rotation.from_quat(state.orientation).apply(state.velocity, inverse=True)
        linear += np.cross(state.angular_velocity, self._build.root_position)
        return Twist(*root.apply([linear, state.angular_velocity], inverse=True))

    def joint_states(self) -> JointStates:
        states, world = np.zeros((3, len(self._rest))), self.world
        states[0] = self._rest
        of_hinges = np.array([world.state().angles, world.joint_speeds(), world.torques()])
        states[:, self._moved] = of_hinges[:, self._moved]
        return JointStates(*states)

    def change_body(self, task: Task) -> None:
        changed = build(self._robot, task)
        self._reassemble(changed)
        self._build, self.task = changed, dict(task)

    def harm(self, jammed: Collection[str], limp: Collection[str]) -> None:
        angles = self.joint_states().positions
        self._jammed = {number: angles[number] for number in map(self.joint_names.index, jammed)}
        self._limp = set(map(self.joint_names.index, limp))
        self._reassemble(self._build)

    def set_upright(self) -> None:
        nose = Rotation.from_quat(self.world.state().orientation).apply([1, 0, 0])
        heading = Rotation.from_euler("z", math.atan2(nose[1], nose[0]))
        self.world.put_down(self.world.terrain.tilt * heading, self._targets)

    def show(self) -> None:
        if self._window:
            self._window.show(self.frame())

    def close(self) -> None:
        self.world.close()
        if self._window:
            self._window.close()

    def _reassemble(self, changed: Build) -> None:
        self.world.reassemble(changed.assembly.with_harm(self._jammed, self._limp))
