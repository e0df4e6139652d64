"""One body of an archive's robot, ready for an engine."""

from typing import NamedTuple

from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import Assembly
from monet_ros.bodies.body import Body, Orientation, Point
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.faulty_body import assemble
from monet_ros.bodies.templated import Task
from monet_ros.physics.pose import Frame, Pose
from monet_ros.physics.world import FLAT, State


class Build(NamedTuple):
    assembly: Assembly
    root_position: Point
    root_orientation: Orientation
    """Of the frame whose pose is reported, in the trunk's."""
    friction: float = FLAT.friction

    @classmethod
    def of(cls, body: Body, task: Task) -> "Build":
        assembly = assemble(body, Faults.of(body, task))
        return cls(assembly, body.root_position, body.root_orientation)

    def root_pose(self, trunk: State) -> Pose:
        turn = Rotation.from_quat(trunk.orientation)
        orientation = (turn * Rotation.from_quat(self.root_orientation)).as_quat()
        return Pose.of(trunk.position + turn.apply(self.root_position), orientation)

    def trunk_position(self, frame: Frame) -> Floats:
        turn = (
            Rotation.from_quat(frame.orientation) * Rotation.from_quat(self.root_orientation).inv()
        )
        return frame.position - turn.apply(self.root_position)
