"""The trial in a full engine, with the player that the robot runs. MuJoCo's score is stored."""

import math
from contextlib import ExitStack
from itertools import pairwise

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.servo_law import MOST_HEAT_LOAD, ServoLaw, heat_scales
from monet_ros.domains.base import Scores
from monet_ros.domains.legged.randomization import TICKS_A_SEGMENT, Conditions
from monet_ros.domains.legged.robots import Robots
from monet_ros.domains.legged.score import Log, score
from monet_ros.gaits.feet.player import Feedback, FeetPlayer, observation
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.engines import open_world
from monet_ros.physics.pose import FALL_ANGLE, roll_pitch_yaw
from monet_ros.physics.staircase import APPROACH
from monet_ros.physics.world import Engine, Ground, Stairs, World

_MOST_TILT = math.sin(FALL_ANGLE) ** 2
_DIGITS = 9  # hides the last digits, which differ between processors


def trial(
    robots: Robots, task: Floats, solution: Floats, seeds: Ints, engine: Engine = "mujoco"
) -> Scores:
    """One row for each seed."""
    conditions = Conditions.of(seeds, len(robots.space.hinges), robots.distributions)
    conditions = conditions.for_bodies(robots.one(task)[1])
    log, needs = walk_in_engine(robots, task, solution, conditions, engine)
    fitness, traits = score(log, conditions, robots.design.speed)
    return Scores(fitness, np.hstack([traits, needs]))


def walk_in_engine(
    robots: Robots, task: Floats, solution: Floats, conditions: Conditions, engine: Engine
) -> tuple[Log, Floats]:
    """With each walk's `Needs`. The walks go in step, as the player costs no more for several."""
    body, faults = robots.one(task)
    speed, (count, segments, _) = robots.design.speed, conditions.commands.shape
    tasks, solutions = (np.tile(row, (count, 1)) for row in (task, solution.clip(0, 1)))
    player = FeetPlayer(*robots.batch(tasks), solutions, speed, robots.kernel_policy)
    player.phases[:] = conditions.first_phase
    twists = conditions.twists(speed)
    pushes = conditions.push_velocities(np.full(count, body.leg_length)).round(6)
    queue = [player.targets] * max(math.ceil(conditions.delay.max()) + 1, 2)
    log = np.zeros((count, segments, len(Log._fields)))

    with ExitStack() as stack:
        walks = []
        for row, pose in enumerate(player.targets + conditions.zeros):
            own = Conditions(*(field[row] for field in conditions))
            weakened = faults._replace(strength=faults.strength * own.strength)
            world = stack.enter_context(_open(engine, body, weakened, own, pose))
            walks.append(_Walk(world, body, weakened))
        for segment in range(segments):
            commands = np.ascontiguousarray(twists[:, segment])
            for walk, push in zip(walks, pushes[:, segment], strict=True):
                walk.world.push(push)
            for _ in range(TICKS_A_SEGMENT):
                observations = np.array([walk.observation for walk in walks])
                observations[:, :-1] *= conditions.senses_tilt[:, None]
                feedback = robots.policy and _feedback(walks, observations, queue[1], conditions)
                queue = [player.tick(TICK_SECONDS, commands, observations, feedback), *queue[:-1]]
                due = _delayed(queue, conditions.delay) + conditions.zeros
                for walk, targets in zip(walks, due, strict=True):
                    walk.tick(targets)
            log[:, segment] = [walk.end_segment() for walk in walks]
    needs = [walk.needs(gain) for walk, gain in zip(walks, conditions.strength, strict=True)]
    return Log(*np.moveaxis(log, -1, 0)), np.array(needs)


def _feedback(
    walks: list["_Walk"], observations: Floats, older_targets: Floats, conditions: Conditions
) -> Feedback:
    """A servo that misses its targets misreads its angle by as much."""
    last = np.array([(walk.angles[-2:] * 2)[-2:] for walk in walks])
    before, angles = np.moveaxis(last, 1, 0) - conditions.zeros
    readings = np.stack([angles, (angles - before) / TICK_SECONDS, older_targets - angles], -1)
    yaw_rates = observations[:, -1] / TICK_SECONDS
    return Feedback(readings, yaw_rates, conditions.uses_policy, TICK_SECONDS)


