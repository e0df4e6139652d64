"""An archive's robot, of either kind, in either engine: what a walk and the simulator node move."""

from abc import ABC, abstractmethod
from collections.abc import Collection

from monet_ros.arrays import Floats
from monet_ros.bodies.templated import Task
from monet_ros.physics.pose import Frame, JointStates, Pose, Twist


class Simulation(ABC):
    """Poses are of the URDF's root link. Arrays over joints have every joint, lost or not."""

    joint_names: list[str]
    task: dict[str, float]

    @property
    @abstractmethod
    def is_open(self) -> bool:
        """False once the user has closed its window."""

    @property
    @abstractmethod
    def is_tipped(self) -> bool:
        """Whether it tilts so far that it has fallen."""

    @abstractmethod
    def step(self, targets: Floats) -> None:
        """Simulate for `PHYSICS_STEP`."""

    @abstractmethod
    def pose(self) -> Pose: ...

    @abstractmethod
    def twist(self) -> Twist: ...

    @abstractmethod
    def joint_states(self) -> JointStates: ...

    @abstractmethod
    def change_body(self, task: Task) -> None:
        """Its motion and its harm stay."""

    @abstractmethod
    def harm(self, jammed: Collection[str], limp: Collection[str]) -> None:
        """Lock some joints where they are, let others swing, and undo any earlier harm."""

    @abstractmethod
    def set_upright(self) -> None:
        """At rest on its feet, where it is and facing as it did, with its joints as commanded."""

    @abstractmethod
    def show(self) -> None:
        """Bring the window up to date, if there is one."""

    @abstractmethod
    def close(self) -> None: ...

    @property
    def silent_joints(self) -> set[str]:
        """Those whose servos are gone or have no feedback, and so report nothing."""
        return set()

    def frame(self, time: float = 0.0, caption: str = "") -> Frame:
        position, orientation, _ = self.pose()
        return Frame(time, self.task, position, orientation, self.joint_states().positions, caption)
