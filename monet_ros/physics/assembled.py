"""What the engines' worlds share: how a robot starts, and how it goes on with another body."""

from abc import abstractmethod

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import Assembly
from monet_ros.physics.terrain import Terrain
from monet_ros.physics.world import Ground, State, World

STEP = 0.005

_START_CLEARANCE, _DEEPEST_CONTACT = 0.005, 0.02  # in units of leg length


class AssembledWorld(World):
    def __init__(self, assembly: Assembly, ground: Ground, pose: Floats, level: bool) -> None:
        self.terrain = Terrain(ground, assembly.leg_length)
        self._targets = np.array(pose, dtype=float)
        self._adopt(assembly)
        still = np.zeros(3)
        orientation = (Rotation.identity() if level else self.terrain.tilt).as_quat()
        start = State(still, orientation, still, still, self._possible(pose))
        height = self._depth(start) + _START_CLEARANCE * assembly.leg_length
        self._place(_raised(start, height), np.zeros(len(pose)))

    def reassemble(self, assembly: Assembly) -> None:
        state, speeds = self.state(), self.joint_speeds()
        self._adopt(assembly)
        state = state._replace(angles=self._possible(state.angles))
        depth = self._depth(state)
        # A leg that grew, or was locked, into the ground would fling the robot.
        is_buried = depth > _DEEPEST_CONTACT * assembly.leg_length
        self._place(_raised(state, depth) if is_buried else state, speeds)

    def put_down(self, orientation: Rotation, angles: Floats) -> None:
        """Start again at rest, over the same place and just clear of the ground."""
        self._targets, still = np.array(angles, dtype=float), np.zeros(3)
        position = self.state().position + np.array([0, 0, 2 * self.assembly.leg_length])
        start = State(position, orientation.as_quat(), still, still, self._possible(angles))
        height = self._depth(start) + _START_CLEARANCE * self.assembly.leg_length
        self._place(_raised(start, height), np.zeros(len(angles)))

    def change_ground(self, ground: Ground) -> None:
        """Go on from the present motion, lifted if need be."""
        self.terrain = Terrain(ground, self.assembly.leg_length)
        self.reassemble(self.assembly)

    @abstractmethod
    def _build(self) -> None:
        """Give the engine `terrain` and `assembly`, in place of whatever it held."""

    @abstractmethod
    def _place(self, state: State, joint_speeds: Floats) -> None: ...

    def _adopt(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self._moving = np.array([part.number for part in assembly.moving], dtype=int)
        self._build()

    def _over_hinges(self, of_moving: Floats, others: Floats | float = 0.0) -> Floats:
        values = np.full(len(self._targets), others)
        values[self._moving] = of_moving
        return values

    def _possible(self, angles: Floats) -> Floats:
        return self._over_hinges(np.asarray(angles)[self._moving], self.assembly.idle)

    def _depth(self, state: State) -> float:
        """How far the robot reaches into the ground."""
        centers, radii = self.assembly.outline(state.angles)
        centers = state.position + Rotation.from_quat(state.orientation).apply(centers)
        # A shin that presses on a riser is not buried under its tread.
        clearance = self.terrain.clearance(centers, _DEEPEST_CONTACT * self.assembly.leg_length)
        return float(np.max(radii / self.terrain.axes[2, 2] - clearance))


def steps_in(seconds: float) -> int:
    """How many equal steps, of about `STEP`, make up a time."""
    return max(1, round(seconds / STEP))


def _raised(state: State, height: float) -> State:
    return state._replace(position=np.add(state.position, (0, 0, round(height, 6))))
