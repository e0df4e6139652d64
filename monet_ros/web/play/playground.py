"""A simulated robot that can be broken while a `Walker`, which is not told, drives it."""

import math
from collections import deque
from typing import Literal

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.archive.archive import Archive
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.design import PAYLOAD, Design
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.words import Fault, faults_in
from monet_ros.control.command import Posture
from monet_ros.control.walker import Walker
from monet_ros.errors import InputError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import FLAT, Engine, Stairs

Harm = Literal["lock", "weaken", "limp", "remove"]

_WEAKENED = 0.35
"""The share of its strength that a joint keeps, each time that it is weakened."""

_PUSH = 0.25  # times √(g · leg), which is over twice the pushes that gaits were searched under
_KNOCKED_ROLL = 2.4  # radians
_NEAR_ENOUGH = 0.2  # radians of a lock, or shares of strength
_SPEED_TICKS = 75
_HIGHEST_RISE = 0.5  # in units of leg length


class Playground:
    """It has no clock: each `tick` is `TICK_SECONDS` seconds."""

    def __init__(self, archive: Archive, engine: Engine) -> None:
        if not archive.has_legged_robot:
            raise InputError(
                f"the playground takes a `legged` archive, such as dog or hexapod_ax12, and this "
                f"one is of {archive.domain:.60}. To look at it, use monet report"
            )
        self.design = Design.from_description(archive.robot)
        self.task: dict[str, float] = {}
        """Where the true body is not nominal."""
        self.command = (self.design.speed, 0.0, 0.0)
        self.adapts, self.posture = True, Posture()
        self.named_after: float | None = None
        """Seconds from the last harm until the walker was right. None while it is not."""
        self.notice = ""
        """Why the last harm changed nothing."""
        self._archive, self._engine, self._ground = archive, engine, FLAT
        self.walker = Walker(archive)
        self._since_harm = 0.0
        self._place()

    def close(self) -> None:
        self.rig.close()

    @property
    def faults(self) -> list[Fault]:
        return faults_in(self._archive.space, self.task)

    @property
    def findings(self) -> list[Fault]:
        return faults_in(self._archive.space, self.walker.body)

    @property
    def highest_rise(self) -> float:
        return _HIGHEST_RISE * self.design.nominal.leg_length

    @property
    def speed(self) -> float:
        """Over the ground, and over the last few strides."""
        seconds = (len(self._places) - 1) * TICK_SECONDS
        return math.dist(self._places[0][:2], self._places[-1][:2]) / seconds if seconds else 0.0

    @property
    def turn_rate(self) -> float:
        seconds = (len(self._places) - 1) * TICK_SECONDS
        return (self._places[-1][2] - self._places[0][2]) / seconds if seconds else 0.0

    @property
    def is_right(self) -> bool:
        """Whether the walker believes in just the faults that there are, each to its degree."""
        true, found = self.faults, self.findings
        return len(true) == len(found) and all(
            a[:2] == b[:2] and abs((a.degree or 0) - (b.degree or 0)) < _NEAR_ENOUGH
            for a, b in zip(true, found, strict=True)
        )

    def tick(self) -> None:
        rig = self.rig
        self.walker.drive(*self.command)
        self.walker.posture(*self.posture)
        rig.tick(self.walker.step(TICK_SECONDS, **rig.readings()))
        self._places.append((*rig.position[:2], rig.yaw))
        self._since_harm += TICK_SECONDS
        if not (self.faults and self.is_right):
            self.named_after = None
        elif self.named_after is None:
            self.named_after = self._since_harm

    def harm(self, joint: str, harm: Harm) -> None:
        """It takes the place of that joint's last harm, but what is removed stays so."""
        number = [hinge.name for hinge in self.rig.body.hinges].index(joint)
        self.notice = f"{joint} is gone already" if self.rig.faults.lost[number] else ""
        if self.notice:
            return
        fields = {
            "lock": {"locked": 1.0, "angle": float(self.rig.world.state().angles[number])},
            "weaken": {"strength": _WEAKENED * float(self.rig.faults.strength[number])},
            "limp": {"strength": 0.0},
            "remove": {"lost": 1.0},
        }[harm]
        others = {k: value for k, value in self.task.items() if k.rpartition(".")[0] != joint}
        self._become(others | {f"{joint}.{field}": value for field, value in fields.items()})
        self._since_harm, self.named_after = 0.0, 0.0 if self.is_right else None

    def load(self, kilograms: float) -> None:
        self._become(self.task | {PAYLOAD: self.design.nominal.payload + kilograms})

    def roughen(self, meters: float) -> None:
        self._ground = self._ground._replace(bumps=meters)
        self.rig.world.change_ground(self._ground)

    def lay_stairs(self, rise: float) -> None:
        """Ahead of the robot, unless it is on them already. The rise is held to its range."""
        rig, stairs = self.rig, self._ground.stairs
        staircase = rig.world.terrain.staircase
        if not (staircase and staircase.is_near(rig.position)):
            stairs = Stairs(seen_from=(rig.position[0], rig.position[1], rig.yaw))
        rise = min(rise, self.highest_rise) if rise > 0 else 0.0
        self._ground = self._ground._replace(stairs=stairs._replace(rise=rise))
        rig.world.change_ground(self._ground)

    def push(self) -> None:
        """To its left."""
        speed, yaw = _PUSH * math.sqrt(GRAVITY * self.rig.body.leg_length), self.rig.yaw
        self.rig.push(speed * np.array([-math.sin(yaw), math.cos(yaw), 0]))

    def knock_over(self) -> None:
        """On to its back."""
        turn = Rotation.from_euler("xz", [_KNOCKED_ROLL, self.rig.yaw])
        self.rig.put_down(turn, {})

    def adapt(self, adapts: bool) -> None:
        """Either way a new walker takes over, which believes that the robot is whole."""
        self.adapts, self.walker = adapts, Walker(self._archive, adapts)
        self._since_harm, self.named_after = 0.0, None

    def mend(self) -> None:
        """Of this the walker is told."""
        self._become({name: value for name, value in self.task.items() if name == PAYLOAD})
        self.walker.report({})
        self.named_after, self.notice = None, ""
        if self.walker.state.is_down:
            self.set_upright()

    def set_upright(self) -> None:
        """With its faults, and with what the walker has found. Any stairs are ahead again."""
        self._ground = self._ground._replace(stairs=Stairs(self._ground.stairs.rise))
        self.rig.close()
        self.walker.restart()
        self._place()

    def _place(self) -> None:
        body = self.design.body(self.task)
        faults, pose = Faults.of(body, self.task), self.walker.stand
        self.rig = Rig(self._engine, body, faults, self._ground, noise_seed=0, pose=pose)
        self._places = deque([(*self.rig.position[:2], self.rig.yaw)], maxlen=_SPEED_TICKS + 1)

    def _become(self, task: dict[str, float]) -> None:
        self.task, body = task, self.design.body(task)
        self.rig.change(body, Faults.of(body, task))
