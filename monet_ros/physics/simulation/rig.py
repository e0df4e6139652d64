"""A world under the test conditions: a controller at 50 Hz, with its delay and its noise."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.body import GRAVITY, Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.templated import Task
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.build import Build
from monet_ros.physics.engines import open_world
from monet_ros.physics.pose import FALL_ANGLE, Frame, roll_pitch_yaw
from monet_ros.physics.simulation.delay_line import DelayLine
from monet_ros.physics.world import FLAT, Engine, Ground

MOST_TRUNK_SHARE = 0.1
"""Of the time, for which the trunk may touch the ground."""
ANGLE_NOISE, GYRO_NOISE, ACCELEROMETER_NOISE = 0.003, 0.05, 0.1
"""Standard deviations, in rad, rad/s and m/s²."""


class Rig:
    """Use it as `rig.tick(walker.step(TICK_SECONDS, **rig.readings()))`.

    The robot starts parallel to the ground. Its readings are exact unless there is a `noise_seed`.
    """

    def __init__(
        self,
        engine: Engine,
        body: Body,
        faults: Faults,
        ground: Ground = FLAT,
        noise_seed: int | None = None,
        pose: Floats | Mapping[str, float] | None = None,
    ) -> None:
        self.body, self.faults = body, faults
        self._waiting = np.array(faults.angle)
        if isinstance(pose, Mapping):
            self._waiting = self._in_order(pose)
        elif pose is not None:
            self._waiting = np.array(pose, dtype=float)
        self.world = open_world(engine, body, faults, ground, self._waiting, level=False)
        self._delay = DelayLine(self._waiting, body.usual_delay(TICK_SECONDS), TICK_SECONDS)
        self.fell = False
        """Whether the trunk has ever tilted past `FALL_ANGLE`."""
        self.yaw = 0.0
        """Of the trunk. It goes on past a whole turn."""
        self._noise = None if noise_seed is None else np.random.default_rng(noise_seed)
        self.has_accelerometer = False
        """Its reading is the mean over the last tick."""
        self._ticks = self._ticks_on_trunk = 0
        self._acceleration = np.zeros(3)
        self._state = self.world.state()

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.world.close()

    @property
    def seconds(self) -> float:
        return self._ticks * TICK_SECONDS

    @property
    def position(self) -> Floats:
        """Of the trunk's origin."""
        return self._state.position

    @property
    def trunk_share(self) -> float:
        """Of the time so far, with the trunk on the ground."""
        return self._ticks_on_trunk / max(self._ticks, 1)

    def readings(self) -> dict[str, Any]:
        """The keywords of `Walker.step`, which are of the URDF's root link."""
        body, state = self.body, self._state
        root = Rotation.from_quat(body.root_orientation)
        spin = root.apply(state.angular_velocity, inverse=True)
        angles = np.append(state.angles, [joint.stand for joint in body.held])
        if self._noise is not None:
            spin = self._noise.normal(spin, GYRO_NOISE)
            angles = self._noise.normal(angles, ANGLE_NOISE)
        joints = dict(zip((joint.name for joint in body.joints), angles.tolist(), strict=True))
        for number in np.flatnonzero(self.faults.lost):
            del joints[body.hinges[number].name]
        for name in body.without_feedback:
            joints.pop(name, None)
        orientation = (Rotation.from_quat(state.orientation) * root).as_quat()
        readings: dict[str, Any] = {"orientation": tuple(orientation.tolist())}
        readings |= {"angular_velocity": tuple(spin.tolist()), "joints": joints}
        if self.has_accelerometer:
            felt = Rotation.from_quat(orientation).apply(
                np.add(self._acceleration, (0, 0, GRAVITY)), True
            )
            felt = felt if self._noise is None else self._noise.normal(felt, ACCELEROMETER_NOISE)
            readings["linear_acceleration"] = tuple(felt.tolist())
        return readings

    def frame(self, task: Task, caption: str = "") -> Frame:
        state, body = self._state, self.body
        build = Build(self.world.assembly, body.root_position, body.root_orientation)
        position, orientation, _ = build.root_pose(state)
        angles = np.append(state.angles, [joint.stand for joint in body.held])
        return Frame(self.seconds, task, position, orientation, angles, caption)

    def tick(self, targets: Mapping[str, float]) -> None:
        """Simulate one tick.

        These targets wait for the body's delay, or else a tick, and are then approached over one.
        """
        self._waiting = self._in_order(targets)
        self.world.step(self._delay.send(self._waiting), TICK_SECONDS)
        before, self._state = self._state, self.world.state()
        self._acceleration = (self._state.velocity - before.velocity) / TICK_SECONDS
        self._ticks += 1
        self._ticks_on_trunk += self.world.trunk_touches()
        x, y, z, w = self._state.orientation.tolist()
        self.fell |= 1 - 2 * (x * x + y * y) < math.cos(FALL_ANGLE)
        *_, heading = roll_pitch_yaw(x, y, z, w)
        self.yaw += math.remainder(heading - self.yaw, math.tau)

    def change(self, body: Body, faults: Faults) -> None:
        self.body, self.faults = body, faults
        self.world.change(body, faults)
        self._state = self.world.state()

    def put_down(self, orientation: Rotation, pose: Mapping[str, float]) -> None:
        """Let it drop from just above the ground, with its joints and its targets at `pose`."""
        self._waiting = self._in_order(pose)
        self._delay = DelayLine(self._waiting, self.body.usual_delay(TICK_SECONDS), TICK_SECONDS)
        self.world.put_down(orientation, self._waiting)
        self._state = self.world.state()

    def push(self, velocity: Floats) -> None:
        """Add to the whole robot's velocity, in the world's axes."""
        self.world.push(np.asarray(velocity, dtype=float))

    def _in_order(self, targets: Mapping[str, float]) -> Floats:
        """A hinge that is left out keeps its target."""
        pairs = zip(self.body.hinges, self._waiting, strict=True)
        return np.array([targets.get(hinge.name, last) for hinge, last in pairs])
