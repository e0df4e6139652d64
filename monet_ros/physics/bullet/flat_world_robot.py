"""One robot in a PyBullet world: its motors, its sensors and its faults."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.templated import START_CLEARANCE, MotorGains, Task
from monet_ros.errors import unknown_name
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.bullet.client import load_urdf, pybullet
from monet_ros.physics.bullet.root_link import RootLink
from monet_ros.physics.pose import JointStates, Pose, Twist, Vector

_GROUND = 0  # the first body of every world
_BASE = -1
_DEEPEST_CONTACT = 0.005  # a foot that is deeper than this did not get there by walking
_FAR = 10.0


class RobotSnapshot(NamedTuple):
    """What a robot keeps when its body is loaded again."""

    pose: Pose
    velocity: tuple[Vector, Vector]
    joints: JointStates


class FlatWorldRobot:
    """Made by `FlatWorld.add`. Arrays over joints have every joint, lost or not."""

    def __init__(
        self, client: int, flags: int, robot: Robot, task: Task, place: tuple[float, float]
    ) -> None:
        self.robot = robot
        self.task = dict(task)
        self.urdf = robot.urdf(task)
        self.servo = robot.servo
        self._client = client
        self._flags = flags
        self._targets: Floats = robot.rest_pose
        self._jammed: dict[int, float] = {}
        self._limp: set[int] = set()
        self._load((*place, robot.start_height or 0.0))
        if robot.start_height is None:
            self._raise(START_CLEARANCE - self._clearance())
        self.power_up()

    def command(self, targets: Floats) -> None:
        """Set the targets of the position-controlled joints."""
        self._targets = np.array(targets, dtype=float)
        for joint, angle in self._jammed.items():
            self._targets[joint] = angle
        efforts = [0 if j in self._limp else self._joints[j].effort for j in self._present]
        self._drive(self._targets[self._present], efforts, self.servo)

    def stand_weakly(self) -> None:
        if effort := self.robot.settling_effort:
            self._drive(
                self.robot.rest_pose[self._present], [effort] * len(self._present), MotorGains()
            )

    def power_up(self) -> None:
        """Give the motors their full effort, and their speed limits, which Bullet then keeps."""
        for joint, index in zip(self._present, self._indices, strict=True):
            pybullet.setJointMotorControl2(
                self._id,
                index,
                pybullet.POSITION_CONTROL,
                maxVelocity=self._joints[joint].velocity,
                physicsClientId=self._client,
            )
        self.command(self._targets)

    def jam(self, joint: str) -> None:
        """Lock a joint at its present angle."""
        number = self._joint_number(joint)
        self._limp.discard(number)
        self._jammed[number] = self.joint_states().positions[number]
        self.command(self._targets)

    def go_limp(self, joint: str) -> None:
        """Let a joint swing freely."""
        self._limp.add(self._joint_number(joint))
        self.command(self._targets)

    def repair(self) -> None:
        """Undo every `jam` and `go_limp`."""
        self._jammed.clear()
        self._limp.clear()
        self.command(self._targets)

    def set_upright(self) -> None:
        position, _, (_, _, yaw) = self.pose()
        self._root.place(position, pybullet.getQuaternionFromEuler((0, 0, yaw)))
        for joint, index in zip(self._present, self._indices, strict=True):
            pybullet.resetJointState(self._id, index, self._targets[joint], 0, self._client)
        self._raise(START_CLEARANCE - self._clearance())

    def set_friction(self, friction: float) -> None:
        """The coefficient between the robot and the ground, until its body next changes."""
        for link in [_BASE, *self._links.values()]:
            pybullet.changeDynamics(
                self._id, link, lateralFriction=friction, physicsClientId=self._client
            )

    def set_anchored(self, anchored: bool) -> None:
        """Whether friction holds each contact to where it began, until the body next changes."""
        for link in [_BASE, *self._links.values()]:
            pybullet.changeDynamics(
                self._id, link, frictionAnchor=int(anchored), physicsClientId=self._client
            )

    def set_base_mass(self, mass: float) -> None:
        """Until its body next changes."""
        pybullet.changeDynamics(self._id, _BASE, mass=mass, physicsClientId=self._client)

    def pose(self) -> Pose:
        """Of the root link."""
        position, orientation = self._root.pose()
        return Pose(position, orientation, pybullet.getEulerFromQuaternion(orientation))

    def center(self) -> Vector:
        """Where the root link's centre of mass is."""
        return pybullet.getBasePositionAndOrientation(self._id, self._client)[0]

    def twist(self) -> Twist:
        rotation = np.reshape(pybullet.getMatrixFromQuaternion(self.pose().orientation), (3, 3))
        linear, angular = np.array(pybullet.getBaseVelocity(self._id, self._client)) @ rotation
        return Twist(linear - np.cross(angular, self._root.center), angular)

    def joint_states(self) -> JointStates:
        """The held joints come last."""
        states = np.zeros((3, len(self.robot.joints) + len(self.robot.parked)))
        read = pybullet.getJointStates(self._id, list(self._read.values()), self._client) or ()
        for joint, (position, velocity, _, effort) in zip(self._read, read, strict=True):
            states[:, joint] = position, velocity, effort
        return JointStates(*states)

    def feet_down(self) -> Mask:
        """Which of the robot's feet press on the ground."""
        pressing = self.links_down()
        return np.array([foot in pressing for foot in self.robot.feet])

    def links_down(self) -> set[str]:
        """The links that press on the ground. The root link has an empty name."""
        points = pybullet.getContactPoints(self._id, _GROUND, physicsClientId=self._client)
        names = {index: name for name, index in self._links.items()}
        return {names.get(point[3], "") for point in points if point[9] > 0}  # its normal force

    def snapshot(self) -> RobotSnapshot:
        velocity = pybullet.getBaseVelocity(self._id, self._client)
        return RobotSnapshot(self.pose(), velocity, self.joint_states())

    def reload(self, snapshot: RobotSnapshot) -> None:
        """Load the body into a world that was reset, and carry on from `moment`."""
        self._load(snapshot.pose.position)
        self._root.place(snapshot.pose.position, snapshot.pose.orientation)
        positions, velocities, _ = snapshot.joints
        for joint, index in zip(self._present, self._indices, strict=True):
            pybullet.resetJointState(
                self._id, index, positions[joint], velocities[joint], self._client
            )
        depth = -self._clearance()
        if depth > _DEEPEST_CONTACT:  # a leg that grew into the ground would fling the robot
            self._raise(depth)
        pybullet.resetBaseVelocity(self._id, *snapshot.velocity, self._client)
        self.power_up()

    def _load(self, position: Vector) -> None:
        self._id, joints, self._links = load_urdf(
            self._client, self.urdf, self.robot.meshes, basePosition=position, flags=self._flags
        )
        self._root, self._joints = RootLink(self._client, self._id), self.robot.joints_of(self.task)
        parked = self.robot.parked_of(self.task)
        every = [*self._joints, *parked]
        self._read = {
            n: joints[joint.name] for n, joint in enumerate(every) if joint.name in joints
        }
        names = self.robot.joint_names
        self._present = [number for number, name in enumerate(names) if name in joints]
        self._indices = [joints[names[number]] for number in self._present]
        for joint in every:
            if joint.rest and joint.name in joints:
                pybullet.resetJointState(self._id, joints[joint.name], joint.rest, 0, self._client)
        for joint in parked:
            if joint.name in joints:
                pybullet.setJointMotorControl2(
                    self._id,
                    joints[joint.name],
                    pybullet.POSITION_CONTROL,
                    targetPosition=joint.rest,
                    force=joint.effort,
                    physicsClientId=self._client,
                )

    def _drive(self, targets: Floats, efforts: list[float], servo: MotorGains) -> None:
        pybullet.setJointMotorControlArray(
            self._id,
            self._indices,
            pybullet.POSITION_CONTROL,
            targetPositions=targets.tolist(),
            forces=efforts,
            positionGains=[servo.position_gain] * len(efforts),
            velocityGains=[servo.velocity_gain] * len(efforts),
            physicsClientId=self._client,
        )

    def _clearance(self) -> float:
        """The height of the robot's lowest point."""
        points = pybullet.getClosestPoints(self._id, _GROUND, _FAR, physicsClientId=self._client)
        return min((point[5][2] for point in points), default=_FAR)

    def _raise(self, height: float) -> None:
        (x, y, z), orientation = pybullet.getBasePositionAndOrientation(self._id, self._client)
        pybullet.resetBasePositionAndOrientation(
            self._id, (x, y, z + height), orientation, self._client
        )

    def _joint_number(self, joint: str) -> int:
        names = self.robot.joint_names
        if joint not in names:
            raise unknown_name("joint", joint, names)
        return names.index(joint)