def _delayed(queue: list[Floats], ticks: Floats) -> Floats:
    """Each walk's targets of so many ticks ago. The queue has the newest first."""
    due = queue[0]
    for wait, (newer, older) in enumerate(pairwise(queue)):
        due = due + np.clip(ticks - wait, 0, 1)[:, None] * (older - newer)
    return due


def _open(engine: Engine, body: Body, faults: Faults, row: Conditions, pose: Floats) -> World:
    trunk, length = body.trunk, body.leg_length
    changes = {
        "mass": trunk.mass + max(float(row.extra_mass) * body.mass, -trunk.mass / 2),
        "center": tuple((trunk.center + row.mass_shift * length).tolist()),
    }
    seed = round(1e4 * float(row.terrain_seed))
    nearer = (float(row.stair_approach) - APPROACH) * length
    stairs = Stairs(float(row.stair_rise) * length, int(row.stair_steps), (nearer, 0.0, 0.0))
    slope_x, slope_y = (row.slope + np.array([row.incline, 0])).tolist()
    return open_world(
        engine,
        body.model_copy(update={"trunk": trunk.model_copy(update=changes)}),
        faults,
        Ground(float(row.friction), float(row.bumps) * length, (slope_x, slope_y), seed, stairs),
        pose,
        level=not row.incline,
    )


class _Walk:
    """One robot's part of the log."""

    def __init__(self, world: World, body: Body, faults: Faults) -> None:
        self.world = world
        self.observation = [0.0] * 5
        self._ratings = np.array([hinge.servo.torque for hinge in body.hinges]) * faults.strength
        self._state, self._yaw, self._fell = world.state(), 0.0, False
        self._ticks: list[tuple[float, float]] = []
        self._torques: list[Floats] = []
        self._heating: list[Floats] = []
        servos = [hinge.servo for hinge in body.hinges]
        self._law, self._is_driven = ServoLaw.of(servos), faults.strength > 0
        self._heat_scales = heat_scales(np.array([servo.rms_torque for servo in servos]))
        self.angles, self._held = [self._state.angles], len(body.held)

    def tick(self, targets: Floats) -> None:
        if self._fell:
            return
        self.world.step(targets, TICK_SECONDS)
        self._state = state = self.world.state()
        x, y, z, w = state.orientation.tolist()
        *_, heading = roll_pitch_yaw(x, y, z, w)
        turned = round(math.remainder(heading - self._yaw, math.tau), _DIGITS)
        self._yaw += turned
        self.observation = pitch, roll, *_ = observation(
            state.orientation, state.angular_velocity, turned
        )
        tilt = pitch * pitch + roll * roll
        self._fell = tilt > _MOST_TILT or x * x + y * y > 0.5
        self._ticks.append((not self.world.trunk_touches(), tilt))
        self._torques.append(torques := self.world.torques())
        if self._law.drag.any():
            torques = self._law.heating_torque(torques, self.world.joint_speeds()) * self._is_driven
        self._heating.append(torques)
        self.angles.append(state.angles)

    def end_segment(self) -> Floats:
        if self._fell:
            return np.zeros(len(Log._fields))
        loads = np.minimum(
            np.abs(self._torques[-TICKS_A_SEGMENT:]) / np.maximum(self._ratings, 1e-9), 1
        )
        if self._heat_scales.any():
            heat = np.abs(self._heating[-TICKS_A_SEGMENT:]) * self._heat_scales
            loads = np.where(self._heat_scales > 0, np.minimum(heat, MOST_HEAT_LOAD), loads)
        means = [*np.mean(self._ticks, axis=0), np.mean(loads * loads)]
        self._ticks = []
        return np.array([*self._state.position[:2], self._yaw, *means, 0, 0, 0, 0])

    def needs(self, gain: float) -> Floats:
        """`Needs` in a row, as asked of motors that gave `gain` times what they were asked."""
        torques = np.abs(self._torques) / gain
        heat = np.sqrt(np.mean(np.square(self._heating), axis=0)) / gain
        speeds = np.abs(np.diff(self.angles, axis=0)) / TICK_SECONDS
        needs = [torques.max(axis=0), heat, speeds.max(axis=0)]
        return np.pad(needs, ((0, 0), (0, self._held)), constant_values=np.nan).ravel()
